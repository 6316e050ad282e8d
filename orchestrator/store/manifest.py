"""Read and write `manifest.json`, which marks a folder as predofl's and describes its sweep."""

import json
from typing import Any

from orchestrator.errors import InputError
from orchestrator.store.folder import Folder

FORMAT_VERSION = 1
MANIFEST_FILE = "manifest.json"
IGNORED_NAMES = {".DS_Store", ".gitignore", ".gitkeep", "lost+found"}
"""A folder that holds only these counts as empty."""

Manifest = dict[str, Any]


def read_manifest(folder: Folder) -> Manifest | None:
    """Return the manifest, or None if the folder is empty or missing. Refuse any other folder."""
    names = set(folder.names()) - IGNORED_NAMES
    if not names:
        return None
    try:
        manifest = json.loads(folder.read(MANIFEST_FILE) or b"")
    except ValueError:
        manifest = None
    if not isinstance(manifest, dict) or manifest.get("tool") != "predofl":
        raise InputError(
            f"{folder.address} is not a predofl folder: it holds {min(names)} and no valid "
            f"{MANIFEST_FILE} of ours. Nothing in it was changed. A new sweep needs a new or "
            "empty folder"
        )
    version = manifest.get("format_version")
    if not isinstance(version, int) or version > FORMAT_VERSION:
        raise InputError(
            f"{folder.address} has format version {version}, and this predofl reads up to "
            f"{FORMAT_VERSION}; upgrade predofl to open it"
        )
    return manifest


def require_manifest(folder: Folder) -> Manifest:
    manifest = read_manifest(folder)
    if manifest is None:
        raise InputError(f"{folder.address} holds no sweep: it has no {MANIFEST_FILE}")
    return manifest


def write_manifest(folder: Folder, manifest: Manifest) -> None:
    marked = {"tool": "predofl", "format_version": FORMAT_VERSION} | manifest
    folder.write(MANIFEST_FILE, (json.dumps(marked, indent=1) + "\n").encode())

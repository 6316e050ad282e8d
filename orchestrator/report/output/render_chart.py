"""Turn an Altair chart into Vega-Lite JSON or an image, and supply the script that draws JSON."""

import json
from contextlib import suppress
from importlib import metadata

import altair as alt
import platformdirs
import vl_convert
from altair.utils.schemapi import debug_mode

from orchestrator.errors import InputError, WorkError
from orchestrator.report.output.file_formats import FORMATS
from orchestrator.report.output.vega_converter import convert
from orchestrator.store.folder import Folder

VEGA_LITE_VERSION = ".".join(alt.SCHEMA_VERSION.removeprefix("v").split(".")[:2])
"""The major and minor version of the Vega-Lite that Altair writes."""


def render(chart: alt.TopLevelMixin, format: str) -> bytes:
    """Return a chart as a file's content. `format` is "svg", "png", "pdf" or "json" (Vega-Lite)."""
    if format not in FORMATS:
        raise ValueError(f"{format} is not a format; use one of {', '.join(FORMATS)}")
    return convert(to_json(chart), VEGA_LITE_VERSION, [format])[format]


def to_json(chart: alt.TopLevelMixin) -> str:
    with debug_mode(False):
        spec = chart.to_dict(validate=False)
    return json.dumps(spec, ensure_ascii=False, separators=(",", ":"), allow_nan=False)


def vega_embed_script() -> str:
    """Return the script that defines `vegaEmbed`. Bundling it takes seconds, so it is cached."""
    cache = Folder(platformdirs.user_cache_dir("predofl"))
    name = f"vega-lite-{VEGA_LITE_VERSION}-{metadata.version('vl-convert-python')}.js"
    with suppress(InputError, UnicodeError):
        if cached := cache.read(name):
            return cached.decode()
    script = vl_convert.javascript_bundle(vl_version=VEGA_LITE_VERSION)  # type: ignore[call-arg]
    with suppress(WorkError):
        cache.write(name, script.encode())
    return script

import shutil
import subprocess
import sys

import pytest

from algorithms import code_version

FILES = {
    "top.py": "import numpy\nimport kit.deep.named\nfrom kit import picked\nfrom star import *\n",
    "star.py": "def later():\n    import lazy\n",
    "lazy.py": "import top\n",
    "kit/__init__.py": "",
    "kit/picked.py": "from . import sibling\n",
    "kit/sibling.py": "",
    "kit/uncle.py": "",
    "kit/deep/__init__.py": "",
    "kit/deep/named.py": "from ..uncle import thing\n",
}
UNUSED = ["other.py", "kit/unused.py", "kit/deep/unused.py"]


@pytest.fixture
def project(tmp_path):
    root = tmp_path / "project"
    for name, text in (FILES | dict.fromkeys(UNUSED, "import top\n")).items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    return root


def version(root):
    return code_version.digest(code_version.sources(root / "top.py", root))


@pytest.mark.parametrize("name", [*FILES, *UNUSED])
def test_a_version_changes_with_what_is_imported_and_nothing_else(project, name):
    before = version(project)
    (project / name).write_text((project / name).read_text() + "changed = True\n")
    assert (version(project) != before) == (name in FILES)


def test_a_version_does_not_depend_on_the_folder_or_the_line_endings(project):
    before, moved = version(project), shutil.copytree(project, project.with_name("moved"))
    (moved / "top.py").write_bytes(FILES["top.py"].replace("\n", "\r\n").encode())
    assert version(moved) == before


CODE = "def f(a, b=1):\n    if a:\n        a = [a[1:], {**b, 'k': None}]\n    return a\n"


def test_a_version_does_not_depend_on_comments_docstrings_or_layout():
    same = '"""Words."""\n\n' + CODE.replace("1):", '1,):  # Why.\n    "What."\n').replace("'", '"')
    assert code_version.digest({"a.py": same}) == code_version.digest({"a.py": CODE})


@pytest.mark.parametrize(
    "edit",
    [
        ("b=1", "b=1.0"),
        ("b=1", "b=True"),
        ("1:", ":1"),
        ("    return", "        return"),
        ("None", "'None'"),
        ("**b, 'k': None", "'k': b, **None"),
        ("a, b", "a, *, b"),
    ],
)
def test_a_version_tells_apart_code_that_differs_only_a_little(edit):
    assert code_version.digest({"a.py": CODE.replace(*edit)}) != code_version.digest({"a.py": CODE})


def test_a_version_follows_no_import_out_of_the_project(tmp_path):
    """Installed, the packages lie among all the others."""
    shutil.copytree(code_version.PROJECT / "algorithms", tmp_path / "algorithms")
    (tmp_path / "scipy").mkdir()
    (tmp_path / "scipy/__init__.py").write_text("installed = True")
    code = "from algorithms import code_version as v; print(v.version('algorithms.spaces.catalog'))"
    there = subprocess.check_output([sys.executable, "-Bc", code], cwd=tmp_path, text=True)
    assert there.strip() == code_version.version("algorithms.spaces.catalog")


def test_an_algorithm_depends_on_its_kernels_and_not_on_its_rivals():
    needed = code_version.sources(
        code_version.PROJECT / "algorithms/online/rules/predofl.py", code_version.PROJECT
    )
    assert "algorithms/kernel_decorators.py" in needed
    assert "algorithms/online/rules/meyerson.py" not in needed

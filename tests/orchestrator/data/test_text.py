import subprocess
import sys

import pytest

from orchestrator.data.text.decoding import decode
from orchestrator.errors import InputError

SPEC = 'name = "Zürich €"\nseeds = 3\n'


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_any_encoding_and_line_end_gives_the_same_text(encoding, end):
    assert decode(SPEC.replace("\n", end).encode(encoding)) == SPEC


def test_a_legacy_byte_among_utf8_is_read_and_announced(capsys):
    assert decode("é".encode() + "ü".encode("cp1252"), "spec.toml") == "éü"
    assert "spec.toml is not UTF-8" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "encoding", "hint"),
    [
        ("город,широта,долгота\nКиев,55,37\n", "cp1251", '"cp1251"'),  # noqa: RUF001
        ("Zürich,Genève", "cp1252", ""),
    ],
)
def test_another_script_is_suggested_but_never_assumed(capsys, text, encoding, hint):
    assert decode(text.encode(encoding)) == text.encode(encoding).decode("cp1252")
    assert capsys.readouterr().err.partition("perhaps to ")[2].strip() == hint


def test_a_named_encoding_is_used():
    assert decode("широта".encode("cp1251"), encoding="cp1251") == "широта"


def test_nothing_is_empty_text():
    assert decode(b"") == ""


@pytest.mark.parametrize(
    ("raw", "message"),
    [(SPEC.encode("utf-16")[:-1], "not valid utf-16"), (bytes(range(256)), "is not text")],
)
def test_undecodable_bytes_are_refused(raw, message):
    with pytest.raises(InputError, match=message):
        decode(raw)


def test_a_spec_is_read_without_the_heavy_libraries(pytestconfig):
    imports = "sys, orchestrator.data.text.decoding, orchestrator.data.settings"
    code = f"import {imports}; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], cwd=pytestconfig.rootpath)
    assert not {b"numpy", b"polars"} & set(modules.split())

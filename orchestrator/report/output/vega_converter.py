"""Vega-Lite JSON to images. As a script, it converts the specs named on its standard input.

It imports nothing of this project, so that it starts at once.
"""

import pickle
import sys
from collections.abc import Sequence
from pathlib import Path

import vl_convert

PNG_SCALE = 1.5


def to_svg(spec: str, version: str) -> str:
    return vl_convert.vegalite_to_svg(spec, version, allowed_base_urls=[])


def convert(spec: str, version: str, formats: Sequence[str]) -> dict[str, bytes]:
    """The chart is laid out once, however many formats are asked for."""
    svg = "" if set(formats) == {"json"} else to_svg(spec, version)
    makers = {
        "json": f"{spec}\n".encode,
        "svg": svg.encode,
        "png": lambda: vl_convert.svg_to_png(svg, scale=PNG_SCALE),
        "pdf": lambda: vl_convert.svg_to_pdf(svg),
    }
    return {format: makers[format]() for format in formats}


def claim(file: Path) -> bytes | None:
    """A waiting spec, for the one process that asks first."""
    try:
        return file.rename(file.with_suffix(".claimed")).read_bytes()
    except OSError:
        return None


if __name__ == "__main__":
    folder, version, *formats = sys.argv[1:]
    for name in sys.stdin:
        if spec := claim(file := Path(folder, name.strip())):
            made = file.with_suffix(".partial")
            made.write_bytes(pickle.dumps(convert(spec.decode(), version, formats)))
            made.rename(file.with_suffix(".done"))

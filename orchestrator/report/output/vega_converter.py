"""Convert Vega-Lite JSON to images.

`ParallelRenderer` runs this file as a script, which converts the specs named on its standard input.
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
    """Return a chart in each of the formats. It is laid out once, however many there are."""
    svg = "" if set(formats) == {"json"} else to_svg(spec, version)
    converters = {
        "json": lambda: f"{spec}\n".encode(),
        "svg": lambda: svg.encode(),
        "png": lambda: vl_convert.svg_to_png(svg, scale=PNG_SCALE),
        "pdf": lambda: vl_convert.svg_to_pdf(svg),
    }
    return {format: converters[format]() for format in formats}


def take_spec(file: Path) -> bytes | None:
    """Return a waiting spec to the first process that asks for it, and None to the others."""
    try:
        return file.rename(file.with_suffix(".taken")).read_bytes()
    except OSError:
        return None


def main() -> None:
    folder, version, *formats = sys.argv[1:]
    for line in sys.stdin:
        file = Path(folder, line.strip())
        if spec := take_spec(file):
            converted = convert(spec.decode(), version, formats)
            partial_file = file.with_suffix(".partial")
            partial_file.write_bytes(pickle.dumps(converted))
            partial_file.rename(file.with_suffix(".done"))


if __name__ == "__main__":
    main()

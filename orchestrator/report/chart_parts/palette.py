"""Define the colours and marker shapes of the figures, and those that tell algorithms apart."""

from typing import NamedTuple

import polars as pl

BLACK = "#222222"
DARK_GREY = "#555555"
GREY = "#999999"
LIGHT_GREY = "#e6e6e6"
BLUE = "#0072b2"
VERMILION = "#d55e00"

# A shape is either a name that Vega knows or an SVG path, as these are.
STAR = "M0,-1.5L.35,-.45H1.4L.55,.2L.9,1.25L0,.6L-.9,1.25L-.55,.2L-1.4,-.45H-.35Z"
HOURGLASS = "M-1,-1H1L-1,1H1Z"
BOW_TIE = "M-1,-1V1L1,-1V1Z"
DIAGONAL_CROSS = (
    "M0,-.4L.7,-1.1L1.1,-.7L.4,0L1.1,.7L.7,1.1L0,.4L-.7,1.1L-1.1,.7L-.4,0L-1.1,-.7L-.7,-1.1Z"
)
HOLLOW_SQUARE = "M-1,-1h2v2h-2ZM-.55,-.55v1.1h1.1v-1.1Z"
HOLLOW_TRIANGLE = "M0,-1.3L1.2,1H-1.2ZM0,-.3L-.45,.55H.45Z"
VERTICAL_BAR = "M-.4,-1.3h.8v2.6h-.8Z"
DOME = "M-1.2,0A1.2,1.2 0 0 1 1.2,0V.5H-1.2Z"
DOT = "M-1,-1h2v2h-2Z"
DASHED_LINE = "M-1.6,-.2h1.3v.4h-1.3ZM.3,-.2h1.3v.4h-1.3Z"

# MIN and Mix often cost just what one of their sides does, so their markers fit around the others.
LARGE_HOLLOW_DIAMOND = "M0,-2.1L2.1,0L0,2.1L-2.1,0ZM0,-1.55L-1.55,0L0,1.55L1.55,0Z"
LARGE_RING = (
    "M-1.8,0A1.8,1.8 0 1 1 1.8,0A1.8,1.8 0 1 1 -1.8,0Z"
    "M-1.4,0A1.4,1.4 0 1 0 1.4,0A1.4,1.4 0 1 0 -1.4,0Z"
)


class Marker(NamedTuple):
    colour: str
    shape: str


class SizedMarker(NamedTuple):
    colour: str
    shape: str
    size: int
    """The marker's area in square pixels."""


ALGORITHM_MARKERS = {
    "meyerson": Marker(BLACK, "cross"),
    "scaled-meyerson": Marker("#56b4e9", "diamond"),
    "class-meyerson": Marker("#888888", DIAGONAL_CROSS),
    "fotakis": Marker(VERMILION, "triangle-right"),
    "paced": Marker("#882255", "triangle-left"),
    "safe-paced": Marker("#aa4499", HOLLOW_TRIANGLE),
    "predofl": Marker(BLUE, "circle"),
    "paired": Marker("#e69f00", "square"),
    "min": Marker("#009e73", LARGE_HOLLOW_DIAMOND),
    "follow": Marker("#cc79a7", "triangle-down"),
    "jiang": Marker("#663300", HOURGLASS),
    "take-heed": Marker("#999933", "triangle-up"),
    "mix": Marker("#117733", LARGE_RING),
    "advised": Marker("#332288", STAR),
    "safe-advised": Marker("#44aa99", BOW_TIE),
}
"""The colours are Okabe and Ito's and Paul Tol's. In grey, the shapes tell algorithms apart.

An algorithm needs no entry. Without one it gets one of `SPARE_COLOURS` and an unused shape.
"""

SPARE_COLOURS = ["#ee3377", "#6699cc", "#cc3311", "#ddcc77", "#004d40", "#994455"]
SHAPES = [
    "circle",
    "square",
    "triangle-up",
    "diamond",
    "triangle-down",
    "triangle-right",
    "triangle-left",
    "cross",
    STAR,
    HOURGLASS,
    DIAGONAL_CROSS,
    HOLLOW_SQUARE,
    BOW_TIE,
    HOLLOW_TRIANGLE,
    VERTICAL_BAR,
    DOME,
]


def algorithm_colours(algorithms: pl.Series) -> dict[str, str]:
    """Give each algorithm a colour. Pass all of a sweep's, so that every figure gets the same."""
    colours = {name: marker.colour for name, marker in ALGORITHM_MARKERS.items()}
    without_colour = sorted(set(algorithms.unique()) - set(colours))
    for index, name in enumerate(without_colour):
        colours[name] = SPARE_COLOURS[index % len(SPARE_COLOURS)]
    return colours

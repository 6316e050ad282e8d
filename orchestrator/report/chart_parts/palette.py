"""The colours and markers that tell algorithms apart."""

import polars as pl

INK, MUTED, FAINT = "#222222", "#555555", "#e6e6e6"
BLUE, VERMILION = "#0072b2", "#d55e00"

# MIN and Mix often cost just what one of their sides does, so their markers fit around the others.
OUTLINE = "M0,-2.1L2.1,0L0,2.1L-2.1,0ZM0,-1.55L-1.55,0L0,1.55L1.55,0Z"
HALO = (
    "M-1.8,0A1.8,1.8 0 1 1 1.8,0A1.8,1.8 0 1 1 -1.8,0Z"
    "M-1.4,0A1.4,1.4 0 1 0 1.4,0A1.4,1.4 0 1 0 -1.4,0Z"
)
STAR = "M0,-1.5L.35,-.45H1.4L.55,.2L.9,1.25L0,.6L-.9,1.25L-.55,.2L-1.4,-.45H-.35Z"
HOURGLASS, BOW_TIE = "M-1,-1H1L-1,1H1Z", "M-1,-1V1L1,-1V1Z"
SALTIRE = "M0,-.4L.7,-1.1L1.1,-.7L.4,0L1.1,.7L.7,1.1L0,.4L-.7,1.1L-1.1,.7L-.4,0L-1.1,-.7L-.7,-1.1Z"
HOLLOW = "M-1,-1h2v2h-2ZM-.55,-.55v1.1h1.1v-1.1Z"

# The colours are Okabe and Ito's and Paul Tol's. In grey, the markers tell algorithms apart.
PALETTE = {
    "meyerson": (INK, "cross"),
    "scaled-meyerson": ("#56b4e9", "diamond"),
    "class-meyerson": ("#888888", SALTIRE),
    "fotakis": (VERMILION, "triangle-right"),
    "paced": ("#882255", "triangle-left"),
    "predofl": (BLUE, "circle"),
    "paired": ("#e69f00", "square"),
    "min": ("#009e73", OUTLINE),
    "follow": ("#cc79a7", "triangle-down"),
    "jiang": ("#663300", HOURGLASS),
    "take-heed": ("#999933", "triangle-up"),
    "mix": ("#117733", HALO),
    "advised": ("#332288", STAR),
}
PLUGIN_COLOURS = ["#ee3377", "#44aa99", "#aa4499", "#cc3311", "#6699cc", "#ddcc77"]
SHAPES = [
    *("circle", "square", "triangle-up", "diamond", "triangle-down", "triangle-right"),
    *("triangle-left", "cross", STAR, HOURGLASS, SALTIRE, HOLLOW, BOW_TIE),
    *(
        "M0,-1.3L1.2,1H-1.2ZM0,-.3L-.45,.55H.45Z",
        "M-.4,-1.3h.8v2.6h-.8Z",
        "M-1.2,0A1.2,1.2 0 0 1 1.2,0V.5H-1.2Z",
    ),
]
DASHED_LINE = "M-1.6,-.2h1.3v.4h-1.3ZM.3,-.2h1.3v.4h-1.3Z"


def colours(algorithms: pl.Series) -> dict[str, str]:
    """Given all of a sweep's algorithms, so that each has one colour in every figure."""
    plugins = sorted(set(algorithms.unique()) - set(PALETTE))
    theirs = {name: PLUGIN_COLOURS[i % len(PLUGIN_COLOURS)] for i, name in enumerate(plugins)}
    return {name: colour for name, (colour, _) in PALETTE.items()} | theirs

"""The formats that a figure is written in. Importing this loads nothing else."""

ENDINGS = {"svg": "svg", "png": "png", "pdf": "pdf", "json": "vl.json"}
FORMATS = tuple(ENDINGS)

"""List the formats that a figure is written in. Importing this module loads nothing else."""

EXTENSIONS = {"svg": "svg", "png": "png", "pdf": "pdf", "json": "vl.json"}
"""The file name extension of each format."""

FORMATS = tuple(EXTENSIONS)

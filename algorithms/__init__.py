"""The mathematics of online facility location. Arrays in, arrays out."""

import algorithms.code_version  # noqa: F401 (it reads the code before any of it is imported)

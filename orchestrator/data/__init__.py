"""Turning a file, a Python object or a public data set into an instance.

`read.py` is the entry point. `formats/` and `python_objects/` parse a source into one of the types
in `parsed/`. `columns/` then gives a table's columns their meaning, and `assemble/` builds the
instance. `fetch/` finds or downloads the public data sets.
"""

"""A module for each file format. `catalog.py` lists them, and says how to add one."""

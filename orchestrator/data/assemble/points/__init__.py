"""Assemble an instance from a table of points."""

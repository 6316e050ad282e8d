"""Assemble an instance from a table of costs."""

"""Assemble an instance on a graph."""

"""Expand a spec into a grid of optima and cells, each with a content key."""

"""Assemble an instance from parsed data: of points, on a graph, or with a cost matrix."""

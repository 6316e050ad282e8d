"""From what a format holds to an instance: of points, on a graph, or of a cost matrix."""

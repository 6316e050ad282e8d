"""The formats that hold a graph, a file for each."""

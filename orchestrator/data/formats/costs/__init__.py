"""The formats that hold a cost matrix, a file for each."""

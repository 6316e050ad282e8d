"""The formats that hold a table, a file for each."""

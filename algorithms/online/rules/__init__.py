"""The built-in online algorithms, a file for each."""

"""The built-in generators of instances, a file for each."""

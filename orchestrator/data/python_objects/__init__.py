"""Read the arrays, data frames and graphs that Python passes in place of a file."""

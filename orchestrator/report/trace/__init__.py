"""Show the trace of one cell: its costs over time as a figure, and a replay in the browser."""

"""What a sweep keeps of a trace, so that its report can draw the run without the data."""

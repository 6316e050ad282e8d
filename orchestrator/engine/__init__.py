"""Run the jobs of a plan on Ray."""

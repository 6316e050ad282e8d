"""Run a spec in the caller's own process, with the plan and the jobs of a sweep."""

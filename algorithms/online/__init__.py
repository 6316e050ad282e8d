"""Online algorithms. `rules/` has the algorithms, and `running/` the code that runs them."""

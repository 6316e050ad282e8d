"""Read a spec, and validate its choices of data sets, algorithms and predictors."""

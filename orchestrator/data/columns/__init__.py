"""Give the columns of a table a meaning: coordinates, weights, costs and the arrival order."""

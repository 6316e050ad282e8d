"""Read geographic places: angles, geometries and coordinate systems."""

"""Certified lower and upper bounds for an instance that is too large for the exact LP."""

"""The exact LP relaxation of a small instance, and its rounding."""

"""Data structures and steps from which several rules are built."""

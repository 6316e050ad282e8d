"""Describe and draw the worst cases that searches have found."""

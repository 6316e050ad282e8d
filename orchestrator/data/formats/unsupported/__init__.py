"""Formats that are recognized only so that a refusal can name them."""

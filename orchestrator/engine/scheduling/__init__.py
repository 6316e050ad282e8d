"""Decide which task runs next, and handle what comes back."""

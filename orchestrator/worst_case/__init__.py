"""Plan the searches for worst cases, run them, and write what they find."""

"""What a file or Python object is parsed into, before its columns get a meaning."""

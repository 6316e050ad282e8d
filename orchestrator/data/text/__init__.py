"""The machinery that the text formats share: encodings, delimiters, records and headers."""

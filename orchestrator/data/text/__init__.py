"""What the text formats share: encodings, delimiters, records and headers.

A delimited file passes through `decoding`, `delimiters`, `records`, `find_header` and `table_body`,
in that order.
"""

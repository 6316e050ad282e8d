"""Cost matrices, in which a location is a site or a client."""

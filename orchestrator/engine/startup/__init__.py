"""Start a local Ray, or join a cluster."""

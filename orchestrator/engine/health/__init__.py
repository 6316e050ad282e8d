"""Find the nodes and workers that have stopped answering."""

"""Send a user's plugin to the workers, and run it there."""

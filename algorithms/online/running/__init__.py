"""The code that runs an online algorithm and prices its decisions."""

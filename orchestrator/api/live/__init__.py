"""The parts of `Online`: its locations, its record of the requests, and saving and loading."""

"""Names, numbers and captions, as the figures and leaderboards write them."""

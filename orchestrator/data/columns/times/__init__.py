"""Read dates and times, and sort rows by them."""

"""What given levels do for an item, and which levels are worth considering."""

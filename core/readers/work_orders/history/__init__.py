"""From work orders to the outages of a fleet in a window and a week, ready to be fitted."""

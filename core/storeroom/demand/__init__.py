"""From a record of issues to each item's coming demand, with what is uncertain about it."""

"""Which column says what, judged by the header and a sample of rows. `find` is the way in."""

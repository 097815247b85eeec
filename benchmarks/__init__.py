"""Sparewise beside its peers. Run all with `make bench`, or some with `make bench ARGS=name`."""

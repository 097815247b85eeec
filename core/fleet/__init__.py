"""One kind of machine, as in the papers: its model, and the solvers and the search that read it."""

"""From the files that planners keep to the records that the solvers take."""

"""A whole site: many fleets and parts, shared crews, and one budget.

`solve` evaluates one design and `search` finds the best. Both rest on `approximation` and
`simulation`, which read the same `arrays`.
"""

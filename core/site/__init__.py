"""A whole site: many fleets and parts, shared crews, and one budget."""

"""The one model of a fleet: its fields, rates, measures and prices. Every solver reads it."""

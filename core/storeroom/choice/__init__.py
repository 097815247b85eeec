"""Choosing one candidate for each item, under targets and budgets that they share."""

"""Scenarios, plans, objectives and constraints in plain Python: the definition."""

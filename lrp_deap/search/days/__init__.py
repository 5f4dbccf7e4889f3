"""Choosing the delivery days: moves between the routes of several periods, and their search."""

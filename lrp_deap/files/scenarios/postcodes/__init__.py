"""Positions from postcodes, by files that the user has downloaded."""

"""Stress tests: how the design of a plan fares in cases that it was not made for."""

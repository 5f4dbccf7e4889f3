"""The search over designs: compare them on a sample, fit their fleets, and route every period."""

"""What was read from a scenario, for `lrp-deap inspect` and for the page."""

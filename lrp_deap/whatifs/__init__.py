"""What-ifs: solving cases of a scenario, and trying each one's design in all the others."""

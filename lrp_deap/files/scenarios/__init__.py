"""From files to a scenario, and back."""

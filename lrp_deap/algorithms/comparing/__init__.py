"""The further searches that set a plan against today, and against other depots."""

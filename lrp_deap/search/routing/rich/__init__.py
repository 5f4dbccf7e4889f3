"""The kernels that a scenario with vehicle types, windows or other rules on routes needs."""

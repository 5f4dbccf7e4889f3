"""Which depots to open: an estimate, a search on it, and short runs that correct it."""

"""A first scenario file for a user's own tables, as `lrp-deap init --from` writes it."""

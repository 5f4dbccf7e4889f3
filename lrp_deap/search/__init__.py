"""The compiled search: routes, ruin and recreate, depot sets and fronts."""

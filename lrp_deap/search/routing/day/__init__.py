"""The kernels that several trips, pickups, open routes, shifts and a carrier need."""

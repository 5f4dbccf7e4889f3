"""What is known of depots, orders and vehicles that helps to choose between columns."""

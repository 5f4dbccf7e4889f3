"""The proven front of a tiny scenario, by dynamic programming. It shares no code with `search`."""

"""One file an algorithm, all with one signature, and solve()."""

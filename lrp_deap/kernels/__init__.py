"""What all compiled code shares: decorators, random draws, matrices and Pareto filtering."""

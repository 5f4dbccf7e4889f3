"""Long stages: comparing designs on a sample of the periods, and routing all for the best ones."""

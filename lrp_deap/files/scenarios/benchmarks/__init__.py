"""The public benchmark formats. Each is one period, with depots D1… and customers 1…."""

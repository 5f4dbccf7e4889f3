"""From bytes to rows and cells, whatever they describe."""

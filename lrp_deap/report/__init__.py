"""What people get from a result: advice on choosing, figures, pages and exported plans."""

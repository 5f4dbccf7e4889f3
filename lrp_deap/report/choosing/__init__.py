"""Choosing from a front: the plans to look at first, what each trade costs, and picking one."""

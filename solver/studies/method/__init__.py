"""Studies of the numerical method itself: its cells, its errors, its orders and its cost."""

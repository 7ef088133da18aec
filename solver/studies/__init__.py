"""Experiments made of many runs. Each is a generator of partial results."""

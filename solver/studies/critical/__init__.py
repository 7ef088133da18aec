"""The threshold of collapse, and the critical solution on it."""

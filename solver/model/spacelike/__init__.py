"""Data on a moment of time, and the light cone that they lead to."""

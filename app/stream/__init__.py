"""Runs as binary batches, and the model that carries them to the browser."""

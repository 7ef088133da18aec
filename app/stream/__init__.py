"""Runs as binary batches, and the component that carries them to the browser."""

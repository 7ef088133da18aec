"""Runs as files that work without the server."""

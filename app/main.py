"""Runs once for every visitor of `panel serve app`, after app_hooks.py has made `app` importable."""

from app.tabs.page import serve_visitor

serve_visitor()

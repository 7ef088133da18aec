"""Runs once for every visitor of `panel serve app`."""

import sys
from pathlib import Path

# In a checkout that is not installed, nothing else makes `app` and `solver` importable.
if (root := str(Path(__file__).resolve().parent.parent)) not in sys.path:
    sys.path.insert(0, root)

from app.visit import serve_visitor

serve_visitor()

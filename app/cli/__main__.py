"""Runs the command as `python -m collapse_lab.app.cli`."""

import sys

from . import main

sys.exit(main())

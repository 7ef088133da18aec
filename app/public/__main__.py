"""Lets `python -m collapse_lab` stand for the command, where pip's scripts are not on the PATH."""

import sys

from collapse_lab.app.cli import main

if __name__ == "__main__":
    sys.exit(main())

"""This folder is installed as `solver`, the name under which earlier releases offered the solver."""

from collapse_lab.solver import *  # noqa: F403 (this line is for type checkers)
from collapse_lab.solver.common.old_name import answer_to_old_name

answer_to_old_name()

"""The spherically symmetric Einstein–scalar system, by the HDG method of Dwivedi and Rupp.

The names below are the public interface (docs/api.md); the modules behind them are not.
"""

from solver.display import plot
from solver.evolution import evolve, resume, solve
from solver.problem import Problem, preset
from solver.profiles.table import Table
from solver.profiles.table_file import read_table
from solver.recording import Recording
from solver.snapshot import Fate, Snapshot, Stop
from solver.storage import load, save
from solver.studies.convergence import converge
from solver.studies.signal import measure_signal
from solver.studies.steering import follow_echoes
from solver.studies.sweep import sweep
from solver.studies.threshold import find_threshold
from solver.studies.trial import for_study

__all__ = [
    "Fate",
    "Problem",
    "Recording",
    "Snapshot",
    "Stop",
    "Table",
    "converge",
    "evolve",
    "find_threshold",
    "follow_echoes",
    "for_study",
    "load",
    "measure_signal",
    "plot",
    "preset",
    "read_table",
    "resume",
    "save",
    "solve",
    "sweep",
]

"""The spherically symmetric Einstein–scalar system, by the HDG method of Dwivedi and Rupp.

The names below are the public interface (docs/api.md); the modules behind them are not.
"""

from solver.common.display import plot
from solver.files.storage import load, save
from solver.model.presets import preset
from solver.model.problem import Problem
from solver.model.profiles.table import Table
from solver.model.profiles.table_file import read_table
from solver.runs.evolution import evolve, resume, solve
from solver.runs.recording import Recording
from solver.runs.snapshot import Fate, Snapshot, Stop
from solver.studies.convergence import converge
from solver.studies.critical.steering import follow_echoes
from solver.studies.critical.threshold import find_threshold
from solver.studies.grid import sweep
from solver.studies.inside import look_inside
from solver.studies.signal.measurement import measure_signal
from solver.studies.sky import trace_sky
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
    "look_inside",
    "measure_signal",
    "plot",
    "preset",
    "read_table",
    "resume",
    "save",
    "solve",
    "sweep",
    "trace_sky",
]

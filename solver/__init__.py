"""The spherically symmetric Einstein–scalar system, by the HDG method of Dwivedi and Rupp.

The names below are the public interface (docs/api.md); the modules behind them are not.
"""

from importlib import import_module
from importlib.util import find_spec

# In a clone, `import solver` finds this very folder before it finds the installed package.
if __name__ == "solver" and find_spec("collapse_lab"):
    import_module("collapse_lab.solver.common.old_name").answer_to_old_name()

from .common.display import plot
from .files.storage import load, save
from .model.presets import preset
from .model.problem import Problem
from .model.profiles.table import Table
from .model.profiles.table_file import read_table
from .runs.evolution import evolve, resume, solve
from .runs.recording import Recording
from .runs.snapshot import Fate, Snapshot, Stop
from .scheme.fields import Fields
from .studies.convergence import ConvergencePoint, Spoiler, converge
from .studies.critical.echoes import Echoes
from .studies.critical.scaling import Scaling
from .studies.critical.steering import Steering, follow_echoes
from .studies.critical.threshold import Threshold, find_threshold
from .studies.grid import SweepPoint, sweep
from .studies.inside import Inside, look_inside
from .studies.signal.measurement import Signal, measure_signal
from .studies.sky import Sky, trace_sky
from .studies.trial import Trial, for_study

__all__ = [
    "ConvergencePoint",
    "Echoes",
    "Fate",
    "Fields",
    "Inside",
    "Problem",
    "Recording",
    "Scaling",
    "Signal",
    "Sky",
    "Snapshot",
    "Spoiler",
    "Steering",
    "Stop",
    "SweepPoint",
    "Table",
    "Threshold",
    "Trial",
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

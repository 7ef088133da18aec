"""The spherically symmetric Einstein–scalar system, by the HDG method of Dwivedi and Rupp.

The names below are the public interface, and the modules behind them are not.
"""

from importlib import import_module
from importlib.util import find_spec

# In a clone, `import solver` finds this very folder before it finds the installed package.
if __name__ == "solver" and find_spec("collapse_lab"):
    import_module("collapse_lab.solver.common.old_name").answer_to_old_name()

from . import numpy_scheme
from .common.display import plot
from .files.storage import load, save
from .interface import (
    compare,
    converge,
    evolve,
    find_threshold,
    follow_echoes,
    look_inside,
    measure_signal,
    moment,
    resume,
    solve,
    sweep,
    trace_sky,
)
from .model.physical_units import PhysicalUnits, physical_units
from .model.presets import preset
from .model.problem import Problem
from .model.profiles.table import Table
from .model.profiles.table_file import read_table
from .model.python_warnings import CollapseLabNote, CollapseLabWarning
from .runs.outcomes import Fate, Stop
from .runs.recording import Recording
from .runs.snapshot import Snapshot
from .scheme.fields import Fields
from .studies.critical.echoes import Echoes
from .studies.critical.findings import Threshold
from .studies.critical.scaling import Scaling
from .studies.critical.steering import Steering
from .studies.grid import SweepPoint
from .studies.inside import Inside
from .studies.method.causes import Spoiler
from .studies.method.convergence import ConvergencePoint
from .studies.moments.comparison import Comparison
from .studies.moments.moment import Moment
from .studies.signal.measurement import Signal
from .studies.sky import Sky
from .studies.trial import Trial, for_study

__all__ = [
    "CollapseLabNote",
    "CollapseLabWarning",
    "Comparison",
    "ConvergencePoint",
    "Echoes",
    "Fate",
    "Fields",
    "Inside",
    "Moment",
    "PhysicalUnits",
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
    "compare",
    "converge",
    "evolve",
    "find_threshold",
    "follow_echoes",
    "for_study",
    "load",
    "look_inside",
    "measure_signal",
    "moment",
    "numpy_scheme",
    "physical_units",
    "plot",
    "preset",
    "read_table",
    "resume",
    "save",
    "solve",
    "sweep",
    "trace_sky",
]


def __dir__() -> list[str]:
    return __all__

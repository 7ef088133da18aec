"""The data at t = 0, for which nothing has to be compiled."""

import math

import numpy as np

from ..model.problem import Problem
from . import initial
from .snapshot import Balances, Snapshot

_DEGREE, _CELLS = 5, 120


def first_look(problem: Problem) -> Snapshot:
    """Return the data on a small mesh. The mass error is the difference from one with half the cells."""
    meshes = (
        problem.varied(degree=_DEGREE, cells=cells, adaptive=False, t_end=0)
        for cells in (_CELLS // 2, _CELLS)
    )
    rough, state = (
        initial.projected(each, initial.base_mesh(each), _DEGREE)._replace(compiled=False) for each in meshes
    )
    mass, log_g_center, compactness, peak_radius, charge, peak_charge = state.summary()
    error = abs(mass - rough.summary().mass)
    return Snapshot(
        problem=problem,
        t=0.0,
        tau=problem.data.first_tau,
        mass=mass,
        g_center=math.exp(log_g_center),
        compactness=compactness,
        peak_radius=peak_radius,
        mass_error=error / (mass or 1),
        steps=0,
        seconds=0.0,
        stop=None,
        news=None,
        bounces=0 if problem.boundary.closing_time else None,
        charge=charge,
        peak_charge=peak_charge,
        _state=state,
        _balances=Balances(error, mass, mass, 0.0, charge),
        _rays=np.array([problem.radius]),
    )

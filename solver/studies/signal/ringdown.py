"""Fits to the late signal: the black hole's ringing, and the tail's power law."""

from dataclasses import dataclass, field

import numpy as np

from ...common.arrays import Array

# In masses. The ringing loses a factor of 400 in one period, so the tail is fitted with it.
WINDOW, LATEST_START = 120, 100
_STARTS = np.arange(10, LATEST_START + 1, 5)
_COMPARED = 5  # neighbouring windows, whose agreement gives the uncertainty
# Of 1/t. Beside a small hole the rest of the field is still passing, and is all but steady.
_TAIL_POWERS, _BACKGROUND_POWERS = np.arange(2, 8), np.arange(-3, 6)
_SEARCHED = np.geomspace(0.02, 0.6, 8)  # any Mω that the windows could show
_FLOOR = 2e-6  # of Mω: what all windows share, from the mesh and the mass
_GOOD_ENOUGH = 5e-5
_LOOSEST = 0.05  # of |ω|
_NOISE, _MOST_WAVES, _DAMPINGS = 1e-9, 16, (0.04, 0.2)
_COMPLEX_STARTS, _COMPLEX_FLOOR = np.arange(4, 80, 3), 1e-4  # a charged hole is still settling as it rings


@dataclass(frozen=True, eq=False)
class Ringdown:
    """A fit of the black hole's ringing."""

    omega: complex  # times the mass
    uncertainty: complex  # of the two parts
    start: float  # from when it describes the signal
    t: Array = field(repr=False)
    fitted: Array = field(repr=False)


@dataclass(frozen=True, eq=False)
class Tail:
    """A fit of the power law with which the signal fades."""

    exponent: float
    uncertainty: float
    t: Array = field(repr=False)
    fitted: Array = field(repr=False)


def _fitted(omega: Array, x: Array, signal: Array, powers: Array) -> Array:
    """Return the best sum of a damped sinusoid and inverse powers of x, the time since the burst over M."""
    ringing = np.exp(complex(-abs(omega[1]), omega[0]) * (x - x[0]))
    terms = np.column_stack([ringing.real, ringing.imag, (x[0] / x[:, None]) ** powers])
    return terms @ np.linalg.lstsq(terms, signal, rcond=1e-14)[0]


def _frequency(x: Array, signal: Array, powers: Array) -> Array:
    from scipy.optimize import least_squares  # slow to import

    def misfit(omega: Array) -> Array:
        return (_fitted(omega, x, signal, powers) - signal) / np.ptp(signal)

    guess = min(
        ([re, im] for re in _SEARCHED for im in _SEARCHED), key=lambda w: np.sum(misfit(np.array(w)) ** 2)
    )
    return np.abs(least_squares(misfit, guess, method="lm", xtol=1e-10, ftol=1e-12, x_scale=0.1).x)


def fit_ringdown(t: Array, signal: Array, mass: float, burst: float) -> Ringdown | None:
    """Fit a real signal's ringing on top of its tail, or if that is poor on a more general background."""
    found = _steadiest(t, signal, mass, burst, _TAIL_POWERS)
    if found and found.uncertainty.real < _GOOD_ENOUGH:
        return found
    fits = filter(None, [found, _steadiest(t, signal, mass, burst, _BACKGROUND_POWERS)])
    return min(fits, key=lambda fit: fit.uncertainty.real, default=None)


def _pencil(x: Array, signal: Array) -> Array:
    """Return the frequencies of the damped waves in a signal, by Hua and Sarkar's matrix pencil."""
    hankel = np.lib.stride_tricks.sliding_window_view(signal, len(signal) // 2)
    _, strengths, rows = np.linalg.svd(hankel, full_matrices=False)
    kept = rows[: min(int(np.sum(strengths > _NOISE * strengths[0])), _MOST_WAVES)].T
    return 1j * np.log(np.linalg.eigvals(np.linalg.lstsq(kept[:-1], kept[1:])[0]) + 0j) / (x[1] - x[0])


def fit_complex_ringdown(t: Array, signal: Array, mass: float, burst: float) -> Ringdown | None:
    """Find the one wave that stays as the window moves, in a signal at equally spaced times.

    The tail takes many waves, which all drift.
    """
    x = (t - burst) / mass
    windows = [(start <= x) & (x <= start + WINDOW) for start in _COMPLEX_STARTS if start + WINDOW <= x[-1]]
    found = [_pencil(x[window], signal[window]) for window in windows]
    candidates = []
    for first in range(len(found) - _COMPARED + 1):
        for omega in found[first][(_DAMPINGS[0] < -found[first].imag) & (-found[first].imag < _DAMPINGS[1])]:
            alike = np.array(
                [each[np.abs(each - omega).argmin()] for each in found[first : first + _COMPARED]]
            )
            candidates.append((abs(complex(np.ptp(alike.real), np.ptp(alike.imag))), first, alike.mean()))
    spread, best, omega = min(candidates, key=lambda each: each[0], default=(np.inf, 0, 0j))
    if not (uncertainty := 2 * spread + _COMPLEX_FLOOR * abs(omega)) < -_LOOSEST * omega.imag:
        return None
    shown = windows[best]
    waves = np.exp(
        -1j * np.outer(x[shown] - x[shown][0], found[best].real + 1j * np.minimum(found[best].imag, 0.05))
    )
    curve = np.abs(waves @ np.linalg.lstsq(waves, signal[shown])[0])
    return Ringdown(
        complex(abs(omega.real), omega.imag), uncertainty * (1 + 1j), float(t[shown][0]), t[shown], curve
    )


def _steadiest(t: Array, signal: Array, mass: float, burst: float, powers: Array) -> Ringdown | None:
    """Return the frequency where it changes least as the window moves, or None if it never holds still."""
    x = (t - burst) / mass
    windows = [(start <= x) & (x <= start + WINDOW) for start in _STARTS if start + WINDOW <= x[-1]]
    if len(windows) < _COMPARED:
        return None
    since = x + WINDOW / 4  # powers of a time that starts before the burst suit the tail best
    found = np.array([_frequency(since[window], signal[window], powers) for window in windows])
    groups = np.lib.stride_tricks.sliding_window_view(found, _COMPARED, axis=0)
    spreads = np.hypot(*np.ptp(groups, axis=2).T)
    best = int((spreads / np.hypot(*np.median(groups, axis=2).T)).argmin())
    omega, uncertainty = np.median(groups[best], axis=1), 2 * float(spreads[best]) + _FLOOR
    if (
        uncertainty > _LOOSEST * np.hypot(*omega)
        or not (_SEARCHED[0] < omega).all()
        or omega.max() > _SEARCHED[-1]
    ):
        return None
    # For show: from the earliest window that the frequency still describes.
    for shown in windows[: best + 1]:
        curve = _fitted(omega, since[shown], signal[shown], powers)
        if np.abs(curve - signal[shown]).max() < _LOOSEST**2 * np.abs(signal[shown]).max():
            break
    start = float(t[shown][0])
    return Ringdown(complex(omega[0], -omega[1]), complex(uncertainty, uncertainty), start, t[shown], curve)


def fit_tail(t: Array, signal: Array, news: Array, start: float) -> Tail | None:
    """Fit the tail. Its local exponent d ln c / d ln t nears the limit only like 1/t, and is extrapolated."""
    late = t >= start
    t, signal, news = t[late], signal[late], news[late]
    if len(t) < 20 or t[-1] < 2 * start or not (signal * signal[-1] > 0).all():
        return None
    local, x = t * news / signal, t[-1] / t
    # A hole's mass delays light by a logarithm, which enters at the same order.
    terms = np.column_stack([x**0, x, x * np.log(x), x**2, x**3])
    limits = [
        np.linalg.lstsq(terms[:, used], local)[0][0] for used in ([0, 1, 2, 3, 4], [0, 1, 3, 4], [0, 1, 2, 3])
    ]
    exponent, uncertainty = float(limits[0]), 2 * float(np.ptp(limits)) + 1e-4
    if uncertainty > 0.5:
        return None
    return Tail(exponent, uncertainty, t, signal[-1] * (t / t[-1]) ** exponent)

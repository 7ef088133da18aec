"""A short code for a scalar field on polar slices, of second order. The tutorial own-code.md explains it."""

import numpy as np

RADIUS, LAST_TAU = 30.0, 5.0


def running_integral(values: np.ndarray, dr: float) -> np.ndarray:
    """Integrate from the centre to each radius, by the trapezoid rule."""
    return dr * (np.cumsum(values) - (values + values[0]) / 2)


def rates(state: np.ndarray, r: np.ndarray) -> np.ndarray:
    """Return how fast ũ, its slope Φ and its momentum Π change on the centre's clock."""
    _, slope, momentum = state
    lapse_times_a = np.exp(running_integral(r * (slope**2 + momentum**2), r[1]))
    speed = np.append(1, running_integral(lapse_times_a, r[1])[1:] / r[1:])  # of light, α/a
    flux, change = r**2 * speed * slope, np.zeros_like(state)
    change[0] = speed * momentum
    change[1, 1:-1] = (change[0, 2:] - change[0, :-2]) / (2 * r[1])
    change[2, 1:-1] = 3 * (flux[2:] - flux[:-2]) / (r[2:] ** 3 - r[:-2] ** 3)
    change[2, 0] = 3 * flux[1] / r[1] ** 3
    return change


def evolve(cells: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the radii, and the field on them at the last time."""
    r = np.linspace(0, RADIUS, cells + 1)
    field = 0.1 * np.exp(-(((r - 6) / 1.2) ** 2))
    state, dt = np.array([field, -2 * (r - 6) / 1.2**2 * field, 0 * r]), LAST_TAU / cells
    for _ in range(cells):
        k1 = rates(state, r)
        k2 = rates(state + dt / 2 * k1, r)
        k3 = rates(state + dt / 2 * k2, r)
        k4 = rates(state + dt * k3, r)
        state = state + dt / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
    return r, state[0]


if __name__ == "__main__":
    for cells in (300, 600, 1200):
        np.savetxt(f"n{cells}.csv", np.column_stack(evolve(cells)), delimiter=",", header="r,u_tilde")

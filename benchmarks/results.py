"""Today's results beside the release's, for every preset and every lab.

Each command line is run by both versions, and all the numbers in their JSON are compared. The release's
answers are kept in its folder under build/, since they cannot change.
"""

import json
import math
from collections.abc import Iterator
from typing import Any

from benchmarks.release import RELEASE, probers, released_tree
from collapse_lab.solver.model import PRESETS

_SLICE = "--formula '0.2 exp(-((r-6)/1.5)^2)' --slice areal --adaptive --cells 20 --degree 7"
LINES = [
    *(f"run --preset {name}" for name in PRESETS),
    *(f"inside --preset {name} --taus 1,5" for name in PRESETS),
    *(f"sky --preset {name} --time 20 --angles 0.3,0.8" for name in PRESETS),
    *(f"signal --preset {name}" for name in PRESETS if name not in ("cavity", "star")),
    *(f"threshold --preset {name}" for name in PRESETS if name not in ("cavity", "star")),
    *(f"converge --preset {name}" for name in ("example1", "example3", "shell", "charged", "star")),
    "threshold --preset example3 --scaling",
    "echoes --preset example3 --count 4",
    "sweep --preset example3 --grid 3",
    "sweep --preset charged --grid 2",
    f"run {_SLICE} --t-end 60",
    f"run {_SLICE} --t-end 60 --field-mass 0.3",
    f"run {_SLICE.replace('areal', 'isotropic')} --t-end 20 --field-mass 0.1",
    "run --preset example3 --field-mass 0.2 --twist 1 --field-charge 0.1 --t-end 10",
    "inside --preset star --amplitude 0.4 --perturbation 0.02",
]
# An order is a ratio of two errors, which are compared themselves. Near rounding it has few digits.
_NOT_RESULTS = ("seconds", "warnings", "notes", "order_u", "order_g")


def _leaves(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Yield each number or word in nested JSON, with the keys that lead to it."""
    if isinstance(value, dict | list):
        for key, part in value.items() if isinstance(value, dict) else enumerate(value):
            if key not in _NOT_RESULTS:
                yield from _leaves(part, f"{path}.{key}" if path else str(key))
    else:
        yield path, value


def _difference(old: Any, new: Any) -> float:
    """Return the difference of two numbers, relative once they exceed 1. Other values are equal or not."""
    if isinstance(old, float) and isinstance(new, float):
        return abs(new - old) / max(abs(old), 1)
    return 0.0 if old == new else math.inf


def main() -> None:
    kept = released_tree() / "results.json"
    released = json.loads(kept.read_text()) if kept.exists() else {}
    with probers(cores=2) as (release, today):
        for line in LINES:
            if line not in released:
                released[line] = release("command", line)
                kept.write_text(json.dumps(released))
            old, new = dict(_leaves(released[line])), dict(_leaves(today("command", line)))
            differences = {key: _difference(value, new.get(key)) for key, value in old.items()}
            print(f"{line}: differs by at most {max(differences.values()):.0e}", flush=True)
            for key in (key for key, difference in differences.items() if difference > 1e-10):
                print(f"  {key}: {RELEASE} {old[key]}, today {new.get(key)}")


if __name__ == "__main__":
    main()

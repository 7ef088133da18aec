"""The walk itself: steps, the history, reloads and saved files, with a check after each."""

import csv
import math
import os
import random
import time

from collapse_lab import solver

from . import steps
from .screen import SCREEN, disagreements, is_refused, is_same_state, is_same_text, run_for, state_in

_PATIENCE_SECONDS = int(os.environ.get("PATIENCE_MS", 60_000)) / 1000
_ADDRESS_SECONDS = 0.3  # by which the address may lag behind the controls


class Walk:
    """`parameters` returns those of the lab, or None on a site. A `hasty` visitor waits for no reply."""

    def __init__(self, tab, seed, parameters, folder, *, hasty):
        self.tab, self.random, self.parameters, self.folder = tab, random.Random(seed), parameters, folder
        self.hasty, self.is_site = hasty, parameters() is None
        self.taken, self.addresses = [], {}  # the second by the key of an entry in the history
        self._unfold()
        self.screen = self._agreed()

    def go(self, count):
        own = {self.back: 3, self.forward: 2, self.reload: 1, self.save: 2}
        weights = steps.WEIGHTS | own
        while len(self.taken) < count:
            step = self._drawn(weights)
            while self.hasty and step not in own and self.random.random() < 0.6:
                self.addresses.pop(self.screen["entry"], None)  # this step may yet change that entry
                self.taken.append(f"{step.__name__} {step(self.tab, self.random) or ''}, at once")
                self.screen["isCurrent"], step = False, self._drawn(weights)
            self.taken.append(step.__name__)
            self.screen = self._agreed(
                step() if step in own else self._takes_effect(step(self.tab, self.random))
            )

    def _drawn(self, weights):
        return self.random.choices([*weights], [*weights.values()])[0]

    def _unfold(self):
        self.tab.wait("lab && !lab.querySelector('#loading')")
        self.tab.get("lab.querySelectorAll('#controls details').forEach((each) => (each.open = true))")

    def _agreed(self, further=None):
        """Wait until nothing disagrees, also by a `further` check of the screen, and return the screen."""
        deadline, last = time.monotonic() + _PATIENCE_SECONDS, None
        # Until the page has drawn what a step did, it still agrees with itself as it was before.
        self.tab.get("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
        while True:
            screen = self.tab.get(SCREEN)
            found = next(disagreements(screen, self.parameters()), None) or (further and further(screen))
            # Where a site shows a substitute, nothing on the screen tells whether the address has caught up.
            if not found and screen["isSubstitute"] and screen != last:
                last = screen
                time.sleep(_ADDRESS_SECONDS)
                continue
            if not found:
                self.addresses[screen["entry"]] = screen["address"]
                return screen | {"isCurrent": True}
            assert time.monotonic() < deadline, (
                f"{found}\nafter {len(self.taken)}: {self.taken[-8:]}\n{screen}"
            )
            if screen["transport"]["playing"] and screen["status"].get("final") == "true":
                self.tab.get("transport.playing && lab.querySelector('#transport .toggle').click()")
            time.sleep(0.04)

    def _takes_effect(self, choice):
        def check(screen):
            name, text = choice
            is_excused = screen["isSubstitute"] or name not in screen["controls"]  # as after a refusal
            if not (is_excused or is_same_text(screen["controls"][name], text)):
                return f"{name} was set to {text}, and is {screen['controls'][name]}"
            return None

        return check if choice else None

    def _travel(self, can_go, go):
        """Each entry of the history must come back as it was left."""
        if self.screen["isCurrent"]:
            time.sleep(_ADDRESS_SECONDS)
            self._agreed()
        else:
            self.addresses.clear()
        if not self.tab.get(f"navigation.{can_go}"):
            return None
        arrived = "addEventListener('popstate', () => done(), { once: true })"
        # A step that was not waited for may still add an entry, and so leave nothing to go forward to.
        self.tab.get(f"new Promise((done) => ({arrived}, setTimeout(done, 5000), history.{go}()))")
        before = self.addresses.get(self.tab.get("navigation.currentEntry.key"))
        time.sleep(_ADDRESS_SECONDS)

        def check(screen):
            is_same = before is None or is_same_state(before, screen["address"])
            return None if is_same else f"the entry was left as {before}"

        return check

    def back(self):
        return self._travel("canGoBack", "back")

    def forward(self):
        return self._travel("canGoForward", "forward")

    def reload(self):
        time.sleep(_ADDRESS_SECONDS)
        before = self._agreed()
        self.tab.page.reload()
        self._unfold()

        def check(screen):
            common = screen["controls"].keys() & before["controls"].keys()
            changed = [name for name in common if screen["controls"][name] != before["controls"][name]]
            changed += [name for name in ("cards", "pins", "tab") if screen[name] != before[name]]
            if changed or not is_same_state(before["address"], screen["address"]):
                return f"a reload has changed {changed}, from {before}"
            return None

        return check

    def save(self):
        if self.is_site:
            return self._ask_for_solver()
        if self.tab.get("lab.dataset.tab") != "collapse":
            return None
        has_potential = self.tab.get("lab.querySelector('#control-named_potential').value") != "none"
        if (has_potential or self.screen["controls"].get("potential")) and is_refused(
            state_in(self._agreed()["address"])[0]
        ):
            return None  # there is no run to save
        name = self.random.choice(("profiles.csv", "profiles.csv", "history.csv", "run.h5"))
        if name == "profiles.csv" and not self.screen["isCurrent"]:
            if self.tab.get("lab.dataset.predicting") == "true":
                self._agreed()  # a run that is still to come would start again from t = 0
            steps.move_time(self.tab, self.random)  # or it might still be playing
        with self.tab.page.expect_download() as download:
            self.tab.get(f"lab.querySelector('#saves [value=\"{name}\"]').click()")
        download.value.save_as(path := self.folder / name)
        return lambda screen: _mismatch(path, screen)

    def _ask_for_solver(self):
        """A site saves nothing, and offers to open its state in the solver."""
        time.sleep(_ADDRESS_SECONDS)
        address = self._agreed()["address"]
        self.tab.get("lab.querySelector('#saves button').click(), lab.querySelector('#solver').close()")
        link = self.tab.get("lab.querySelector('#solver a').search")
        assert is_same_state(address, link), f"the solver is offered {link}, and the address is {address}"


def _mismatch(path, screen):
    """Return how a saved file differs from the screen, if it does."""
    problem, status = state_in(screen["address"])[0], screen["status"]
    last = run_for(problem).snapshots[-1]
    if path.suffix == ".h5":
        saved = solver.load(path)
        return (
            None
            if (saved.problem, saved.snapshots[-1].mass) == (problem, last.mass)
            else "another run was saved"
        )
    rows = [
        {name: float(text) for name, text in row.items()} for row in csv.DictReader(path.read_text().split())
    ]
    if path.name == "history.csv":
        return (
            None
            if (rows[-1]["t"], rows[-1]["mass"]) == (last.t, last.mass)
            else f"the history ends at {rows[-1]}"
        )
    centre, is_inside = rows[0], status["t"] in ("later", "never")
    if screen["isMoment"]:
        fits = (
            "lapse" in centre
            and abs(centre["tau"] - float(status["tau"])) < 0.02 * screen["transport"]["end"]
        )
    elif is_inside:  # the file has the nearest computed cone, and the screen interpolates
        gap = abs(centre["tau"] - float(status["tau"]))
        fits = math.isnan(centre["t"]) and gap < 0.02 * screen["transport"]["end"]
    else:
        fits = math.isclose(centre["t"], float(status["t"]), rel_tol=1e-3, abs_tol=1e-9)
        if "u_tilde" in screen["cards"]:
            fits &= math.isclose(centre["u_tilde"], screen["centralField"], rel_tol=1e-3, abs_tol=1e-5)
    return None if fits else f"the saved profiles start with {centre}"

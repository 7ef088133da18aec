"""A carrier that loses, repeats and reorders what it is given, as a seed decides."""

import random
import threading
from collections import Counter

_FAULTS = ("lost", "repeated", "late")


class FaultyCarrier:
    def __init__(self, deliver, seed, share=0.15):
        self._deliver, self._random, self._share = deliver, random.Random(seed), share
        self._held, self._lock, self.faults = [], threading.Lock(), Counter()
        # Each fault is among the first few, since how many messages follow depends on the machine's speed.
        self._opening = self._random.sample([*_FAULTS, "", "", ""], 6)

    def _next_fault(self):
        if self._opening:
            return self._opening.pop()
        return self._random.choices([*_FAULTS, ""], [*[self._share] * 3, 1 - 3 * self._share])[0]

    def __call__(self, *message):
        with self._lock:
            fault = self._next_fault()
            self.faults[fault] += 1
            now = [message] * {"repeated": 2, "": 1}.get(fault, 0)
            if now:
                now, self._held = now + self._held[::-1], []
            self._held += [message] * (fault == "late")
        for each in now:
            self._deliver(*each)

"""A lab and a place without a browser, joined by a carrier."""

import queue
import time

from collapse_lab.app.state.lab_state import LabState
from collapse_lab.app.visit.visit import Visit
from tests.support.place import Place


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.005)
    return result


class Page:
    """What a browser would show."""

    def __init__(self, carrier=lambda deliver, direction: deliver):
        self._inbox, self.messages, self.answers, self.controls = queue.Queue(), [], {}, {}
        self.down = carrier(lambda packet, is_served: self._inbox.put(packet), 0)
        self.visit = Visit(LabState(), None, (), lambda *packet: self.down(*packet), None)
        self.up = carrier(self.visit.channel.receive, 1)
        self.place, self.wanted = Place(self.up), {"answers": {}}
        self.place.reads_arrays = True

    def _take(self, message):
        self.messages.append(message)
        match message["type"]:
            case "AnswerPart":
                self._answer = self.answers[message["key"]] = (
                    [] if message["is_first"] else self.answers[message["key"]]
                )
            case "FrameBatch":
                self._answer.append(message)
            case "Wanted":
                self.wanted = message
            case "ControlState":
                self.controls[message["name"]] = message["text"]

    def batches(self, role):
        return self.answers.get(self.wanted["answers"].get(role), [])

    def listen(self, seconds=0.01):
        try:
            for message in self.place.take(self._inbox.get(timeout=seconds)):
                self._take(message)
        except queue.Empty:
            return False
        for batch in self.batches("run") + self.batches("preview") if self.wanted.get("is_current") else ():
            assert batch["about"]["amplitude"] == float(self.controls["amplitude"])
        return True

    def until_final(self, amplitude):
        deadline = time.monotonic() + 60
        while self.place.asked or not any(
            batch["outcome"]["complete"] and batch["about"]["amplitude"] == amplitude
            for batch in self.batches("run")
        ):
            assert time.monotonic() < deadline
            self.listen() or self.place.ping()

    def said(self, kind):
        return [message for message in self.messages if message["type"] == kind]

    def until(self, condition):
        def has_come():
            self.listen() or self.place.ping()
            return condition()

        return wait_for(has_come)

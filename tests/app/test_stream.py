"""The stream between a lab and a place without a browser."""

import re
import subprocess
import sys
import time

import pytest

from collapse_lab import solver
from collapse_lab.app.answers.run import Run
from collapse_lab.app.answers.sky import Sky
from collapse_lab.app.server.pools import Pool
from collapse_lab.app.visit import stream
from tests.support.carrier import FaultyCarrier
from tests.support.page import Page
from tests.support.place import Place, unpack


@pytest.mark.parametrize("seed", range(6))
def test_a_faulty_carrier_changes_nothing(seed):
    page = Page(lambda deliver, direction: FaultyCarrier(deliver, 2 * seed + direction))
    page.place.order("OpenLink", link="preset=dispersal&cells=40")
    for amplitude in [0.001 + 0.0002 * n for n in range(25)] + [0.008]:
        page.place.order("Set", name="amplitude", text=str(amplitude))
        page.listen() or page.place.ping()
    page.until_final(0.008)
    page.place.order("Continue")
    page.until_final(0.008)
    page.place.order("Save", name="run.py", t=0, clock="distant")
    while not page.said("Download"):
        page.listen() or page.place.ping()
    page.until_final(0.008)

    times = [t for batch in page.batches("run") for t in batch["scalars"]["t"]]
    assert times == sorted(set(times)) and (times[0], times[-1]) == (0, 120)  # it has gone on exactly once
    last = solver.solve(solver.preset("dispersal", cells=40, amplitude=0.008, t_end=120))
    assert page.batches("run")[-1]["scalars"]["mass"][-1] == pytest.approx(last.mass, rel=1e-5)
    assert len(page.said("Download")) == 1 and not page.said("Notice")
    assert all(each.faults[kind] for each in (page.up, page.down) for kind in ("lost", "repeated", "late"))
    page.visit.close()


def test_a_last_packet_that_is_lost_is_asked_after(monkeypatch):
    monkeypatch.setattr(stream, "_FIRST_PROBE_SECONDS", 0.05)
    page = Page()
    page.place.order("OpenLink", link="preset=shell&t-end=1")
    page.until_final(0.003)
    while page.listen(0.6):
        pass
    working, page.down = page.down, lambda *packet: None
    page.visit.settings.look(speed=4.0)
    page.visit.channel.reply()
    page.down = working
    assert page.listen(30) and page.controls["speed"] == "1"  # the probe, which shows the gap
    page.place.ping()
    while page.controls["speed"] != "4":
        assert page.listen(30)


def test_a_place_that_was_given_up_gets_everything_anew():
    page = Page()
    page.place.order("OpenLink", link="preset=shell&t-end=1")
    page.until_final(0.003)
    page.visit.close()
    page.answers.clear()
    page.until_final(0.003)


def test_a_place_that_reads_nothing_is_sent_no_more_than_its_window(monkeypatch):
    monkeypatch.setattr("collapse_lab.app.visit.channel._NOTEBOOK_WINDOW", 100_000)
    page, sent = Page(), []
    page.down = lambda packet, is_served: sent.append(packet)
    page.place.ping()
    for amplitude in ("0.004", "0.005", "0.006"):
        page.visit.settings.type("amplitude", amplitude)
        while not page.visit.collapse.recording(finished=True):
            page.visit.channel.reply()
            time.sleep(0.01)
    kinds = [{each["type"] for each in unpack(packet)} for packet in sent]
    sizes = [len(packet) for packet, types in zip(sent, kinds, strict=True) if "AnswerPart" in types]
    assert any("FrameBatch" in types for types in kinds) and sum(sizes[:-1]) < 100_000 < sum(sizes)
    assert any(each.get("text") == "0.006" for packet in sent for each in unpack(packet))


def test_an_order_that_is_not_declared_is_refused():
    page = Page()
    for kind, fields in (("Set", {"name": "t"}), ("Set", {"name": 1, "text": ""}), ("Notice", {"text": ""})):
        with pytest.raises(ValueError, match="does not know"):
            Place(page.up, name=repr(fields)).order(kind, **fields)


def test_a_full_hall_gets_previews_of_fewer_frames_with_the_same_outcome(monkeypatch):
    def preview(amplitude):
        page = Page()
        page.place.order("OpenLink", link=f"preset=shell&degree=6&amplitude={amplitude}")
        page.until_final(amplitude)
        (batch,) = page.batches("preview")
        assert re.match(r"collapses: black hole of mass 1\.01", batch["outcome"]["text"])
        return len(batch["points"])

    monkeypatch.setattr(Pool, "is_crowded", False)
    alone = preview(0.0030001)
    monkeypatch.setattr(Pool, "is_crowded", True)
    assert preview(0.0030002) < 0.6 * alone


def test_an_answer_depends_on_its_question_alone():
    code = """import hashlib, solver
from collapse_lab.app.answers import interior, run, sky
problem = solver.preset("shell", t_end=40)
for asked in (sky.Sky(problem, 8), run.Run(problem, 160), interior.WayInside(problem)):
    print(asked.key, hashlib.sha256(b"".join(asked.packets())).hexdigest())"""
    first, second = (subprocess.check_output([sys.executable, "-c", code], text=True) for _ in range(2))
    problem = solver.preset("shell", t_end=40)
    assert first == second and first.split()[0] == Sky(problem, 8).key
    assert len({Sky(problem, 8).key, Sky(problem).key, Run(problem, 8).key, Sky(solver.preset(), 8).key}) == 4

import io
import os
import subprocess
import sys

import pytest

from collapse_lab import Lab, solver
from collapse_lab.app.answers import filling
from collapse_lab.app.answers import store as store_module
from collapse_lab.app.answers.cache import ANSWERS
from collapse_lab.app.answers.main_view import run_of
from collapse_lab.app.answers.sky import Sky
from collapse_lab.app.answers.store import Store
from collapse_lab.app.answers.studies import STUDIES
from collapse_lab.app.plots.profile_plot import Plot
from collapse_lab.app.state.links import read_link
from collapse_lab.app.state.view import DEFAULTS, View
from collapse_lab.solver.files import history_csv
from tests.support.page import Page, wait_for

PACKETS = [b"first", b"", bytes(range(256))]
SMALL = "preset=example1&cells=40&t-end=20"


def answered(question):
    answer = ANSWERS.ask(question, lambda: None)
    wait_for(lambda: answer.finished)
    return answer


def stored(store, link):
    """As another process would have left it."""
    link = read_link(link)
    for question in filling.questions_for(link.problem, View(**DEFAULTS | link.view)):
        assert store.write(question.key, [*question.packets()])
    return link.problem


def test_an_answer_outlives_its_process(store):
    code = f"""import threading
from collapse_lab.app.answers import cache, main_view
from collapse_lab.app.state.links import read_link
answer = cache.ANSWERS.ask(main_view.run_of(read_link({SMALL!r}).problem), lambda: None)
[thread.join() for thread in threading.enumerate() if thread.name == "job"]"""
    subprocess.run([sys.executable, "-c", code], check=True)
    question = run_of(read_link(SMALL).problem)
    answer = ANSWERS.ask(question, lambda: None)
    assert answer.finished and answer.spent == 0 and answer.items == [*question.packets()]


def test_another_version_of_the_code_does_not_take_it(store, monkeypatch):
    assert store.write("key", PACKETS) and store.read("key") == PACKETS
    before, read_bytes = store_module.code_version(), store_module.Path.read_bytes
    monkeypatch.setattr(
        store_module.Path, "read_bytes", lambda path: read_bytes(path) + b" " * (path.name == "scheme.py")
    )
    after = store_module.code_version.__wrapped__()
    assert after != before
    monkeypatch.setattr(store_module, "code_version", lambda: after)
    assert store.read("key") is None and "key" not in store


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[:-1],
        lambda content: content + b"\0",
        lambda content: bytes(len(content)),
        lambda content: content[:999] + bytes([content[999] ^ 1]) + content[1000:],
    ],
)
def test_a_damaged_entry_is_computed_again_and_mended(store, damage):
    question = run_of(read_link(SMALL).problem)
    store.write(question.key, packets := [*question.packets()])
    (path,) = store.folder.iterdir()
    path.write_bytes(damage(path.read_bytes()))
    answer = answered(question)
    assert answer.spent > 0 and answer.items == packets == store.read(question.key)


def test_an_entry_under_another_name_is_not_taken(store):
    store.write("one", PACKETS)
    (path,) = store.folder.iterdir()
    path.rename(path.with_name(path.name.replace("-one", "-two")))
    assert store.read("two") is None


@pytest.mark.parametrize("code", [28, 30], ids=["full", "read-only"])
def test_a_disk_that_takes_nothing_costs_only_time(store, monkeypatch, caplog, code):
    def fail(path, *content):
        if content and code == 28:
            path.write_text("")
        raise OSError(code, os.strerror(code))

    store.write("earlier", PACKETS)
    monkeypatch.setattr(store_module.Path, "write_bytes", fail)
    monkeypatch.setattr(store_module.os, "utime", lambda path: fail(path))
    for t_end in (1, 2):
        answer = answered(run_of(solver.preset(t_end=t_end)))
        assert answer.items and not answer.failure
    assert store.read("earlier") == PACKETS and len([*store.folder.iterdir()]) == 1
    assert caplog.text.count("Answers are not being stored") == 1


def test_a_file_in_the_folders_place_costs_only_time(store):
    store.folder.write_text("mine")
    assert answered(run_of(solver.preset(t_end=1))).items and store.folder.read_text() == "mine"


def test_processes_that_share_it_keep_its_size_and_what_is_in_use(tmp_path):
    (own := tmp_path / "notes.txt").write_bytes(bytes(500_000))
    stores = [Store(tmp_path, 100_000) for _ in range(4)]
    for number in range(300):
        assert stores[number % 4].write(f"key{number}", [bytes(900)]) and stores[0].read("key0")
        os.utime(stores[0]._path(f"key{number}"), (number, number) if number else None)
        assert sum(size for _, size, _ in stores[0].entries()) <= 100_000
    assert (
        len(stores[0].entries()) > 80 and "key299" in stores[0] and "key1" not in stores[0] and own.exists()
    )
    assert not stores[0].write("huge", [bytes(200_000)]) and "key299" in stores[0]


@pytest.mark.parametrize(
    "own",
    [
        {"formula": "0.1 exp(-(r-4)^2)"},
        {"table": solver.Table(range(11), [0, 0, 0, 0.01, 0.05, 0.01, 0, 0, 0, 0, 0])},
        {"drawing": (0, 0, 0.03, 0.1, 0.02, 0, 0)},
        {"inflow": "0.45 + 0.01 sin(t)"},
        {"edges": (0, 2, 4, 5, 6, 10)},
    ],
    ids=lambda own: next(iter(own)),
)
def test_a_visitors_own_data_are_never_stored(store, own):
    problem = solver.preset(t_end=1, **own)
    view = View(**DEFAULTS | {"disc": "sky", "diagram": "conformal"})
    asked = [
        *filling.questions_for(problem, view)[:-1],
        *(study.asked(problem, view) for study in STUDIES.values()),
    ]
    assert [
        each for each in asked if each.is_storable and any(getattr(each.problem, name) for name in own)
    ] == []
    for question in (
        run_of(problem),
        Sky(problem),
        run_of(solver.preset(t_end=1), (Plot(lambda _, fields: fields.u),)),
    ):
        assert answered(question).items
    ANSWERS.keep(run_of(problem.replace(t_end=2)), PACKETS)
    assert not store.folder.exists()


def test_a_stored_run_is_exact_when_it_is_paused_saved_or_continued(store):
    problem, page = stored(store, SMALL), Page()
    page.place.order("OpenLink", link=SMALL)
    page.until_final(0.45)
    assert page.visit.channel.answers["run"].lacks_result and "preview" not in page.wanted["answers"]
    page.place.order("AskInstant", key=page.wanted["answers"]["run"], bondi_time=7.3, low=0, high=10)
    (instant,) = page.until(lambda: page.said("ExactInstant"))
    assert instant["scalars"]["mass"] == pytest.approx(
        next(solver.evolve(problem, times=[7.3])).mass, rel=1e-9
    )

    for order, fields in (("Save", {"name": "history.csv", "t": 0, "clock": "distant"}), ("Continue", {})):
        ANSWERS._answers.clear()
        page = Page()
        page.place.order("OpenLink", link=SMALL)
        page.until_final(0.45)
        page.place.order(order, **fields)
        if order == "Save":
            (download,) = page.until(lambda page=page: page.said("Download"))
            assert download["content"].tobytes().decode() == history_csv(
                solver.Recording(solver.evolve(problem, frames=160))
            )
    page.until(lambda: page.batches("run") and page.batches("run")[-1]["scalars"]["t"][-1] == 40)


def test_a_lab_still_gets_the_recording_of_a_stored_run(store):
    lab = Lab(problem=(problem := stored(store, SMALL)))
    recording = wait_for(lambda: lab.recording)
    assert len(recording.snapshots) == 161 and recording.snapshots[-1].mass == solver.solve(problem).mass


def test_a_stored_study_shows_at_once_and_still_gives_its_table_and_its_runs(store):
    stored(store, link := "preset=example3&tab=map&grid=2")
    page = Page()
    page.place.order("OpenLink", link=link)
    page.until(lambda: any(each["trials"] for each in page.said("StudyReport")))
    assert page.visit.channel.answers["map"].lacks_result
    page.place.order("SaveTable", tab="map", name="map")
    (download,) = page.until(lambda: page.said("Download"))
    assert len(io.StringIO(download["content"].tobytes().decode()).readlines()) == 5
    page.place.order("OpenTrial", tab="map", index=3)
    page.until(lambda: page.controls["tab"] == "collapse")


def test_the_command_fills_the_store_and_resumes(store, command, monkeypatch):
    whole = filling.for_a_lecture(["shell"], sky=True, inside=True)
    assert (
        run_of(read_link("preset=shell&amplitude=0.00302").problem) in whole
        and Sky(solver.preset("shell")) in whole
    )
    assert (
        len(whole) > 4 * 601
        and run_of(read_link("preset=example2&degree=1&cells=20&t-end=200").problem) in whole
    )
    part = [run_of(solver.preset("shell", amplitude=0.001 * n)) for n in range(4)]
    monkeypatch.setattr(filling, "for_a_lecture", lambda *presets, **views: part)
    store.write(part[0].key, [*part[0].packets()])
    code, out, _ = command("fill")
    assert code == 0 and "4 of 4 answers" in out and "1 of them from before" in out
    assert store.read(part[3].key) == [*part[3].packets()]


def test_the_command_says_why_it_cannot_fill(store, command, monkeypatch):
    monkeypatch.setattr(filling, "for_a_lecture", lambda *presets, **views: [run_of(solver.preset(t_end=1))])
    store.folder.write_text("mine")
    assert (result := command("fill"))[0] == 2 and str(store.folder) in result[2]
    monkeypatch.setattr(store, "max_bytes", 0)
    assert (result := command("fill"))[0] == 2 and "COLLAPSE_LAB_STORE_MB is 0" in result[2]


def test_the_command_computes_damaged_entries_again(store, command, monkeypatch):
    run = run_of(solver.preset(t_end=1))
    monkeypatch.setattr(filling, "for_a_lecture", lambda *presets, **views: [run])
    store.write(run.key, [*run.packets()])
    ((_, size, path),) = (entry for entry in store.entries() if run.key in entry[2].name)
    path.write_bytes(path.read_bytes()[: size // 2])
    code, out, _ = command("fill")
    assert code == 0 and "0 of them from before" in out and store.read(run.key) == [*run.packets()]

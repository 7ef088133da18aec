"""One HTML file that plays a run, or several with a slider between them, and makes no request."""

import base64
import zlib
from collections.abc import Iterator, Sequence

import numpy as np
from bokeh.resources import Resources

from solver import Problem, Recording, evolve
from solver.model import describe_data, describe_mesh
from solver.runs import frames_for, problem_warnings, run_warnings
from solver.spacetime import Continuation
from solver.studies import USUAL_SKY_FRAMES, boundary_effect_on_mass, for_continuation, sky_batches

from ..page import markup
from ..page.bundle import bundled
from ..plots.profile_plot import Plot
from ..server.warnings import warnings_html
from ..stream import frames
from ..stream.packets import pack
from . import Progress, checked_title
from .journey import journey_message
from .sky import heavens, reel_message

MAX_BYTES, MOST_RUNS = 6_000_000, 24
_FRAMES_IN_ALL = 432  # each is about 5 kB once packed, beside Bokeh's 1.3 MB


class _Run:
    """All that is costly is done once, however often the run is packed."""

    def __init__(self, recording: Recording, stride: int) -> None:
        problem, self._snapshots, self._stride = recording.problem, recording.snapshots, stride
        self._journey = Continuation(for_continuation(problem))
        warnings = run_warnings(self._snapshots[-1], recording.unresolved_from) + problem_warnings(problem)
        warnings += boundary_effect_on_mass(problem)
        self._outcome = frames.outcome(recording, complete=True)
        self._outcome |= {"can_continue": False, "warnings": warnings_html(warnings, buttons=False)}
        film = sky_batches(problem, np.linspace(0, problem.t_end, USUAL_SKY_FRAMES // stride + 1))
        self._reels = [reel_message(reel) for reel in film]

    def packet(self, plots: Sequence[Plot], thinning: int) -> bytes:
        *earlier, last = self._snapshots
        journey = journey_message(self._journey, stride=self._stride * thinning)
        run = frames.batch([*earlier[::thinning], last], last.problem, plots)
        return pack(run | {"outcome": self._outcome, "journey": journey, "reels": self._reels})


def _document(packets: list[bytes], plots: Sequence[Plot], **words: str) -> bytes:
    host = {
        "assets": markup.assets("exported.html", runs=len(packets), **words),
        "plots": [plot.card for plot in plots],
        "packet": base64.b64encode(zlib.compress(b"".join([*packets, pack(heavens("sky"))]))).decode(),
    }
    bokeh = Resources(mode="inline", components=["bokeh"]).js_raw
    template = markup.TEMPLATES.get_template("standalone.html")
    return template.render(bokeh=bokeh, code=bundled("standalone.js"), host=host, **words).encode()


def page(
    problem: Problem, amplitudes: Sequence[float] = (), title: str = "", plots: Sequence[Plot] = ()
) -> Iterator[Progress]:
    title, values = checked_title(title), sorted(set(amplitudes)) or [problem.amplitude]
    if len(values) > MOST_RUNS:
        raise ValueError(f"amplitudes can be {MOST_RUNS} at most, not {len(values)}")
    count = min(frames_for(problem), _FRAMES_IN_ALL * 6 // (6 + 2 * len(plots)) // len(values))
    stride, runs = 1 if len(values) <= 4 else 3 if len(values) <= 12 else 5, []
    for index, each in enumerate([problem.replace(amplitude=amplitude) for amplitude in values]):
        recording = Recording()
        for snapshot in evolve(each, frames=count):
            recording.append(snapshot)
            yield Progress((index + snapshot.t / (each.t_end or 1)) / len(values))
        runs.append(_Run(recording, stride))
    data = describe_data(problem, without=("amplitude",) * (len(values) > 1))
    words = {"title": title or "Collapse Lab", "subject": f"{data}; {describe_mesh(problem)}"}
    for thinning in (1, 2, 4):  # intricate runs pack badly, and keep fewer frames
        content = _document([run.packet(plots, thinning) for run in runs], plots, **words)
        if len(content) <= MAX_BYTES:
            yield Progress(1, content)
            return
    raise ValueError(
        f"the file would be larger than the limit of {MAX_BYTES / 1e6:g} MB: give fewer amplitudes"
    )

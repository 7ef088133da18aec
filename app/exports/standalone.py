"""One HTML file that plays a run, or several with a slider between them, and makes no request."""

import base64
import zlib
from collections.abc import Iterator, Sequence

import numpy as np
from bokeh.resources import Resources

from solver import Problem, Recording, evolve
from solver.model import describe_data, describe_mesh
from solver.runs import problem_cautions, run_cautions
from solver.spacetime import Journey
from solver.studies import FILM_FRAMES, boundary_effect_on_mass, film_sky, for_journey

from ..server.advice import cautions_html
from ..stream import frames
from ..stream.packets import pack
from ..stream.plot import Plot
from . import Progress, checked_title, markup
from .bundle import bundled
from .journey import journey_message
from .sky import heavens, reel_message

MAX_BYTES, MOST_RUNS = 6_000_000, 24
_FRAMES_IN_ALL = 432  # each is about 5 kB once packed, beside Bokeh's 1.3 MB


def page(
    problem: Problem, amplitudes: Sequence[float] = (), title: str = "", plots: Sequence[Plot] = ()
) -> Iterator[Progress]:
    title, problems = checked_title(title), sorted(set(amplitudes)) or [problem.amplitude]
    if len(problems) > MOST_RUNS:
        raise ValueError(f"amplitudes can be {MOST_RUNS} at most, not {len(problems)}")
    count, packets = (
        min(frames.frames_for(problem), _FRAMES_IN_ALL * 6 // (6 + 2 * len(plots)) // len(problems)),
        [],
    )
    stride = 1 if len(problems) <= 4 else 3 if len(problems) <= 12 else 5
    for index, each in enumerate([problem.replace(amplitude=amplitude) for amplitude in problems]):
        recording = Recording()
        for snapshot in evolve(each, frames=count):
            recording.append(snapshot)
            yield Progress((index + snapshot.t / (each.t_end or 1)) / len(problems))
        outcome = frames.outcome(recording, complete=True)
        cautions = run_cautions(recording.snapshots[-1], recording.unresolved_from) + problem_cautions(each)
        cautions += boundary_effect_on_mass(each)
        outcome |= {"can_continue": False, "warnings": cautions_html(cautions, buttons=False)}
        run = frames.batch(recording.snapshots, each, plots) | {"outcome": outcome}
        journey = journey_message(Journey(for_journey(each)), stride=stride)
        reels = map(reel_message, film_sky(each, np.linspace(0, each.t_end, FILM_FRAMES // stride + 1)))
        packets.append(pack(run | {"journey": journey, "reels": list(reels)}))
    packets.append(pack(heavens("sky")))
    data = describe_data(problem, without=("amplitude",) * (len(problems) > 1))
    words = {"title": title or "Collapse Lab", "subject": f"{data}; {describe_mesh(problem)}"}
    host = {
        "assets": markup.assets("exported.html", runs=len(problems), **words),
        "plots": [plot.card for plot in plots],
        "packet": base64.b64encode(zlib.compress(b"".join(packets))).decode(),
    }
    bokeh = Resources(mode="inline", components=["bokeh"]).js_raw
    template = markup.TEMPLATES.get_template("standalone.html")
    content = template.render(bokeh=bokeh, code=bundled("standalone.js"), host=host, **words).encode()
    if len(content) > MAX_BYTES:
        raise ValueError(
            f"the file would be larger than the limit of {MAX_BYTES / 1e6:g} MB: give fewer amplitudes"
        )
    yield Progress(1, content)

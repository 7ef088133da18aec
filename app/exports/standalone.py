"""One HTML file that plays a run, or several with a slider between them, and makes no request."""

import base64
from collections.abc import Iterator, Sequence

from bokeh.resources import Resources

from solver import Problem
from solver.model import describe_data, describe_mesh
from solver.runs import frames_for

from ..answers.interior import WayInside
from ..answers.messages import AnswerPart, Wanted
from ..answers.packets import pack
from ..answers.question import Question
from ..answers.run import BoundaryCheck, Run
from ..answers.sky import Sky, Stars
from ..page import markup
from ..page.bundle import bundled
from ..plots.profile_plot import Plot
from ..server.jobs import Progress
from . import checked_title

MAX_BYTES, MOST_RUNS = 6_000_000, 24
_FRAMES_IN_ALL = 1400  # each is about 1.7 kB once packed, beside Bokeh's 1.3 MB


def _answer(question: Question) -> bytes:
    return b"".join([pack(AnswerPart(question.key, True)), *question.packets()])


def _document(packets: list[bytes], plots: Sequence[Plot], runs: int, **words: str) -> bytes:
    host = {
        "assets": markup.assets("exported.html", runs=runs, **words),
        "plots": [plot.card for plot in plots],
        "packet": base64.b64encode(b"".join(packets)).decode(),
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
    stride = 1 if len(values) <= 4 else 3 if len(values) <= 12 else 5
    data = describe_data(problem, without=("amplitude",) * (len(values) > 1))
    words = {"title": title or "Collapse Lab", "subject": f"{data}; {describe_mesh(problem)}"}
    for thinning in (1, 2, 4):  # intricate runs pack badly, and keep fewer frames
        packets = [_answer(Stars("sky"))]
        for index, each in enumerate([problem.replace(amplitude=amplitude) for amplitude in values]):
            yield Progress(index / len(values))
            questions = {
                "run": Run(each, max(count // thinning, 1), tuple(plots)),
                "interior": WayInside(each, stride * thinning),
                "sky": Sky(each, stride),
                "boundary": BoundaryCheck(each),
            }
            wanted = Wanted({role: asked.key for role, asked in questions.items()}, [], True, False, [])
            packets += [*map(_answer, questions.values()), pack(wanted)]
        if len(content := _document(packets, plots, len(values), **words)) <= MAX_BYTES:
            yield Progress(1, content)
            return
    raise ValueError(
        f"the file would be larger than the limit of {MAX_BYTES / 1e6:g} MB: give fewer amplitudes"
    )

"""One HTML file that plays a run, or several with a slider between them: the smallest site."""

from collections.abc import Iterator, Sequence

from collapse_lab.solver import Problem
from collapse_lab.solver.model import describe_data, describe_mesh
from collapse_lab.solver.runs import frames_for

from ..answers.filling import answered
from ..answers.interior import WayInside
from ..answers.moments import Moments
from ..answers.run import Run
from ..answers.sky import Sky, Stars
from ..plots.profile_plot import Plot
from ..plots.titles import checked_title
from ..server.jobs import Progress
from ..state.view import SKIES, View, shows_moment
from .site.contents import WITH_SKY, Contents, answer_file
from .site.document import document
from .site.opening import opening_link

MAX_BYTES, MOST_RUNS = 6_000_000, 24
_FRAMES_IN_ALL = 1400  # each is about 2 kB once packed, beside Bokeh's 1.3 MB
_PICTURES_IN_FRAMES = 22  # what a run's sky, interior and last instant weigh


def page(
    problem: Problem,
    amplitudes: Sequence[float] = (),
    title: str = "",
    plots: Sequence[Plot] = (),
    view: View | None = None,
) -> Iterator[Progress]:
    """Yield the progress, and last the file.

    Given the `view` on a screen, the file opens as that is: on this problem, with its pins and its pictures.
    """
    if view and amplitudes:
        amplitudes = [*amplitudes, problem.amplitude]
    title, values = checked_title(title), sorted(set(amplitudes)) or [problem.amplitude]
    if len(values) > MOST_RUNS:
        counted = ", with the one on the screen" if view else ""
        raise ValueError(f"amplitudes can be {MOST_RUNS} at most{counted}, not {len(values)}")
    pins = view.pins if view else ()
    share = _FRAMES_IN_ALL // (len(values) + len(pins)) - _PICTURES_IN_FRAMES
    count = min(frames_for(problem), share * 6 // (6 + 2 * len(plots)))
    stride = 1 if len(values) <= 4 else 3 if len(values) <= 12 else 5
    data = describe_data(problem, without=("amplitude",) * (len(values) > 1))
    problems = [problem.varied(amplitude=amplitude) for amplitude in values]
    if view:  # a file opens on its first problem
        problems.sort(key=lambda each: each != problem)
    opening = opening_link(view, without=("tab",)) if view else ""
    for thinning in (1, 2, 4):  # intricate runs pack badly, and keep fewer frames
        contents, files = Contents(title, f"{data}; {describe_mesh(problem)}", opening), dict[str, bytes]()
        frames = max(count // thinning, 1)
        for each in problems:
            run = Run(each, frames, tuple(plots))
            interior, sky = WayInside(each, stride * thinning), Sky(each, stride)
            more = {"moments": Moments(each, True, stride * thinning)} if view and shows_moment(view) else {}
            contents.add(
                each, WITH_SKY, problems[0], is_stop=True, run=run, interior=interior, sky=sky, **more
            )
        if view and view.disc in SKIES:
            contents.answers[f"stars of {view.disc}"] = Stars(view.disc)
        for pin in (pin for pin in pins if pin not in problems):
            contents.add(pin, is_stop=False, run=Run(pin, frames, tuple(plots)))
        for question in (questions := contents.questions()):
            yield Progress(len(files) / len(questions))
            files[question.key] = answer_file(*answered(question)[1:])
        if len(content := document(contents, files, plots)) <= MAX_BYTES:
            yield Progress(1, content)
            return
    raise ValueError(
        f"the file would be larger than the limit of {MAX_BYTES / 1e6:g} MB: give fewer amplitudes"
    )

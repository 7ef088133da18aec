"""One HTML file that plays a run, or several with a slider between them, and makes no request."""

import base64
import re
import zlib
from collections.abc import Iterator, Sequence

from bokeh.resources import Resources

from app.exports import Progress, checked_title, markup
from app.server.advice import cautions_html
from app.stream import frames
from app.stream.packets import pack
from solver import Problem, Recording, evolve
from solver.model import describe_data, describe_mesh
from solver.runs import problem_cautions, run_cautions
from solver.studies import boundary_effect_on_mass

MAX_BYTES, MOST_RUNS = 6_000_000, 24
_FRAMES_IN_ALL = 720  # each is about 5 kB once packed, beside Bokeh's 1.3 MB
_IMPORT = re.compile(r'from "\./(\w+)\.js"')


def _data_address(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def _modules(name: str, found: dict[str, str]) -> dict[str, str]:
    """A module and all that it imports, for an import map."""
    if name not in found:
        source = markup.sources()[f"js/{name}.js"]
        found[name] = _data_address("text/javascript", _IMPORT.sub(r'from "\1"', source).encode())
        for imported in _IMPORT.findall(source):
            _modules(imported, found)
    return found


def page(problem: Problem, amplitudes: Sequence[float] = (), title: str = "") -> Iterator[Progress]:
    title, problems = checked_title(title), sorted(set(amplitudes)) or [problem.amplitude]
    if len(problems) > MOST_RUNS:
        raise ValueError(f"amplitudes can be {MOST_RUNS} at most, not {len(problems)}")
    count, packets = min(frames.FRAMES, _FRAMES_IN_ALL // len(problems)), []
    for index, each in enumerate([problem.replace(amplitude=amplitude) for amplitude in problems]):
        recording = Recording()
        for snapshot in evolve(each, frames=count):
            recording.append(snapshot)
            yield Progress((index + snapshot.t / (each.t_end or 1)) / len(problems))
        outcome = frames.outcome(recording, complete=True)
        cautions = run_cautions(recording.snapshots[-1], recording.unresolved_from) + problem_cautions(each)
        cautions += boundary_effect_on_mass(each)
        outcome |= {"can_continue": False, "warnings": cautions_html(cautions, buttons=False)}
        packets.append(pack(frames.batch(recording.snapshots, each) | {"run": index, "outcome": outcome}))
    data = describe_data(problem, without=("amplitude",) * (len(problems) > 1))
    content = (
        markup.TEMPLATES.get_template("standalone.html")
        .render(
            title=title or "Collapse Lab",
            subject=f"{data}; {describe_mesh(problem)}",
            bokeh=Resources(mode="inline", components=["bokeh"]).js_raw,
            styles="\n".join(source for path, source in markup.sources().items() if path.endswith(".css")),
            icon=_data_address("image/svg+xml", (markup.STATIC / "icon.svg").read_bytes()),
            modules=_modules("standalone", {}),
            declarations=markup.declarations(),
            runs=len(problems),
            packet=base64.b64encode(zlib.compress(b"".join(packets))).decode(),
        )
        .encode()
    )
    if len(content) > MAX_BYTES:
        raise ValueError(
            f"the file would be larger than the limit of {MAX_BYTES / 1e6:g} MB: give fewer amplitudes"
        )
    yield Progress(1, content)

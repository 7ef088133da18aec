"""Every message between Python and the browser. tests/app/test_messages.py holds both sides to these."""

from dataclasses import dataclass, field
from typing import Any, dataclass_transform

from collapse_lab.solver.common import Array

Columns = dict[str, Array]  # each holds its frames one after another, and `points` says how long each is
Range = tuple[float, float]


@dataclass_transform()
class Message:
    def __init_subclass__(cls) -> None:
        dataclass(cls)


# The stream. A place is where a lab is shown, and a request is a batch of its orders.


class Header(Message):
    place: str
    first: int  # the number of the stream's first packet
    sent: int  # of this packet, or in a probe of the last
    is_probe: bool  # which has no content, and is never sent again
    obeyed: int  # the last request that has taken effect
    lacks: int  # a request whose orders never came, or 0
    awaits_report: bool  # some packets are not known to be read
    ask_again: bool  # more is on its way, but cannot come unasked


class Report(Message):
    place: str
    read: int  # the last packet before which none is missing
    missing: list[int]
    request: int  # that is not obeyed yet, or 0
    orders: list[dict[str, Any]]  # of that request, the first time and when Python lacks them
    is_ping: bool


class Kept(Message):
    keys: list[str]  # of the answers that are still needed


class AnswerPart(Message):
    key: str  # of the answer to which the following messages belong
    is_first: bool


# What answers hold.


class Remedy(Message):
    label: str
    name: str  # of a control, and what to set it to
    text: str


class ShownWarning(Message):
    kind: str
    sentence: str
    is_quiet: bool
    remedies: list[Remedy]


class About(Message):
    radius: float
    t_end: float
    cells: int
    seconds: float  # that it takes to play
    amplitude: float
    family: str  # the same for runs that differ only in amplitude
    has_threshold: bool  # whether one amplitude of that family parts dispersal from collapse
    symbol: str
    strength: str  # the name of what drives the run
    warnings: list[ShownWarning]  # about the problem, which say nothing of its outcome


class Outcome(Message):
    complete: bool
    name: str
    text: str
    unresolved_from: float | None
    warnings: list[ShownWarning]
    can_continue: bool
    charge_ratio: float | None  # |Q|/M of a charged field's black hole


class ExactInstant(Message):
    key: str
    scalars: dict[str, float | None]
    profiles: dict[str, Array]
    edges: Array


class FrameBatch(Message):
    about: About
    outcome: Outcome
    errors: dict[str, str]  # of the user's own plots
    scalars: dict[str, list[Any]]
    points: list[int]
    profiles: Columns
    rays: Array
    edge_counts: list[int]
    edges: Array
    last: ExactInstant | None = None  # of the whole run


class BoundaryEffect(Message):
    warnings: list[ShownWarning]


class Bracket(Message):
    digits: int
    threshold: float | None
    failure: str | None


class FigureDrawing(Message):
    figure: str
    layers: dict[str, Any]  # None empties one
    x: Range | None
    y: Range | None
    colours: Range | None
    labels: dict[str, str]
    palette: str | None
    ticks: dict[str, list[float]]
    map: str = ""  # the view of the map that it is for, if only one


class Colouring(Message):
    levels: Array
    bar: FigureDrawing


class PenroseDiagram(Message):
    tau: Array
    cones: Array
    last_cone: float
    event_horizon: float | None
    ends: Array
    top: float
    is_open: bool
    cauchy_end: float | None
    singular_from: float | None
    colourings: dict[str, Colouring]
    outline: FigureDrawing


class InteriorFrames(Message):
    birth: float
    end: float
    scalars: dict[str, list[float]]  # of each cone
    points: list[int]
    profiles: Columns


class Interior(Message):
    failure: str | None
    diagram: PenroseDiagram | None = None
    frames: InteriorFrames | None = None


class InteriorSummary(Message):
    text: str


class SkyFrames(Message):
    half_view: float
    trouble: str | None
    assumption: str  # about the time before t = 0, if that is not the usual one
    t: list[float]
    points: list[int]
    curves: Columns


class StarMap(Message):
    look: str
    jpeg: bytes
    colours: Array
    optics: dict[str, Any]
    stars: dict[str, Array]


class FigureSet(Message):
    tab: str
    declarations: list[dict[str, Any]]


class StudyReport(Message):
    tab: str
    subject: str
    warnings: list[ShownWarning]
    html: dict[str, str]  # by the name of its place in the tab
    placeholders: dict[str, str]  # by the name of the control
    trials: list[str]


class EchoFrames(Message):
    is_rival: bool
    x: Array
    sign: float
    delta: float
    frames: dict[str, Array]


class LessonStep(Message):
    lesson: str
    number: int
    html: str
    settings: dict[str, str]
    plot: str  # to bring into view


class CoverImage(Message):
    jpeg: bytes


class Lessons(Message):
    titles: dict[str, str]
    covers: dict[str, str]  # the keys of their pictures
    steps: list[LessonStep]
    complaints: list[str]


# One visitor's state. Each is sent when it has changed.


class ControlState(Message):
    name: str
    text: str = ""
    error: str = ""
    hidden: bool = False
    disabled: bool = False
    placeholder: str = ""
    span: tuple[float, float, float] | None = None
    options: dict[str, str] | None = None
    stops: list[float] | None = None  # the only values that a site has
    needs_solver: bool = False  # for any other value
    remedies: list[Remedy] = field(default_factory=list)  # for the change that the error refuses


class ProblemLink(Message):
    query: str
    fragment: str


class PinnedRun(Message):
    answer: str
    index: int
    parts: list[str]  # of its legend, which leaves out those that all pins share
    has_failed: bool
    label: str
    help: str


class Wanted(Message):
    """The keys of the answers that the main view shows."""

    answers: dict[str, str]  # "run", "preview", "interior", "summary", "sky", "boundary" and "bracket"
    pins: list[PinnedRun | None]
    is_current: bool  # whether they belong to the settings
    has_failed: bool
    warnings: list[ShownWarning]


class StudyStatus(Message):
    name: str
    answer: str | None  # which belongs to the settings
    progress: str
    is_busy: bool
    has_failed: bool
    warnings: list[ShownWarning]


class Task(Message):
    sentence: str
    share_done: float | None  # if that is known


class Waiting(Message):
    compiling: float | None  # how far that is, while it lasts
    export: float | None
    task: Task | None  # a file that is being saved or opened


# What happens once.


class Notice(Message):
    text: str
    remedies: list[Remedy] = field(default_factory=list)  # such as undoing what it tells of


class Cue(Message):
    t: float
    clock: str  # on which t is read
    playing: bool


class NextChunk(Message):
    name: str
    offset: int


class Download(Message):
    name: str
    content: bytes


# What stands in for Python on a site, in a single file and in a saved lab. Numbers are places in its lists.


class StoredProblem(Message):
    states: list[int]  # of its controls
    link: ProblemLink
    pin: PinnedRun
    answers: dict[str, str]  # by role, as in `Wanted`
    group: int  # within which sliders move
    is_stop: bool  # for the amplitude's slider


class StoredStudy(Message):
    tab: str
    answer: str
    view: dict[str, str]  # the lab's own settings
    problems: list[int]  # all those that it is the answer for


class Catalogue(Message):
    title: str
    subject: str
    states: list[ControlState]
    problems: list[StoredProblem]
    studies: list[StoredStudy]
    answers: dict[str, str]  # that belong to no problem, by role
    presets: dict[str, int]
    steps: dict[str, list[int]]  # by lesson and number: its problem, and then its pins
    choices: dict[str, list[str]]  # of the view's settings that have only a few
    opening: str  # the link that an address without parameters stands for
    source: str  # where to get the solver


class Failure(Message):
    """It ends a stored answer that could not be finished."""

    warnings: list[ShownWarning]


# The browser's orders.


class Order(Message):
    pass


class Set(Order):
    name: str
    text: str


class SetTime(Order):
    t: str  # where playback is paused, or nothing while it plays
    clock: str


class OpenLink(Order):
    link: str


class OpenStep(Order):
    lesson: str
    number: int


class AskCovers(Order):
    pass


class Pin(Order):
    pass


class Unpin(Order):
    index: int


class Continue(Order):
    pass


class CloseIn(Order):
    pass


class AskInstant(Order):
    key: str
    bondi_time: float
    low: float  # the radii in view
    high: float


class Upload(Order):
    name: str
    offset: int
    size: int
    chunk: str


class Save(Order):
    name: str
    t: float  # the time on the screen
    clock: str


class Export(Order):
    name: str  # or nothing, to cancel
    title: str
    amplitudes: str


class StudyOrder(Order):
    tab: str


class ToggleStudy(StudyOrder):
    starts: bool


class SaveTable(StudyOrder):
    name: str


class OpenTrial(StudyOrder):
    index: int


class Tap(StudyOrder):
    figure: str
    x: float
    y: float


class Resample(StudyOrder):
    low: float
    high: float

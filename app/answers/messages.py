"""Every message between Python and the browser. tests/app/test_messages.py holds both sides to these."""

from dataclasses import dataclass, field
from typing import Any, dataclass_transform

from collapse_lab.solver.common import Array

Columns = dict[str, Array]  # each holds its frames one after another, and `points` says how long each is
Range = tuple[float, float]


@dataclass_transform()
class Message:
    """Something that Python and the browser send each other. Each subclass is made a dataclass."""

    def __init_subclass__(cls) -> None:
        dataclass(cls)


# The stream. A place is where a lab is shown, and a request is a batch of its orders.


class Header(Message):
    """Opens each packet, and says where the stream stands."""

    place: str
    first: int  # the number of the stream's first packet
    sent: int  # of this packet, or in a probe of the last
    is_probe: bool  # which has no content, and is never sent again
    obeyed: int  # the last request that has taken effect
    lacks: int  # a request whose orders never came, or 0
    awaits_report: bool  # some packets are not known to be read
    ask_again: bool  # more is on its way, but cannot come unasked


class Report(Message):
    """Tells Python what the browser has read, and carries its orders."""

    place: str
    read: int  # the last packet before which none is missing
    missing: list[int]
    request: int  # that is not obeyed yet, or 0
    orders: list[dict[str, Any]]  # of that request, the first time and when Python lacks them
    is_ping: bool


class Kept(Message):
    """Lets the browser forget every answer that is not named."""

    keys: list[str]  # of the answers that are still needed


class AnswerPart(Message):
    """Says which answer the next messages belong to."""

    key: str  # of the answer to which the following messages belong
    is_first: bool


# What answers hold.


class Remedy(Message):
    """A button beside a warning, which changes one control."""

    label: str
    name: str  # of a control, and what to set it to
    text: str


class ShownWarning(Message):
    """A warning in the page's words, with its buttons."""

    kind: str
    sentence: str
    is_quiet: bool
    remedies: list[Remedy]


class About(Message):
    """What the browser needs to know of a run's problem."""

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
    field_mass: float
    potential: dict[str, Array] | None  # its curves, if there is one


class Outcome(Message):
    """How a run has turned out so far. Its `name` is the fate, and its `text` says that in words."""

    complete: bool
    name: str
    text: str
    unresolved_from: float | None
    warnings: list[ShownWarning]
    can_continue: bool
    charge_ratio: float | None  # |Q|/M of a charged field's black hole


class ExactInstant(Message):
    """One instant of a run, sampled finely from the solution itself."""

    key: str
    scalars: dict[str, float | None]
    profiles: dict[str, Array]
    edges: Array


class FrameBatch(Message):
    """The next frames of a run."""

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
    """Says how much the boundary has changed a run's result."""

    warnings: list[ShownWarning]


class Bracket(Message):
    """How far the search for the threshold has got, for the slider that closes in on it."""

    digits: int
    threshold: float | None
    failure: str | None


class FigureDrawing(Message):
    """The data, the ranges and the labels with which to fill one figure."""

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
    """One way to colour the Penrose diagram, with its colour bar."""

    levels: Array
    bar: FigureDrawing


class PenroseDiagram(Message):
    """The shape and the colours of a Penrose diagram."""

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
    """The frames that only the centre's clock reaches, from the horizon's `birth` to the `end`."""

    birth: float
    end: float
    scalars: dict[str, list[float]]  # of each cone
    points: list[int]
    profiles: Columns


class Interior(Message):
    """What was found inside the black hole, or why nothing was."""

    failure: str | None
    diagram: PenroseDiagram | None = None
    frames: InteriorFrames | None = None


class MomentFrames(Message):
    """A run's moments of time, which all have the same radii, or why there are none."""

    failure: str | None
    r: Array
    scalars: dict[str, list[Any]]
    profiles: dict[str, Array]  # each holds its frames one after another
    warnings: list[ShownWarning]


class ComparisonResult(Message):
    """The errors of the files that a visitor has uploaded, or why there are none."""

    rows: list[list[str]]  # a file's name, its error and its order
    verdict: str
    warnings: list[ShownWarning]
    drawing: FigureDrawing | None


class InteriorSummary(Message):
    """The caption of the Penrose diagram."""

    text: str


class SkyFrames(Message):
    """How the light is bent and shifted at the next few times."""

    half_view: float
    trouble: str | None
    assumption: str  # about the time before t = 0, if that is not the usual one
    t: list[float]
    points: list[int]
    curves: Columns


class StarMap(Message):
    """The unlensed sky, which the browser distorts."""

    look: str
    jpeg: bytes
    colours: Array
    optics: dict[str, Any]
    stars: dict[str, Array]


class FigureSet(Message):
    """The empty figures of a study's tab."""

    tab: str
    declarations: list[dict[str, Any]]


class StudyReport(Message):
    """The text of a study's tab."""

    tab: str
    subject: str
    warnings: list[ShownWarning]
    html: dict[str, str]  # by the name of its place in the tab
    placeholders: dict[str, str]  # by the name of the control
    trials: list[str]
    unused: list[str]  # the names of the tab's figures that these settings and results have no use for


class MethodFrames(Message):
    """The next frames of the Method tab, or the single one at which it is paused."""

    study: str  # the key of the answer that holds all the frames
    is_single: bool
    radius: float
    t_end: float
    stable_step: float
    t: list[float]
    tau: list[float]
    readouts: list[str]
    lengths: dict[str, list[int]]  # of each frame of a layer, which is named as "figure/layer"
    layers: dict[str, Any]


class EchoFrames(Message):
    """The frames of one echo of the critical solution."""

    is_rival: bool
    x: Array
    sign: float
    delta: float
    frames: dict[str, Array]


class LessonStep(Message):
    """One step of a lesson, with the settings that it makes."""

    lesson: str
    number: int
    html: str
    settings: dict[str, str]
    plot: str  # to bring into view


class CoverImage(Message):
    """A lesson's picture in the gallery."""

    jpeg: bytes


class Lessons(Message):
    """All the lessons, and what is wrong with the files that could not be read."""

    titles: dict[str, str]
    covers: dict[str, str]  # the keys of their pictures
    steps: list[LessonStep]
    complaints: list[str]


# One visitor's state. Each is sent when it has changed.


class ControlState(Message):
    """All that one control shows."""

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
    """The part of the address that describes the problem."""

    query: str
    fragment: str


class PinnedRun(Message):
    """A run that stays on the plots for comparison."""

    answer: str
    index: int
    parts: list[str]  # of its legend, which leaves out those that all pins share
    has_failed: bool
    label: str
    help: str


class Wanted(Message):
    """The keys of the answers that the main view shows."""

    answers: dict[
        str, str
    ]  # "run", "preview", "interior", "summary", "sky", "moments", "boundary" and "bracket"
    pins: list[PinnedRun | None]
    is_current: bool  # whether they belong to the settings
    has_failed: bool
    warnings: list[ShownWarning]
    failed: list[str]  # the roles whose answers have failed


class StudyStatus(Message):
    """How far a study has got."""

    name: str
    answer: str | None  # which belongs to the settings
    progress: str
    is_busy: bool
    has_failed: bool
    warnings: list[ShownWarning]


class Task(Message):
    """Some work on a file that the visitor is waiting for."""

    sentence: str
    share_done: float | None  # if that is known


class Waiting(Message):
    """The progress of all that the visitor is waiting for, apart from runs and studies."""

    compiling: float | None  # how far that is, while it lasts
    export: float | None
    task: Task | None  # a file that is being saved or opened


# What happens once.


class Notice(Message):
    """A sentence for the banner."""

    text: str
    remedies: list[Remedy] = field(default_factory=list)  # such as undoing what it tells of


class Cue(Message):
    """Tells the player where to go in the run that comes next."""

    t: float
    clock: str  # on which t is read
    playing: bool


class NextChunk(Message):
    """Asks the browser for more of a file that it is uploading."""

    name: str
    offset: int


class Download(Message):
    """A file for the browser to save."""

    name: str
    content: bytes


# What stands in for Python on a site, in a single file and in a saved lab. Numbers are places in its lists.


class StoredProblem(Message):
    """One problem of a site, with all that Python would say about it."""

    states: list[int]  # of its controls
    link: ProblemLink
    pin: PinnedRun
    answers: dict[str, str]  # by role, as in `Wanted`
    group: int  # within which sliders move
    is_stop: bool  # for the amplitude's slider


class StoredStudy(Message):
    """One study whose answer a site holds."""

    tab: str
    answer: str
    view: dict[str, str]  # the study's own settings
    problems: list[int]  # all those that it is the answer for


class Catalogue(Message):
    """The list of all that a site holds, from which the browser answers in Python's place."""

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
    """Ends a stored answer that could not be finished."""

    warnings: list[ShownWarning]


# The browser's orders.


class Order(Message):
    """Something that the browser asks Python to do."""

    pass


class Set(Order):
    """Gives one control a new text."""

    name: str
    text: str


class SetTime(Order):
    """Pauses playback at a time, or lets it play."""

    t: str  # where playback is paused, or nothing while it plays
    clock: str


class OpenLink(Order):
    """Replaces all the settings by those of an address."""

    link: str


class OpenStep(Order):
    """Goes to a step of a lesson."""

    lesson: str
    number: int


class AskCovers(Order):
    """Asks for the pictures of the lessons' gallery."""

    pass


class Pin(Order):
    """Pins the present run."""

    pass


class Unpin(Order):
    """Removes one pinned run."""

    index: int


class Continue(Order):
    """Carries the run on to twice its end time."""

    pass


class CloseIn(Order):
    """Asks for the threshold of the present data, so that a slider can close in on it."""

    pass


class AskInstant(Order):
    """Asks for an exact instant of the run, within a range of radii."""

    key: str
    bondi_time: float
    low: float  # the radii in view
    high: float


class Upload(Order):
    """Carries one chunk of a file."""

    name: str
    offset: int
    size: int
    chunk: str


class Save(Order):
    """Asks for the run or its numbers as a file."""

    name: str
    t: float  # the time on the screen
    clock: str


class Export(Order):
    """Asks for a file that plays, or for a video."""

    name: str  # or nothing, to cancel
    title: str
    amplitudes: str


class StudyOrder(Order):
    """An order that concerns the study of one tab."""

    tab: str


class ToggleStudy(StudyOrder):
    """Starts or stops a study."""

    starts: bool


class SaveTable(StudyOrder):
    """Asks for a study's results as a CSV file."""

    name: str


class OpenTrial(StudyOrder):
    """Opens one of a study's runs in the main view."""

    index: int


class Tap(StudyOrder):
    """Opens the run nearest to a point that was clicked in a study's figure."""

    figure: str
    x: float
    y: float


class Resample(StudyOrder):
    """Asks for a study's curves in finer detail, after a zoom."""

    low: float
    high: float

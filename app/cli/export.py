"""Write a run as one HTML file that plays, as a video, or as figures for print."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from collapse_lab.solver.common import split_list
from collapse_lab.solver.studies import boundary_effect_on_mass, sky_warnings

from . import output
from .problem_flags import (
    add_flag,
    add_problem_flags,
    idle,
    numbers,
    problem_from,
    study_problem_from,
    warnings_for,
)

_PAGES, _VIDEOS, _PRINTS = ("html", "htm"), ("mp4", "gif"), ("svg", "pdf")
_KINDS = {
    "amplitudes": _PAGES,
    "echoes": _VIDEOS,
    "sky": _VIDEOS,
    "shape": _VIDEOS,
    "figure": _PRINTS,
}  # that each flag is for


def add_flags(parser: ArgumentParser) -> None:
    add_problem_flags(parser)
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="The file to write: .html, .mp4, .gif, .svg or .pdf.")
    meaning = "Give an HTML file a slider between the runs at these amplitudes."
    add_flag(parser, "amplitudes", numbers, "A1,A2,...", meaning, default=())
    add("--echoes", action="store_true", help="Make the video a zoom into the critical solution.")
    add("--sky", action="store_true", help="Make the video show the lensed night sky.")
    add("--shape", action="store_true", help="Make the video show the shape of space.")
    meaning = "The height of a video of the sky or the shape, in pixels. The default is 720."
    add("--height", type=int, choices=(480, 720, 1080), help=meaning)
    meaning = "The figures of an SVG or PDF file. If you give an unknown name, the error lists them all."
    add("--figure", type=split_list, default=(), metavar="NAMES", help=meaning)
    add("--title", default="", help="A heading for the page, the video or the figures.")


def _print(flags: Namespace, kind: str) -> None:
    from ..exports.printing import STUDIES, sheet  # which brings HoloViews, slow to import

    is_study = any(name in STUDIES and not name.startswith("error_") for name in flags.figure)
    problem = study_problem_from(flags) if is_study else problem_from(flags)
    with output.working("Computing the figures"):
        content, warnings = sheet(problem, flags.figure, kind, flags.title)
    output.warn(*warnings_for(flags, problem, *warnings))
    output.write((flags.file, lambda: content))


def main(flags: Namespace) -> int:
    from ..exports import clip, shape, sky, standalone  # these bring Bokeh, which is slow to import
    from ..plots.titles import drawn_title

    kind = flags.file.suffix.lower().removeprefix(".")
    if kind not in (*_PAGES, *_VIDEOS, *_PRINTS):
        raise ValueError(f"cannot write {flags.file}: its name must end in .html, .mp4, .gif, .svg or .pdf")
    if wrong := [name for name, kinds in _KINDS.items() if getattr(flags, name) and kind not in kinds]:
        raise ValueError(f"--{wrong[0]} is for a file that ends in .{' or .'.join(_KINDS[wrong[0]])}")
    is_picture = flags.sky or flags.shape
    if flags.sky + flags.shape + flags.echoes > 1 or (flags.height and not is_picture):
        raise ValueError(
            "--sky is for a video without --echoes or --shape, and --height is for --sky or --shape"
        )
    output.check_outputs(flags)
    if kind not in _PAGES:  # a browser has fonts of its own
        output.warn(drawn_title(flags.title).warning)
    if kind in _PRINTS:
        _print(flags, kind)
        return 0
    problem = study_problem_from(flags) if flags.echoes else problem_from(flags)
    if is_picture:
        steps = (sky.clip_of_sky if flags.sky else shape.clip_of_shape)(
            problem, flags.title, kind, height=flags.height or 720
        )
    elif kind in _VIDEOS:
        steps = (clip.of_echoes if flags.echoes else clip.of_run)(problem, flags.title, kind)
    else:
        steps = standalone.page(problem, flags.amplitudes, flags.title)
    with output.working("Checking how much the boundary matters"):
        more = [] if flags.echoes else boundary_effect_on_mass(problem)
    more += idle(flags, "beside --amplitudes", "amplitude") if flags.amplitudes else []
    more += idle(flags, "on the sky, which has its own mesh", "degree", "cells", "adaptive") * flags.sky
    more += idle(flags, "on the shape, which has its own mesh", "degree", "cells", "adaptive") * flags.shape
    more += sky_warnings(problem) if flags.sky else []
    output.warn(*warnings_for(flags, problem, *more))
    with output.progress(total=1, bar_format="{percentage:3.0f}% |{bar}| {elapsed}<{remaining}") as bar:
        for step in steps:
            bar.update(step.done - bar.n)
    output.write((flags.file, lambda: step.content or b""))
    return 0

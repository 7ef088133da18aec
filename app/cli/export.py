"""Write a run as one HTML file that plays, or as a video."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from solver.files import write_atomically
from solver.studies import boundary_effect_on_mass

from . import output
from .problem_flags import (
    add_problem_flags,
    idle,
    numbers,
    problem_from,
    study_problem_from,
    typed,
    warnings_for,
)


def add_flags(parser: ArgumentParser) -> None:
    add_problem_flags(parser)
    parser.add_argument("file", type=Path, metavar="FILE", help="ending in .html, .mp4 or .gif")
    parser.add_argument(
        "--amplitudes",
        type=typed(numbers, "amplitudes"),
        default=(),
        metavar="A1,A2,...",
        help="several runs, with a slider between them; for HTML",
    )
    parser.add_argument(
        "--echoes", action="store_true", help="the zoom into the critical solution; for a video"
    )
    parser.add_argument("--sky", action="store_true", help="the lensed night sky; for a video")
    parser.add_argument(
        "--height", type=int, choices=(480, 720, 1080), help="of the sky's video, in pixels; default: 720"
    )
    parser.add_argument("--title", default="", help="a heading")


def main(flags: Namespace) -> int:
    # These bring Bokeh, which is slow to import.
    from ..exports import clip, sky, standalone, video

    kind = flags.file.suffix.lower().removeprefix(".")
    if kind not in ("html", "htm", *video.FORMATS):
        raise ValueError(f"cannot write {flags.file}: its name must end in .html, .mp4 or .gif")
    if flags.amplitudes if kind in video.FORMATS else flags.echoes:
        raise ValueError("--amplitudes is for an HTML file, and --echoes for a video")
    if (flags.sky and (flags.echoes or kind not in video.FORMATS)) or (flags.height and not flags.sky):
        raise ValueError("--sky is for a video without --echoes, and --height is for --sky")
    problem = study_problem_from(flags) if flags.echoes else problem_from(flags)
    output.check_outputs(flags)
    if flags.sky:
        steps = sky.clip_of_sky(problem, flags.title, kind, height=flags.height or 720)
    elif kind in video.FORMATS:
        steps = (clip.of_echoes if flags.echoes else clip.of_run)(problem, flags.title, kind)
    else:
        steps = standalone.page(problem, flags.amplitudes, flags.title)
    more = [] if flags.echoes else boundary_effect_on_mass(problem)
    more += idle(flags, "beside --amplitudes", "amplitude") if flags.amplitudes else []
    more += (
        idle(flags, "on the sky, which has its own mesh", "degree", "cells", "adaptive") if flags.sky else []
    )
    output.warn(*warnings_for(flags, problem, *more))
    with output.progress(total=1, bar_format="{percentage:3.0f}% |{bar}| {elapsed}<{remaining}") as bar:
        for step in steps:
            bar.update(step.done - bar.n)
    write_atomically(flags.file, step.content or b"")
    return 0

"""Fill the store before a lecture, so that the amplitude slider is instant for everyone."""

from argparse import ArgumentParser, Namespace

from collapse_lab.solver.model import PRESETS

from . import output


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    meaning = "The presets whose slider is filled, out of %(choices)s. The default is shell."
    add("--presets", nargs="+", choices=PRESETS, default=["shell"], metavar="NAME", help=meaning)
    add("--sky", action="store_true", help="Also store the lensed sky at each position of the slider.")
    add("--inside", action="store_true", help="Also store the Penrose diagram at each position.")


def main(flags: Namespace) -> int:
    from ..answers import filling  # which brings Bokeh, slow to import
    from ..answers.store import STORE

    questions = filling.for_a_lecture(flags.presets, sky=flags.sky, inside=flags.inside)
    # Reading an entry checks it, and removes it if it is damaged.
    missing = [question for question in questions if STORE.read(question.key) is None]
    with output.progress(iterable=filling.fill(missing), total=len(missing), unit=" answers") as bar:
        failures = [*filter(None, bar)]
    output.warn(*failures[:5])
    stored = sum(question.key in STORE for question in questions)
    if pushed_out := len(questions) - len(failures) - stored:
        output.warn(
            f"{pushed_out} answers did not fit: raise COLLAPSE_LAB_STORE_MB, here and for the server."
        )
    megabytes = sum(size for _, size, _ in STORE.entries()) / 1e6
    earlier = len(questions) - len(missing)
    print(f"{stored} of {len(questions)} answers are in {STORE.folder}, {earlier} of them from before.")
    print(f"It holds {megabytes:.0f} of {STORE.max_bytes / 1e6:g} MB.")
    return 0 if stored == len(questions) else 1

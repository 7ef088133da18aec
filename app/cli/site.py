"""Write the lab as static files, for any web host: sliders, studies and lessons, with no server."""

import re
from argparse import ArgumentParser, Namespace
from pathlib import Path

from collapse_lab.solver.model import PRESETS
from collapse_lab.solver.runs import warm_up

from . import output


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    meaning = "Where to write the site. The folder is made if need be, and other files in it are kept."
    add("folder", type=Path, metavar="FOLDER", help=meaning)
    meaning = "The presets to include, out of %(choices)s. The default is all of them."
    add("--presets", nargs="*", choices=PRESETS, default=[*PRESETS], metavar="NAME", help=meaning)
    meaning = "The lessons to include, named as in links. The default is all of them, with your own."
    add("--lessons", nargs="*", metavar="NAME", help=meaning)
    meaning = "The address of the git repository from which readers can install the solver."
    add("--source", default="", metavar="URL", help=meaning)


def main(flags: Namespace) -> int:
    from ..exports.site.folder import SiteFolder, check_folder  # which brings Bokeh, slow to import
    from ..exports.site.hosts import forecast
    from ..exports.site.plan import planned
    from ..page.reading import has_manual

    if flags.source and not re.fullmatch(r"https://[\w.@:/~+-]{1,300}", flags.source):
        raise ValueError(f"--source must be a repository's https address, not {flags.source!r:.60}")
    check_folder(flags.folder)
    if not flags.source:
        output.warn("Without --source, the site cannot tell its readers where to get the solver.")
    if not has_manual():
        output.warn("The manual has not been built, so the site has none. `make docs` builds it.")
    output.warn("Finding the thresholds that the sliders are to cross…")
    warm_up()
    contents = planned(flags.presets, flags.lessons)
    contents.source = flags.source
    site = SiteFolder(flags.folder, contents)
    output.warn(*forecast(len(contents.problems), site.count))
    with output.progress(
        iterable=site.build(),
        total=site.count,
        initial=site.count - len(site.missing),
        bar_format="{n} of {total} answers, the slowest first |{bar}| {elapsed}",
    ) as bar:
        failures = sum(answered.failure is not None for answered in bar)
    if failures:
        output.warn(
            f"{failures} answers end in a refusal or a failure, which the site shows as the server would."
        )
    print(f"{flags.folder / 'index.html'} has {len(contents.problems)} runs, in {site.nbytes / 1e6:.0f} MB.")
    print(f"Of its {site.count} answers, {site.count - len(site.missing)} were there from before.")
    print(f"To try it: python -m http.server --bind 127.0.0.1 --directory {flags.folder}")
    return 0

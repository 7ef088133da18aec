"""A field with a mass or a typed potential: its steps, its stars, its thresholds and its absorbing layer."""

import os
import random
import time

import numpy as np

from benchmarks.matter import seconds_per_step
from benchmarks.page import NOTHING_PREPARED, opened
from benchmarks.release import compare, probers
from collapse_lab import solver
from collapse_lab.solver.runs import paced_batches
from collapse_lab.solver.studies import boundary_effect_on_run
from tests.support.browser import chromium
from tests.support.server import serving

_TYPED = ("quartic", "solitonic", "axion", "f^3", "f^2.5")
_FORMULAS = (
    "{:.4f} * 10 f^4",
    "f^2 ((1 - (f/{:.4f})^2)^2 - 1) / 2",
    "0.09 (1 - cos(f/0.3)) - f^2/2 + {:.4f} f^6",
)
# Seconds from typing a potential until a test has come true.
_TYPE = """async ([text, isDone]) => {
    const began = performance.now() / 1000, box = part("[data-control=potential] input"), test = eval(isDone);
    box.value = text, box.dispatchEvent(new Event("change"));
    while (test()) await new Promise((go) => setTimeout(go, 1));
    return (await when(test)) - began;
}"""
_SHOWN = {
    "its star": ("", "() => shown().final === 'true'"),
    "its whole curve": ("&tab=map", "() => part('#tab-map .progress').textContent === 'Done.'"),
}


def steps() -> None:
    mesh = {"adaptive": False, "cells": 40, "t_end": 60}
    pulse = solver.preset("shell", field_mass=1, amplitude=5e-4, **mesh)
    for name, plain in (("real", pulse), ("complex", solver.preset("star", **mesh))):
        problems = [plain, *(plain.varied(potential=each, coupling=0.5) for each in _TYPED)]
        alone, *typed = np.min([[*map(seconds_per_step, problems)] for _ in range(9)], axis=0)
        ratios = ", ".join(f"{text} {each / alone:.2f}" for text, each in zip(_TYPED, typed, strict=True))
        print(f"A step of a {name} field, over one with a mass alone: {ratios}", flush=True)


def layers() -> None:
    for problem in (solver.preset("shell", field_mass=16, amplitude=5e-5), solver.preset("star")):
        seconds = []
        for _ in range(3):
            began, run = (
                time.perf_counter(),
                [each for batch in paced_batches(problem, 200) for each in batch],
            )
            ended = time.perf_counter()
            boundary_effect_on_run(run[-1], run)
            seconds.append((ended - began, time.perf_counter() - ended))
        own, check = np.min(seconds, axis=0)
        print(f"The layer's check over its run, for {problem.profile}: {check / own:.2f}", flush=True)


def thresholds() -> None:
    wide = solver.preset(formula="A exp(-r^2/25)", slice="areal", field_mass=1, radius=30, amplitude=0.2)
    pushed = {"vary": "perturbation", "between": (-0.02, 0.02)}
    for problem, options in ((solver.preset("star", amplitude=0.4), pushed), (wide, {})):
        *_, found = solver.find_threshold(solver.for_study(problem), **options)
        print(
            f"Type I to 8 digits, for {problem.profile}: {found.seconds:.1f} s, {found.runs} runs", flush=True
        )


def new_formulas() -> None:
    with chromium() as browser, serving() as server:
        for name, (view, is_done) in _SHOWN.items():
            with opened(browser, f"{server.url}?preset=star&potential=quartic{view}") as page:
                page.wait_for_function(f"part('#status') && ({is_done})()", timeout=120_000)
                page.wait_for_timeout(8000)
                seconds = []
                for formula in 3 * _FORMULAS:
                    seconds.append(page.evaluate(_TYPE, [formula.format(random.uniform(0.6, 0.9)), is_done]))
                    page.wait_for_timeout(2000)
            print(
                f"A new formula to {name}: {np.median(seconds):.2f} s, at most {max(seconds):.2f} s",
                flush=True,
            )


def main() -> None:
    os.environ |= NOTHING_PREPARED
    steps()
    layers()
    thresholds()
    with probers() as both:
        for changes in ({"field_mass": 1, "amplitude": 5e-4, "t_end": 300}, {"field_mass": 0.3}):
            compare(f"The shell with {changes}", both, 7, "run", "shell", changes)
    new_formulas()


if __name__ == "__main__":
    main()

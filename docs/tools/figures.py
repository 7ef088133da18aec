"""Draws the pictures of the primer and of the first lesson, from the lab's own runs.

They are kept in the repository, so run this only after a change to the lab's look or to the preset `shell`.
"""

import io
from pathlib import Path

import numpy as np
from matplotlib import rc_context
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure
from PIL import Image

import collapse_lab as cl
from collapse_lab.app.plots import look

ROOT = Path(__file__).parents[2]
_COLOURS_IN_PNG = 160  # every visitor of the lesson downloads its picture


def _save_png(figure: Figure, path: Path, dpi: int) -> None:
    figure.savefig(content := io.BytesIO(), format="png", dpi=dpi)
    path.parent.mkdir(exist_ok=True)
    Image.open(content).convert("RGB").quantize(_COLOURS_IN_PNG).save(path, optimize=True)


def two_fates() -> Figure:
    """Draw 2m/r over space and time, with ingoing light rays, for a weak shell and a strong one."""
    figure = Figure((3.9, 2.5), layout="constrained")
    both = figure.subplots(1, 2, sharey=True)
    for axes, amplitude, title in zip(
        both, (0.0015, 0.003), ("Weak: it escapes", "Strong: trapped"), strict=True
    ):
        snapshots = list(cl.evolve(cl.preset("shell", amplitude=amplitude, t_end=45), frames=180))
        t, r = [each.t for each in snapshots], np.linspace(0, 12, 240)
        axes.pcolormesh(r, t, [each.fields(r).compactness for each in snapshots], norm=PowerNorm(0.6, 0, 1))
        rays = np.array([each.rays for each in snapshots])[:, ::2]
        axes.plot(np.where(rays > 0, rays, np.nan), t, color="white", linewidth=0.6, alpha=0.7)
        axes.set(xlim=(0, 12), ylim=(0, 45), xlabel="radius", title=title)
    both[0].set_ylabel("far clock")
    return figure


def profiles() -> Figure:
    """Draw the field and the metric's two functions at three times of the shell's collapse."""
    figure = Figure((8, 2.7), layout="constrained")
    all_axes = figure.subplots(1, 3)
    for snapshot, colour in zip(cl.evolve(cl.preset("shell"), times=[0, 20, 60]), look.SERIES, strict=False):
        fields = snapshot.fields(np.linspace(0, 12, 4000))
        for axes, values in zip(all_axes, (fields.u_tilde, fields.g_tilde, fields.g), strict=True):
            axes.plot(fields.r, values, color=colour, label=f"t = {snapshot.t:g}")
    for axes, title in zip(all_axes, (r"$\tilde u$", r"$\tilde g$", "$g$"), strict=True):
        axes.set(xlim=(0, 12), xlabel="$r$", title=title)
    all_axes[0].legend(frameon=False)
    return figure


def cones() -> Figure:
    """Sketch a weak shell in flat space, with the outgoing light cones that are the lab's instants."""
    figure = Figure((3.6, 3.3), layout="constrained")
    axes = figure.subplots()
    for start in range(-6, 16, 2):
        axes.plot([0, 9], [start, start + 9], color=look.GREEN, linewidth=1, alpha=0.6)
    axes.plot([8, 0, 9], [-2, 6, 15], color=look.ORANGE, linewidth=6, solid_joinstyle="round")
    axes.axvline(9, color=look.BLUE, linewidth=3)
    words = {"ha": "center", "va": "center", "rotation_mode": "anchor", "transform_rotates_text": True}
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 1}
    axes.text(2.8, 2.2, "shell falls in", rotation=-45, bbox=backing, **words)
    axes.text(4, 11, "shell flies out", rotation=45, bbox=backing, **words)
    axes.text(6, 8, "one “now” of the lab", rotation=45, color="#00694d", bbox=backing, **words)
    axes.text(9.45, 7.5, "distant observer", rotation=90, color=look.BLUE, **words)
    axes.set(xlim=(0, 10), ylim=(0, 16), xticks=[], yticks=[])
    axes.set(xlabel="distance from the centre →", ylabel="time →")
    axes.spines[["top", "right"]].set_visible(False)
    return figure


if __name__ == "__main__":
    with rc_context({"font.size": 11, "axes.titlesize": 11, "svg.fonttype": "none", "svg.hashsalt": "lab"}):
        _save_png(two_fates(), ROOT / "app/lessons/two-fates.png", dpi=150)
        _save_png(profiles(), ROOT / "docs/figures/profiles.png", dpi=150)
        cones().savefig(ROOT / "app/lessons/cones.svg", metadata={"Date": None, "Creator": None})

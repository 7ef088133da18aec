"""What all figures share: their rendering, their tools, their card, and axes that hold still."""

import html
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
import panel as pn
from bokeh.models import (
    BoxZoomTool,
    ColumnDataSource,
    Legend,
    LegendItem,
    Line,
    PanTool,
    Range1d,
    ResetTool,
    SaveTool,
    WheelZoomTool,
)

from app.widgets import box, help_mark, markup

hv.Store.set_current_backend("bokeh")


class SteadyRange:
    """An axis that only grows to hold its data, and leaves a visitor's zoom alone."""

    def __init__(self, low: float = 0.0, high: float = 1.0, *, bounded: bool = False) -> None:
        self.model = Range1d(low, high, bounds=(low, high) if bounded else None)
        self._home, self._bounded = (low, high), bounded
        self._covered: tuple[float, float] | None = None

    @property
    def window(self) -> tuple[float, float]:
        low, high = self.model.start, self.model.end
        return (low, high) if low < high else self._home

    def fix(self, low: float, high: float, *, keep_zoom: bool = True) -> None:
        zoomed = keep_zoom and self.window != self._home
        self._home = (low, high)
        self.model.update(reset_start=low, reset_end=high, bounds=(low, high) if self._bounded else None)
        if not zoomed:
            self.unzoom()

    def unzoom(self) -> None:
        self.model.update(start=self._home[0], end=self._home[1])

    def forget(self) -> None:
        self._covered = None

    def cover(self, low: float, high: float, least_span: float = 1e-12) -> None:
        if self._covered:
            if self._covered[0] <= low and high <= self._covered[1]:
                return
            # Some headroom, so that growing data do not move the axis on every frame.
            spare = (self._covered[1] - self._covered[0]) / 10
            low = low - spare if low < self._covered[0] else self._covered[0]
            high = high + spare if high > self._covered[1] else self._covered[1]
        widening = max(least_span - (high - low), 0) / 2
        low, high = self._covered = float(low - widening), float(high + widening)
        self.fix(low - (high - low) / 14, high + (high - low) / 14)


class Plot:
    """A rendered HoloViews element. `main` is the renderer of that element; subclasses add others."""

    def __init__(
        self,
        element: Any,
        title: str,
        subtitle: str,
        help_text: str,
        *,
        x: SteadyRange | None = None,
        y: SteadyRange | None = None,
        border: int = 54,
    ) -> None:
        self.x, self.y = x or SteadyRange(), y or SteadyRange()
        bare = element.opts(responsive=True, default_tools=[], active_tools=[], show_grid=True, title="")
        figure = self.figure = hv.render(bare, backend="bokeh")
        figure.update(x_range=self.x.model, y_range=self.y.model, tags=[border], title=None, name=title)
        figure.output_backend = "canvas"  # WebGL is slower without a graphics card, and its lines are rougher
        self.main = figure.renderers[0]
        self.main.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None)

        pan, wheel = PanTool(), WheelZoomTool(maintain_focus=False)
        figure.tools = [pan, BoxZoomTool(), wheel, ResetTool(), SaveTool(filename="collapse-lab")]
        figure.update(toolbar_location="above", toolbar_inner=True)
        figure.toolbar.update(logo=None, autohide=True, active_drag=pan, active_scroll=wheel)
        self._heading = (
            f'<div class="title"><h2>{html.escape(title)} <span>{html.escape(subtitle)}</span></h2>'
            f"{help_mark(help_text)}</div>"
        )

    def add_line(self, x: str, y: str, source: Any = None, *, level: str = "glyph", **style: Any) -> Any:
        """Lighter than `figure.line`, which also makes glyphs for selections."""
        glyph = Line(x=x, y=y, **{f"line_{name}": value for name, value in style.items()})
        source = source or ColumnDataSource({x: [], y: []})
        return self.figure.add_glyph(
            source, glyph, level=level, selection_glyph=None, nonselection_glyph=None
        )

    def add_legend(self, items: dict[str, Any], location: str, place: str = "center", **options: Any) -> Any:
        entries = [LegendItem(label=label, renderers=[renderer]) for label, renderer in items.items()]
        legend = Legend(items=entries, location=location, **{"spacing": 0, **options})
        self.figure.add_layout(legend, place)
        return legend

    def card(self, width: str, *, beside: Any = None, below: Any = None) -> Any:
        """The figure under its heading; `width` is "third", "half" or "whole"."""
        heading = box("strip", markup(self._heading, "heading"), *([] if beside is None else [beside]))
        figure = pn.pane.Bokeh(self.figure, sizing_mode="stretch_both", margin=0)
        return box(f"card {width}", heading, figure, *([] if below is None else [below]))

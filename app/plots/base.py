"""What all figures share: their rendering, their tools, and their card."""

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
    ResetTool,
    SaveTool,
    WheelZoomTool,
)

from app.plots.ranges import SteadyRange
from app.widgets import box, help_mark, markup

hv.Store.set_current_backend("bokeh")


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

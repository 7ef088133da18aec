"""Axes that hold still."""

from typing import Any

from bokeh.models import Range1d

from app.channel import Frame


class SteadyRange:
    """An axis that only grows to hold its data, and leaves a visitor's zoom alone."""

    def __init__(self, low: float = 0.0, high: float = 1.0, *, bounded: bool = False) -> None:
        self.model = Range1d(low, high, bounds=(low, high) if bounded else None)
        self._home, self._bounded = (low, high), bounded
        self._ends = {"start": low, "end": high}
        self._covered: tuple[float, float] | None = None
        for end in self._ends:
            self.model.on_change(end, lambda attr, old, new: self._ends.update({attr: new}))

    @property
    def window(self) -> tuple[float, float]:
        low, high = self._ends.values()
        return (low, high) if low < high else self._home

    def _set(self, **properties: Any) -> None:
        self.model.update(**properties)

    def fix(self, low: float, high: float, *, keep_zoom: bool = True) -> None:
        zoomed = keep_zoom and self.window != self._home
        self._home = (low, high)
        self._set(reset_start=low, reset_end=high, bounds=(low, high) if self._bounded else None)
        if not zoomed:
            self.unzoom()

    def unzoom(self) -> None:
        self._ends = dict(zip(self._ends, self._home, strict=True))
        self._set(**self._ends)

    def draw(self, frame: Frame) -> None:
        """There is nothing to add to a frame: Bokeh has sent the changes."""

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


class LiveRange(SteadyRange):
    """Its changes travel with the next frame, rather than as a message each."""

    def __init__(self, low: float = 0.0, high: float = 1.0, *, bounded: bool = False) -> None:
        super().__init__(low, high, bounded=bounded)
        self._unsent: dict[str, Any] = {}

    def _set(self, **properties: Any) -> None:
        # In the order of the changes, as the browser clamps new ends to the bounds that it has so far.
        earlier = {name: value for name, value in self._unsent.items() if name not in properties}
        self._unsent = earlier | properties

    def draw(self, frame: Frame) -> None:
        if self._unsent:
            frame.set(self.model, **self._unsent)
            self._unsent = {}

"""What a search for a threshold has found."""

import math
from dataclasses import dataclass, field

from ...common.arrays import Array
from ...common.display import Displayed
from ...common.documented import public
from ...common.text import Lines, number, study_table
from ...model.cautioned import Cautioned
from ...model.warnings import LabWarning
from ..published import CHARGE_EXPONENT, DELTA, GAMMA
from ..trial import Trial
from ..variation import symbol_of, value_of
from .echoes import Echoes
from .scaling import Scaling


@dataclass(frozen=True)
class Threshold(Displayed, Cautioned):
    """What `find_threshold` knows so far. A result is None until it has been found.

    Attributes:
        vary: The setting that is varied.
        lower: A value of it at which the field does not collapse. It is the larger of the two if the field
            collapses for smaller values, as with negative amplitudes.
        upper: A value at which the field collapses.
        until: A massive field can collapse at any later time, so its threshold is that of a collapse by
            this Bondi time. It is None for a massless field.
        accuracy: A tighter tolerance moves the threshold by less than this share of `scale`.
        type: 1 if the black holes' mass stays finite at the threshold, and 2 if it goes to zero.
        mass_gap: For type 1, the mass of the lightest black hole.
        lifetime: For type 1, the centre's time at the collapse against the logarithm of the distance from
            the threshold. Its slope `gamma` is −1 over `growth_rate`.
        lingering: For type 1, τ and the central field ũ of a run just above the threshold, and of one below.
        scaling: The power law of the black holes' masses above the threshold.
        curvature: The power law of 1/√R below the threshold, where R is the peak curvature at the centre.
        charge: The power law of the black holes' charges, if they have any.
        echoes: The echoes of the run nearest to the threshold.
        failure: Why the study ended early, or None.
        search_trials: The runs that narrowed the bracket from `lower` to `upper`.
        accuracy_trials: The runs that measured `accuracy`.
        scaling_trials: The runs that `scaling` or `lifetime` was fitted to.
        curvature_trials: The runs that `curvature` was fitted to.
        seconds: How long the study has taken.
    """

    lower: float | None = None
    upper: float | None = None
    accuracy: float | None = None
    scaling: Scaling | None = None
    echoes: Echoes | None = field(default=None, repr=False)
    failure: str | None = None
    search_trials: tuple[Trial, ...] = field(default=(), repr=False)
    accuracy_trials: tuple[Trial, ...] = field(default=(), repr=False)
    scaling_trials: tuple[Trial, ...] = field(default=(), repr=False)
    seconds: float = 0.0
    curvature: Scaling | None = None
    curvature_trials: tuple[Trial, ...] = field(default=(), repr=False)
    charge: Scaling | None = None
    cautions: tuple[LabWarning, ...] = field(default=(), repr=False, compare=False)
    vary: str = "amplitude"
    until: float | None = None
    type: int | None = None
    mass_gap: float | None = None
    lifetime: Scaling | None = None
    lingering: tuple[Array, ...] = field(default=(), repr=False, compare=False)
    _first_width: float = field(default=0.0, repr=False)  # of a first bracket that holds 0

    @property
    @public
    def runs(self) -> int:
        """How many runs the study has made."""
        return len(
            self.search_trials + self.accuracy_trials + self.scaling_trials + self.curvature_trials
        ) + (self.echoes is not None)

    @property
    @public
    def value(self) -> float | None:
        """The best estimate of the threshold, which is halfway between `lower` and `upper`."""
        return None if self.lower is None or self.upper is None else (self.lower + self.upper) / 2

    @property
    @public
    def amplitude(self) -> float | None:
        """The same as `value` if the amplitude is varied, and otherwise None."""
        return self.value if self.vary == "amplitude" else None

    @property
    @public
    def scale(self) -> float:
        """What `width` and `accuracy` are shares of.

        It is the size of `upper`. If the first bracket held 0, it is that bracket's width instead, since the
        threshold may be 0 itself.
        """
        return self._first_width or abs(self.upper or self.lower or 1.0)

    @property
    @public
    def width(self) -> float | None:
        """The distance from `lower` to `upper`, as a share of `scale`."""
        return None if self.lower is None or self.upper is None else abs(self.upper - self.lower) / self.scale

    @property
    @public
    def growth_rate(self) -> float | None:
        """For type 1, the rate λ at which the field leaves its unstable star, on the centre's clock."""
        return -1 / self.lifetime.gamma if self.lifetime else None

    @property
    @public
    def growth_rate_uncertainty(self) -> float | None:
        """How far `growth_rate` may be off."""
        return self.lifetime.uncertainty / self.lifetime.gamma**2 if self.lifetime else None

    def moved(self, start: float, share: float) -> float:
        """Return the value that lies a share of `scale` from `start`. A positive share leads to collapse."""
        assert self.lower is not None and self.upper is not None
        return start + share * math.copysign(self.scale, self.upper - self.lower)

    def value_in(self, trial: Trial) -> float:
        """Return the value that the varied setting has in one of the runs."""
        return value_of(trial.problem, self.vary)

    def findings(self) -> Lines:
        """Return a label and a value for each thing found so far."""
        symbol = symbol_of(self.vary)
        ends = (("no collapse" if self.until else "disperses", self.lower), ("collapses", self.upper))
        found = [(f"{fate} at {symbol}", number(value)) for fate, value in ends if value is not None]
        if self.until:
            found.append(("collapse counts", f"until t = {self.until:g}"))
        whole = f"{self._first_width:.3g}" if self._first_width else f"{symbol}*"
        if self.width is not None:
            remark = " (enough for type I)" if self.type == 1 else ""
            found.append(("bracket's width", f"{self.width:.1e} of {whole}{remark}"))
        if self.accuracy is not None:
            found.append(("accuracy", f"{self.accuracy:.0e} of {whole} (by a tighter tolerance)"))
        if self.type and self.until:
            found.append(
                ("type", "I (no hole is lighter than a gap)" if self.type == 1 else "II (Choptuik's)")
            )
        if self.mass_gap:
            found.append(("mass gap", f"{self.mass_gap:.4g}"))
        if self.lifetime:
            rate = f"{self.growth_rate:.4g} ± {self.growth_rate_uncertainty:.1g}"
            found.append(("growth rate λ", f"{rate} (on the centre's clock)"))
        if law := self.scaling:
            found.append(("γ from masses", f"{law.gamma:.4f} ± {law.uncertainty:.4f} (published {GAMMA})"))
            found.append(("wiggle's period", f"{law.period:.2f}"))
        if law := self.charge:
            found.append(
                (
                    "charge's exponent",
                    f"{law.gamma:.3f} ± {law.uncertainty:.3f} (published {CHARGE_EXPONENT})",
                )
            )
        if law := self.curvature:
            found.append(("γ from curvature", f"{law.gamma:.4f} ± {law.uncertainty:.4f}"))
        if echoes := self.echoes:
            found.append(("Δ", f"{echoes.delta:.4f} ± {echoes.uncertainty:.4f} (published {DELTA})"))
        return found

    def __str__(self) -> str:
        return study_table(self.findings(), self.failure, self.seconds, f"{self.runs} runs")

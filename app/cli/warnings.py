"""Remedies in the command's terms."""

from collapse_lab.solver.model import LabWarning

_PHRASES = {
    "open": "use open space (--open)",
    "adaptive": "use --adaptive",
    "radius": "use a radius of {:g}",
    "degree": "use --degree {}",
    "tolerance": "use --tolerance {:g}",
    "t_end": "run for longer with --t-end",
    "amplitude": "use a smaller --amplitude",
    "momentum": "if that is wrong, use --momentum with -Pi, Pi/a or -Pi/a",
    "preset": "try --preset {}",
    "twist": "use --twist {}",
    "field_mass": "use --field-mass {}",
    "slice": "use --slice {}",
    "columns": "choose the radius and the field as in --columns 1,2",
    "field": "choose the convention with --field",
}


def worded(*warnings: LabWarning) -> list[str]:
    return [
        warning.worded(lambda remedy: _PHRASES[remedy.setting].format(remedy.value)) for warning in warnings
    ]

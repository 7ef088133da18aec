"""The sentence that tells each stage of a run, and what it suggests trying next.

In a suggestion, the browser replaces {strength} by the name of what drives the run: its amplitude or its
inflow.
"""

from collapse_lab.solver.runs import Stage

_WEAKER, _STRONGER = "Try a weaker {strength}.", "Try a stronger {strength}."
_EITHER = "Change the {strength}, and watch the fate."

STORY: dict[str, tuple[str, str]] = {
    Stage.FALLING: ("A spherical wave is falling inwards at the speed of light.", _EITHER),
    Stage.AT_CENTRE: ("The front of the wave has reached the centre. Can it get out again?", _EITHER),
    Stage.MOSTLY_ESCAPED: ("More than half of the mass has got out again, and is flying away.", _EITHER),
    Stage.DISPERSED: ("The wave has passed through the centre, and no black hole has formed.", _STRONGER),
    Stage.FOCUSED: ("The wave has focused into a tiny region at the centre.", _EITHER),
    Stage.NEARLY_TRAPPED: ("Gravity is now so strong that light can barely climb out.", _EITHER),
    Stage.TRAPPED: ("The field’s own gravity has trapped it, and a black hole is forming.", _WEAKER),
    Stage.MINOR_HOLE: ("Part of the field has become a black hole, and the rest is still outside.", _WEAKER),
    Stage.REFLECTED: ("The mirror has sent the wave back, and it is falling inwards again.", _EITHER),
    Stage.FED: ("A wave is coming in through the boundary, so the mass grows.", _EITHER),
    Stage.EMPTY: ("There is no wave here at this time, so space is empty and flat.", _EITHER),
    Stage.STAR: ("The field began as a star. Gravity pulls it in, and its pressure pushes out.", _EITHER),
    Stage.SLOW: ("This field has a mass, so it is slower than light. Can gravity hold it?", _EITHER),
    Stage.BOUND: ("The field is held together by its own gravity, like a star.", _STRONGER),
    Stage.UNRESOLVED: (
        "The mesh is too coarse from here on, so do not trust what you see.",
        "See the warning.",
    ),
    # Only the centre's clock reaches these two, so the browser knows them from the frames of the inside.
    "inside": ("The centre is now inside the black hole. No light from it will ever get out.", ""),
    "singular": ("The centre has met the singularity, where the curvature is infinite.", _WEAKER),
    # The moments of time have stages of their own, which answers/moments.py finds.
    "coming in": ("The wave is coming in, and space dips where its energy is.", _EITHER),
    "going out": ("The wave is moving outwards, and space flattens behind it.", _STRONGER),
    "curved": ("The field’s energy curves space, and slows the clocks inside it.", _EITHER),
    "flat": ("Hardly any of the wave is here now, so space is flat.", _EITHER),
    "lapse collapsed": ("Time has all but stopped inside, while space stretches into a funnel.", _WEAKER),
}

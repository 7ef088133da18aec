"""The page's studies, by the names of their tabs."""

from .convergence import Convergence
from .echoes import Echoes
from .far_away import FarAway
from .method import Method
from .parameter_map import ParameterMap
from .study import Study
from .threshold import ThresholdSearch
from .times import SeveralTimes

STUDIES: dict[str, type[Study]] = {
    study.name: study
    for study in (FarAway, SeveralTimes, Method, Convergence, ThresholdSearch, Echoes, ParameterMap)
}

"""Helmholtz-energy properties of n-tridecane and other fuels, for millions of states at once."""

from . import coolprop
from ._core import fluids, info, unit
from ._core import version as __version__
from ._fluid import Fluid
from ._mixture import Mixture
from ._propssi import PropsSI
from ._result import PHASES, STATUSES, Result

__all__ = [
    "PHASES",
    "STATUSES",
    "Fluid",
    "Mixture",
    "PropsSI",
    "Result",
    "__version__",
    "coolprop",
    "fluids",
    "info",
    "unit",
]

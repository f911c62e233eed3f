"""In place of `CoolProp.CoolProp`, or of `CoolProp`, for pure fluids. docs/coolprop.md lists what differs."""

import sys
from collections.abc import Callable
from typing import Any, NoReturn

from .._core import version as __version__
from . import constants as constants
from ._calls import PhaseSI as PhaseSI
from ._calls import Props1SI as Props1SI
from ._calls import PropsSI as PropsSI
from ._calls import PropsSImulti as PropsSImulti
from ._fluids import FluidsList as FluidsList
from ._fluids import extract_backend as extract_backend
from ._fluids import extract_fractions as extract_fractions
from ._fluids import get_aliases as get_aliases
from ._fluids import get_fluid_param_string as get_fluid_param_string
from ._fluids import set_reference_state as set_reference_state
from ._keys import SPELLINGS
from ._keys import generate_update_pair as generate_update_pair
from ._keys import get_parameter_index as get_parameter_index
from ._keys import get_parameter_information as get_parameter_information
from ._keys import get_phase_index as get_phase_index
from ._keys import is_trivial_parameter as is_trivial_parameter
from ._state import AbstractState as AbstractState
from ._state import GuessesStructure as GuessesStructure
from .constants import *  # noqa: F403

set_reference_stateS = set_reference_stateD = set_reference_state
PyGuessesStructure = GuessesStructure


def get_global_param_string(what: str) -> str:
    if what in ("FluidsList", "fluids_list", "fluidslist"):
        return ",".join(FluidsList())
    texts = {"version": __version__, "parameter_list": ",".join(SPELLINGS), "errstring": "", "warnstring": ""}
    if what not in texts:
        raise ValueError(f"helmflash does not have {what!r}")
    return texts[what]


def _lacking(what: str) -> Callable[..., NoReturn]:
    def refuse(*arguments: Any, **options: Any) -> NoReturn:
        raise ValueError(f"helmflash does not support {what}")

    return refuse


HAPropsSI = HAProps_Aux = cair_sat = _lacking("humid air")
apply_simple_mixing_rule = set_mixture_binary_pair_data = _lacking("mixtures")
add_fluids_as_JSON = _lacking("add_fluids_as_JSON; give a fluid file's path as the fluid's name")
set_config_bool = set_config_double = set_config_int = set_config_string = _lacking("CoolProp's configuration")


def __getattr__(name: str) -> NoReturn:
    raise AttributeError(f"helmflash.coolprop does not support {name!r}")


# CoolProp's submodules are this one again, whether a script imports them or reaches them by a dot.
CoolProp = HumidAirProp = sys.modules[__name__]
sys.modules[f"{__name__}.CoolProp"] = sys.modules[f"{__name__}.HumidAirProp"] = CoolProp

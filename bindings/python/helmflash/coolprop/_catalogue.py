"""What CoolProp 8.1 calls our built-in fluids, and the constants that it quotes for them."""

import functools
import json
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from .. import _core


class Entry(NamedTuple):
    """The field `names.coolprop` of a built-in fluid's file, which docs/fluid-files.md describes."""

    name: str
    CAS: str = ""
    formula: str = ""
    aliases: Sequence[str] = ()
    acentric: float | None = None  # Without one, it is computed.
    p_reducing: float | None = None
    h_formation: float = math.nan
    shifts: Sequence[float] = (0, 0)


@functools.cache
def entry_of(builtin: str) -> Entry:
    return Entry(**json.loads(_core.builtin_names_field(builtin))["coolprop"])


def as_in_coolprop(dodecane: dict[str, Any]) -> dict[str, Any]:
    """Our n-dodecane's file, with CoolProp's critical pressure and its older surface tension: that of Mulero,
    Cachadiña and Parra, J. Phys. Chem. Ref. Data 41 (2012) 043105."""
    dodecane["conductivity"]["critical"]["p_critical"] = entry_of("n-dodecane").p_reducing
    return dodecane | {"version": 2, "surface_tension": {"n": [0.0154, 0.048], "t": [4.18, 1.17], "Tc": 658.1}}

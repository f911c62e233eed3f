"""CoolProp's high-level call, on our own fluids and with fewer refusals."""

from collections.abc import Sequence
from typing import Any

from .coolprop._calls import general
from .coolprop._fluids import calls


def PropsSI(output: str | Sequence[str], *given: Any) -> Any:
    """PropsSI(output, name1, value1, name2, value2, fluid) or PropsSI(constant, fluid), as in CoolProp.

    `output` is a key such as "D", or a list of keys. `given` is the two inputs' keys and values, which may be arrays,
    and then the fluid's name. A single state with no answer raises ValueError; in an array it is infinity.
    """
    try:
        call = calls[output, given[0], given[2], given[4], True]
    except (LookupError, TypeError):
        call = None
    value = call.one(given[1], given[3]) if call and len(given) == 5 else None
    return general(output, given, True) if value is None else value

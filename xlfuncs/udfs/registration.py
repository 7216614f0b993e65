"""Telling xlwings about a function, for its UDF server and for its own "Import Functions"."""

import sys
from collections.abc import Callable
from typing import Any, TypeVar

from xlfuncs.functions.catalogue import FUNCTIONS
from xlfuncs.functions.declaration import Function

CATEGORY = "Queueing"
"""Where the Function Wizard lists the functions."""

AS_CELLS = {"ndim": "natural", "err_to_str": True}
"""How xlwings is to read an argument. By default a row and a column would arrive alike, and an
error cell as a blank."""

QUICK_SECONDS = 0.05
"""A delay that someone who is typing does not notice."""

Wrapper = TypeVar("Wrapper", bound=Callable[..., Any])


def argument_help(function: Function) -> dict[str, str]:
    """What the Function Wizard says of each argument, by its name."""
    helps = {arg.vba_name: arg.help for arg in function.args}
    if function.rest:
        helps[function.rest] = "The arguments of that function."
    return helps


def is_slow(function: Function) -> bool:
    """Whether a call can take too long to be repeated at each keystroke in the Function Wizard.

    A cost that depends on the arguments counts as slow. So does a function that takes any further
    arguments, since it passes them to another function.
    """
    costs = (function.cell_seconds, function.array_seconds)
    return bool(function.rest) or any(callable(cost) or cost > QUICK_SECONDS for cost in costs)


def udf(wrapper: Wrapper) -> Wrapper:
    """Register a wrapper under its entry in the catalogue.

    xlwings' decorators do nothing off Windows, so xlwings is not even loaded there.
    """
    wrapper.__doc__ = FUNCTIONS[wrapper.__name__].help  # what the Function Wizard shows
    return register(wrapper) if sys.platform == "win32" else wrapper


def register(wrapper: Wrapper) -> Wrapper:
    """Apply xlwings' decorators to a wrapper, with the help and options of its declaration."""
    import xlwings

    # xlwings would take each annotation for the name of a converter.
    annotations, wrapper.__annotations__ = wrapper.__annotations__, {}
    function = FUNCTIONS[wrapper.__name__]
    for name, text in argument_help(function).items():
        xlwings.arg(name, doc=text, **AS_CELLS)(wrapper)
    # Last, since `arg` resets these options.
    xlwings.func(category=CATEGORY, call_in_wizard=not is_slow(function))(wrapper)
    wrapper.__annotations__ = annotations
    return wrapper

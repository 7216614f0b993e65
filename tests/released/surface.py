"""The public surface as lines of text. A release may add lines, and may not lose any.

`python -m tests.released.surface` prints today's, to be added to surface.txt.
"""

import argparse
import dataclasses
import inspect

import xlfuncs
from xlfuncs import testing, udfs
from xlfuncs.books.templates import all_templates
from xlfuncs.cli import build_parser
from xlfuncs.functions.catalogue import FUNCTIONS
from xlfuncs.functions.manual import described

_ALL_CALLS = [
    *(("RENEGE_QUEUE", 0.5, 1, 2, servers, "wait", x) for servers in (1, 2) for x in (None, 1)),
    ("QUEUE_SIMULATE", 0.5, 1, 2, 1, "wait", 1, "fcfs", 20_000),
    ("QUEUE_SIMULATE", 0.5, 1, 2, 2, "wait", None, "fcfs", 20_000),
    ("PRIORITY_QUEUE", [0.5, 0.5], 1, 2, 2, "wait", 1, False, 20_000),
    ("RENEGE_QUEUE", 0.5, 1, 2, 2, "wait", 1, "auto", 3),
    ("QUEUE_SIMULATE", 0.5, 1, 2, 2, "wait", 1, "fcfs", 20_000, 1, 3),
    ("STATE_QUEUE", [0.5, 0.2], 1, 2, 2, 1),
    ("BURST_QUEUE", 9, 0, 1, "fixed(1)", 2, "wait", 1),
    ("DEADLINE_QUEUE", 0.5, 0.9),
    ("RETRIAL_QUEUE", *FUNCTIONS["RETRIAL_QUEUE"].example.args[1:]),
    ("RENOVATION_QUEUE", *FUNCTIONS["RENOVATION_QUEUE"].example.args[1:]),
]


def _parameters(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values(), 1):
        where = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else place
        yield f"{name} {where}: {parameter.replace(annotation=parameter.empty)}"


def _python():
    for module in (xlfuncs, udfs, testing):
        for name in module.__all__:
            thing, path = getattr(module, name), f"{module.__name__}.{name}"
            yield path
            if inspect.isfunction(thing):
                yield from _parameters(path, thing)
            elif inspect.isclass(thing):
                fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
                members = {*vars(thing), *(field.name for field in fields)}
                yield from (f"{path}.{member}" for member in sorted(members) if member[0] != "_")
                yield from (f"{path} is a {base.__name__}" for base in thing.__mro__[1:-1])


def _cells():
    for name, function in FUNCTIONS.items():
        yield from (f"{name} has the option {arg.name}" for arg in function.options)
        for arg in described(function):
            if arg.optional:
                yield f"{name} {arg.name} defaults to {arg.default!r}"
            yield from (f"{name} {arg.name} takes {n}" for n in getattr(arg.kind, "names", ()))
            headers = (*getattr(arg.kind, "columns", ()), *getattr(arg.kind, "families", ()))
            yield from (f"{name} {arg.name} has the column {header}" for header in headers)
        columns = function.rows.columns if function.rows and not function.rows.only else ()
        yield from (f"{name} column {place}: {c}" for place, c in enumerate(columns, 1))


def _tables():
    """A table that spills keeps its shape, so each is pinned whole, on one line."""
    for name, function in FUNCTIONS.items():
        if function.rows and not function.rows.only:
            yield f"{name} spills {', '.join(function.rows.columns)}"
    for name, *args in _ALL_CALLS:
        header, *rows = getattr(udfs, name)("all", *args)
        yield f"{name} all {args} spills {', '.join(header)} by {', '.join(r[0] for r in rows)}"
    for x in (None, 1):
        header, _ = udfs.QUEUE_OVER_TIME("all", 1, 0.5, 1, 2, 2, "wait", x)
        yield f"QUEUE_OVER_TIME all with x {x} spills {', '.join(header)}"
    tables = {"name": "q", "arrivals": 1, "service": 1, "patience": 2}, {"name": "q", "servers": 2}
    header, *rows = udfs.NETWORK_QUEUE("all", *tables, None, 1)
    yield f"NETWORK_QUEUE all spills {', '.join(header)} by {', '.join(r[1] for r in rows)}"
    header, *_ = udfs.NETWORK_OVER_TIME("all", *tables, {"length": 1})
    yield f"NETWORK_OVER_TIME all spills {', '.join(header)}"
    yield f"SHIFT_PLAN spills {', '.join(udfs.SHIFT_PLAN(1, 60, 1)[0])}"


def _commands():
    actions = build_parser()._actions
    (commands,) = (action for action in actions if isinstance(action, argparse._SubParsersAction))
    for command, parser in commands.choices.items():
        for action in parser._actions:
            for flag in action.option_strings or [action.metavar or action.dest]:
                yield f"xlfuncs {command} {flag} defaults to {action.default!r}"
                yield from (f"xlfuncs {command} {flag} {choice}" for choice in action.choices or ())
    yield from (f"xlfuncs new {name}" for name in all_templates())


def surface():
    return [*_python(), *_cells(), *_tables(), *_commands()]


if __name__ == "__main__":
    print(*surface(), sep="\n")

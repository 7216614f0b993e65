"""Calls of any function in the catalogue, drawn from the names and kinds of its arguments."""

import datetime as dt
from decimal import Decimal

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from xlfuncs import udfs
from xlfuncs.cells.values import ERROR_NUMBERS
from xlfuncs.functions.catalogue import FUNCTIONS


def quick(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


def between(low, high):
    """Spread over the magnitudes, in three digits."""
    return st.integers(0, 999).map(lambda i: float(f"{low * (high / low) ** (i / 999):.3g}"))


def laws(means, spreads):
    two = st.sampled_from(["gamma", "lognormal", "weibull"])
    return st.one_of(
        st.builds("fixed({})".format, means),
        st.builds(lambda f, m, cv: f"{f}({m},{m * cv})", two, means, spreads),
        st.builds(lambda m, cv: f"hyperexp({m},{m * (1 + cv)})", means, spreads),
        st.builds(lambda m: f"uniform({m / 2},{1.5 * m})", means),
        st.builds(
            lambda m, k: f"triangular({m / 2},{m * min(0.5 + k, 2)},{2 * m})", means, spreads
        ),
        st.builds(lambda m: f"table(0,1,{m},0.7,{m},0.4,{2 * m},0)", means),
    )


_EDGES = [0, -0.0, -1, 1, 0.5, 1 - 2**-53, 1 + 2**-52, 5e-324, 1e-308, 1.7e308, 10**400, 1e6, 2**53]
WILD_NUMBERS = st.sampled_from(_EDGES) | between(1e-9, 1e9) | between(1e-150, 1e150) | st.floats()
WILD_LAWS = laws(between(1e-9, 1e9) | between(1e-55, 1e55), between(1e-7, 2e3))
ANY_CELL = st.one_of(
    WILD_NUMBERS,
    WILD_LAWS,
    WILD_LAWS.map(lambda law: law[:-1] + ",never=0.3)"),
    st.text(max_size=12),
    st.sampled_from(
        [
            *(None, "", " ", True, False, "never", "all", "3:00", "80%", "1,200", "exp(", "nan"),
            *("#N/A", "#SPILL!", -2146826243, Decimal("1.5"), Decimal("NaN"), "9" * 400),
            *(dt.datetime(1899, 12, 30, 0, 3), dt.datetime(2027, 1, 1), "pmf(0.5,0,0.5)"),
        ]
    ),
)
ANY_CONTENT = ANY_CELL | st.lists(ANY_CELL, min_size=2, max_size=3).map(lambda c: [[x] for x in c])

_ORDINARY = {
    "load": between(0.05, 40),
    "servers": st.integers(1, 40),
    "limit": between(0.05, 50),
    "mean_service": between(0.2, 5),
    "phases": st.integers(1, 30),
    "cv": between(0.05, 2),
    "arrivals": between(0.05, 4),
    "arrival_rate": between(0.05, 0.8),
    "service": between(0.3, 2),
    "patience": between(0.2, 10),
    "x": st.integers(0, 4),
    "room": st.none() | st.integers(0, 12),
    "arrival_rates": st.lists(between(0.05, 4).map(lambda rate: [rate]), min_size=1, max_size=9),
    "sigma": between(0.05, 1),
    "q": between(0.01, 1),
    "customers": st.just(20_000),
    "lengths": between(0.2, 20),
    "start": st.sampled_from(["empty", "steady", "repeat", 3]),
    "window": st.just(0),
    "calls": between(0.5, 5000),
    "agents": between(0.5, 500),
    "options": st.sampled_from(
        [None, None, "room=3", "short_abandon=5; max_asa=9", "level=answered; concurrency=1.5"]
    ),
    "patience_seconds": between(10, 1000) | laws(between(10, 1000), between(0.3, 2)),
}


@st.composite
def ordinary_call(draw, name):
    """Arguments by name. Those that have no entry above keep their example or default."""
    function, call = FUNCTIONS[name], {}
    example = dict(zip((arg.name for arg in function.args), function.example.args, strict=False))
    for arg in function.args:
        if names := getattr(arg.kind, "names", None):
            call[arg.name] = draw(st.sampled_from([n for n in names if n != "all"]))
        elif arg.name == "patience":  # the other laws stay exponential, which is quick
            call[arg.name] = draw(_ORDINARY["patience"] | laws(between(0.2, 10), between(0.3, 2)))
        else:
            call[arg.name] = draw(_ORDINARY.get(arg.name, st.just(example.get(arg.name))))
    if call.get("measure") in ("wait_quantile", "time_quantile"):
        call["x"] = draw(st.sampled_from([0.5, 0.9, 0.99]))
    if name == "QUEUE_OVER_TIME":  # these two stay with their exact methods, which are quick
        call["patience"] = draw(_ORDINARY["patience"] | st.just("never"))
    if name == "BURST_QUEUE":
        limit = draw(_ORDINARY["patience"])
        call |= {"customers": draw(st.integers(0, 60)), "patience": f"fixed({limit})"}
        call["rule"] = "wait"
    if name == "RENEGE_QUEUE":
        call["method"] = "exact"  # its simulations are those of QUEUE_SIMULATE
    elif "rule" in call and "customers" not in call:
        call["rule"] = "wait"
    return call


def result_of(name, call):
    return getattr(udfs, name)(*call.values())


def is_error(result):
    return isinstance(result, str) and result in ERROR_NUMBERS


def is_exempt(name, rule, call):
    return any(e.rule == rule and e.where(call) for e in FUNCTIONS[name].exemptions)

"""Seeded sweeps over the whole stated domain of each native function, edges included.

`python -m tests.books.portable.sweeps COUNT [FUNCTION...]` prints the worst error of each.
"""

import sys

import numpy as np

from tests.books.portable.engine import BLANK, evaluate
from xlfuncs import udfs

TINY = 1e-290
"""Smaller values are compared as if they were this, since doubles run out of digits below it."""
SMALLEST = {"STAFF_RESULT": 1e-4}
"""The add-in's own service level is a difference, so a tiny one has lost its last digits."""


def _spread(rng, low, high):
    """Even on a log scale, and one time in eight an end of the range."""
    if rng.random() < 1 / 8:
        return float(rng.choice([low, high]))
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def _load(rng, servers, most):
    """At capacity, just off it, within a few standard deviations, or anywhere."""
    match rng.integers(5):
        case 0:
            load = servers * (1 + rng.choice([-1, 0, 1]) * _spread(rng, 1e-13, 1e-2))
        case 1:
            load = abs(servers + rng.uniform(-11, 11) * servers**0.5)
        case 2:
            load = servers * rng.uniform(0.3, 2)
        case 3:
            load = servers * _spread(rng, 1e-2, 100)
        case _:
            load = _spread(rng, 1e-12, most)
    return float(min(load, most))


def _limit(rng):
    return _spread(rng, 0.02, 50) if rng.random() < 0.6 else _spread(rng, 1e-15, 1e6)


def _system(rng):
    servers = _spread(rng, 1, 1e6 if rng.random() < 0.3 else 2000)
    servers = servers if rng.random() < 0.15 else float(round(servers))
    return _load(rng, servers, 1e9), servers


def _stable(rng):
    load, servers = _system(rng)
    return min(load, int(servers) ** 2 / load) * (1 - 1e-13), servers


def _limited(rng):
    return *_system(rng), _limit(rng)


def _one_server(rng):
    return _load(rng, 1, 500), _limit(rng)


def _erlang(rng):
    return _load(rng, 1, 500), float(round(_spread(rng, 1, 200))), _limit(rng)


def _cv(rng, most):
    return float(rng.uniform(0, 2)) if rng.random() < 0.7 else _spread(rng, 0.01, most)


def _buffer(rng):
    load = rng.choice([rng.uniform(0, 0.999), _spread(rng, 1e-12, 0.9), 1 - _spread(rng, 1e-3, 1)])
    return float(load), _cv(rng, 10), _spread(rng, 1e-15, 0.999)


def _interval(rng):
    def sometimes(value):
        return value if rng.random() < 0.5 else None

    minutes, handle = float(rng.choice([15, 30, 60])), _spread(rng, 5, 3000)
    load = _spread(rng, 1e-4, 99_999 if rng.random() < 0.2 else 2000)
    patience = max(handle * _spread(rng, 1e-3, 999_999 if rng.random() < 0.2 else 30), 1)
    return (
        load * 60 * minutes / handle,
        minutes,
        handle,
        1 - _spread(rng, 1e-6, 0.99) if rng.random() < 0.4 else rng.uniform(0.01, 0.99),
        float(rng.choice([0, 20, _spread(rng, 1, 3000), _spread(rng, 1, 1e9)])),
        sometimes(rng.uniform(0.2, 1)),
        sometimes(rng.uniform(0, 0.9)),
        patience if rng.random() < 0.7 else None,
        sometimes(_spread(rng, 1e-6, 0.9)),
    )


_TARGETED = (
    *("p_service", "p_loss", "p_blocked", "p_abandon", "p_wait", "service_level", "utilisation"),
    *("mean_wait", "mean_wait_served", "mean_queue"),
)
_OTHER_MEASURES = (
    *("mean_present", "mean_time", "throughput", "p_empty"),
    *("present_pmf", "busy_pmf", "wait_quantile"),
)


def _room_queue(rng, measures, most):
    """Mostly with a short line, since each state costs the engine a step."""
    measure, large = str(rng.choice(measures)), rng.random() < 0.1
    large &= measure != "wait_quantile"
    servers = float(round(_spread(rng, 1, most if large else 200)))
    servers += 0.3 * (rng.random() < 0.1 and servers < most)
    load, service = _load(rng, servers, 4 * servers), _spread(rng, 1e-3, 1e3)
    longest = (20_000 if large else 300) / max(load - servers, servers**0.5)
    patience = [_spread(rng, 1e-6, longest) * service, "never", 0][
        rng.choice(3, p=[0.6, 0.35, 0.05])
    ]
    room = float(round(_spread(rng, 0.4, 1e5 if large else 300)))
    near_capacity = patience == "never" and load > 0.9 * servers
    room = room if near_capacity or rng.random() < 0.5 else rng.choice([None, None, 1e9])
    x = service * _spread(rng, 1e-4, 100)
    if measure.endswith("_pmf"):
        x = float(round(load * rng.uniform(0, 1.5)))
    elif measure == "wait_quantile":
        x = float(rng.choice([0.5, 0.95, 0.9999]))
    return measure, load / service, service, patience, servers, None, x, None, room


def _fixed_limit(rng, most):
    """The report's own model, with the loss as small as it comes."""
    servers = float(round(_spread(rng, 1, most)))
    load, service = _load(rng, servers, 4 * servers), _spread(rng, 1e-3, 1e3)
    patience = f"fixed({service * _spread(rng, 1e-6, 0.999e6 if rng.random() < 0.3 else 30):.9e})"
    measure = str(rng.choice(["p_service", "p_loss", "p_abandon"]))
    rule = str(rng.choice(["wait", "hold"]))
    return measure, load / service, service, patience, servers, rule, None, None, None


def _queue(rng, measures=(*_TARGETED, *_OTHER_MEASURES), most=1e5):
    return _fixed_limit(rng, most) if rng.random() < 0.3 else _room_queue(rng, measures, most)


def _room_target(rng):
    measure, arrivals, service, patience, _, rule, x, _, room = _queue(rng, _TARGETED, 3000)
    target = rng.uniform(0.3, 0.999) if rng.random() < 0.5 else _spread(rng, 1e-9, 0.3)
    target = max(target, 0.05) if measure == "utilisation" else target
    if patience == "never" and room == 1e9:  # with one server too few, that many would wait
        room = None
    return measure, target, arrivals, service, patience, rule, x, room


def _roster(rng):
    calls, minutes, handle, _, answer, _, shrinkage, patience, _ = _interval(rng)
    load = min(calls * handle / (60 * minutes), 3000)
    agents = _load(rng, load, 1e4) * rng.choice([0, 1, 1, 1, 1.2, 1.5])
    patience = patience and max(min(patience, 3000 * handle / load), 1)
    columns = "service_level", "abandoned", "occupancy", "mean_wait_seconds", "asa_seconds"
    calls, column = load * 60 * minutes / handle, str(rng.choice(columns))
    return calls, minutes, handle, agents, answer, shrinkage, patience, None, column


DRAWS = {
    "ERLANG_LOSS": _system,
    "ERLANG_DELAY": _stable,
    "P_SERVICE_DET": _limited,
    "P_SERVICE_DETHOLD": _limited,
    "P_SERVICE_EXPWAIT": _limited,
    "P_SERVICE_EXPHOLD": _limited,
    "P_SERVICE_BOOTS": lambda rng: (*_stable(rng), _cv(rng, 100), _limit(rng)),
    "P_SERVICE_MEK1": _erlang,
    "P_SERVICE_MEK1HOLD": _erlang,
    "P_SERVICE_MD1": _one_server,
    "P_SERVICE_MD1HOLD": _one_server,
    "P_SERVICE_MD1AWARE": _one_server,
    "P_SERVICE_AWARE": _one_server,
    "P_SERVICE_TWOMOMENT": lambda rng: (_load(rng, 1, 500), _cv(rng, 10), _limit(rng)),
    "BUFFER_SIZE": _buffer,
    "AGENTS_NEEDED": _interval,
    "STAFF_RESULT": _roster,
    "RENEGE_QUEUE": _queue,
    "SERVERS_NEEDED": _room_target,
}


def _expected(name, draw):
    """Python's result, but for the one part of a domain that depends on the result."""
    result = getattr(udfs, name)(*draw)
    extrapolated = name == "BUFFER_SIZE" and draw[1] > 1 and isinstance(result, float)
    if extrapolated and result < udfs.BUFFER_SIZE(draw[0], 0, draw[2]) / 10:
        return "#NUM!"
    return result


def errors(name, count, path=BLANK):
    """For each draw, worst first: the relative error against Python, arguments and both results."""
    rng = np.random.default_rng(list(name.encode()))
    draws = [DRAWS[name](rng) for _ in range(count)]
    found = []
    for start in range(0, count, 250):  # IronCalc holds on to memory until it ends
        part = draws[start : start + 250]
        for draw, got in zip(part, evaluate([(name, d) for d in part], path), strict=True):
            true = _expected(name, draw)
            if isinstance(got, str) or isinstance(true, str):
                found.append((0.0 if got == true else np.inf, draw, got, true))
            else:
                found.append(
                    (abs(got - true) / max(true, SMALLEST.get(name, TINY)), draw, got, true)
                )
    return sorted(found, key=lambda entry: -entry[0])


if __name__ == "__main__":
    for name in sys.argv[2:] or DRAWS:
        results = errors(name, int(sys.argv[1]))
        refused = sum(isinstance(entry[3], str) for entry in results)
        print(f"{name:<20}{results[0][0]:.1e} at {results[0][1]}; {refused} refused", flush=True)

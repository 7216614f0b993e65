"""What can be asked of a queue: each measure, with its traits."""

from dataclasses import dataclass
from typing import Any, Literal

from xlfuncs.errors import DomainError, InputError

Unit = Literal["share", "time", "count", "rate"]


@dataclass(frozen=True)
class Measure:
    """One thing that can be asked of a queue."""

    meaning: str
    unit: Unit
    x: Unit | None = None
    """What `x` is, for a measure that needs one."""
    floor: bool = False
    """Whether more is better, so that a target for it is a floor."""
    one_server: bool = False
    """Whether only a queue with one server has it."""
    listed: Literal["always", "one server", "room", "never"] = "always"
    """When it is a row of "all". A released table keeps its shape, so new measures stay out."""
    diluted: bool = False
    """Whether blocked arrivals count as 0, so that in a full room more traffic lowers it."""

    def required_x(self, name: str, x: float | None) -> float:
        """The x that this measure needs, checked."""
        if x is None:
            wanted = {"time": "a time", "count": "a whole number", "share": "a share such as 0.99"}
            raise InputError(f"It is missing, but {name} needs {wanted[str(self.x)]} here.", "x")
        if self.x == "share" and x >= 1:
            raise DomainError(
                f"It is {x:g}, but {name} needs a share below 1: 0.99 for the 99th percentile.", "x"
            )
        if self.x != "count":
            return x
        if abs(x - round(x)) > 1e-15 * x:
            raise DomainError(f"It is {x:.15g}, but {name} needs a whole number.", "x")
        return float(round(x))

    def factor(self, time_unit: Any) -> Any:
        """What to multiply it by when every time in the queue is multiplied by `time_unit`."""
        return {"time": time_unit, "rate": 1 / time_unit}.get(self.unit, 1.0)


MEASURES = {
    "p_service": Measure("the share of arrivals served in full", "share", floor=True),
    "p_loss": Measure("the share of arrivals lost", "share"),
    "p_wait": Measure("the share of arrivals that find every server busy", "share"),
    "service_level": Measure(
        "the share of arrivals served after a wait of at most x", "share", x="time", floor=True
    ),
    "offered_wait_cdf": Measure(
        "the share of arrivals that would wait at most x if they stayed",
        "share",
        x="time",
        floor=True,
    ),
    "mean_wait": Measure("the mean time in the queue, over all arrivals", "time", diluted=True),
    "mean_wait_served": Measure("the mean wait of those served", "time"),
    "mean_offered_wait": Measure("the mean wait of an arrival that would never leave", "time"),
    "mean_queue": Measure("the mean number waiting", "count"),
    "utilisation": Measure("the busy share of server time", "share"),
    "p_empty": Measure(
        "the share of time with nobody present", "share", floor=True, listed="one server"
    ),
    "mean_workload": Measure(
        "the mean work left for a single server, over time",
        "time",
        one_server=True,
        listed="one server",
    ),
    "p_blocked": Measure("the share of arrivals that find no place", "share", listed="room"),
    "p_abandon": Measure(
        "the share of arrivals that join and are lost", "share", listed="room", diluted=True
    ),
    "mean_present": Measure("the mean number in the system (L)", "count", listed="never"),
    "mean_time": Measure(
        "the mean time in the system, over all arrivals (W)", "time", listed="never", diluted=True
    ),
    "throughput": Measure(
        "customers served in full, per unit of time", "rate", floor=True, listed="never"
    ),
    "present_pmf": Measure(
        "the share of time with exactly x present", "share", x="count", listed="never"
    ),
    "busy_pmf": Measure(
        "the share of time with exactly x servers busy", "share", x="count", listed="never"
    ),
    "wait_quantile": Measure(
        "the wait that the share x of those served do not exceed", "time", x="share", listed="never"
    ),
    "time_cdf": Measure(
        "the share of arrivals served in full and gone within x",
        "share",
        x="time",
        floor=True,
        listed="never",
    ),
    "time_quantile": Measure(
        "the time in the system that the share x of those served do not exceed",
        "time",
        x="share",
        listed="never",
    ),
}
"""In the order of the table "all"."""


def measures_of(servers: float, x: float | None, room: float | None = None) -> tuple[str, ...]:
    """The rows of the table "all" for such a queue, with or without an x."""
    shown = {"always": True, "one server": servers == 1, "room": room is not None, "never": False}
    return tuple(
        name
        for name, measure in MEASURES.items()
        if shown[measure.listed] and (x is not None or measure.x is None)
    )


def checked_x(measure: str, servers: float, x: float | None) -> float | None:
    """The x to use for one of the `MEASURES`. Refuses a measure that the queue does not have."""
    if measure not in MEASURES:
        raise InputError(f'"{measure}" is not one of {", ".join(MEASURES)}.', "measure")
    traits = MEASURES[measure]
    if traits.one_server and servers != 1:
        raise DomainError(
            f"The measure {measure} is for one server only. Try utilisation.", "servers"
        )
    return traits.required_x(measure, x) if traits.x else x

"""What a user asks of a staffing plan."""

from dataclasses import dataclass
from typing import Any

USUAL_SHIFTS = (8.0, 6.0, 4.0)
"""In hours."""


@dataclass(frozen=True)
class Terms:
    """What a plan must achieve, and how callers and agents behave. Times are in seconds."""

    target: float = 0.8
    answer: float = 20
    shrinkage: float = 0.0
    max_occupancy: float = 1.0
    max_abandon: float | None = None
    patience: float | str | None = None
    """Seconds, a law, or "never"."""
    is_fitted: bool = False
    """Whether the patience is a law that was fitted to a file."""
    level: str = "offered"
    max_asa: float | None = None
    forecast_error: float | None = None
    concurrency: float = 1.0
    room: float | None = None
    carry_over: bool | str = "auto"
    start: str = "empty"
    shifts: tuple[float, ...] = ()
    """The lengths of shift that may be used, in hours."""
    shifts_repeat: bool = False
    """Whether a shift may run from the plan's end into its start."""

    @property
    def options(self) -> dict[str, Any]:
        """The argument `options` of the staffing functions. None is an option's default."""
        names = ("level", "max_asa", "forecast_error", "concurrency", "room")
        return {name: getattr(self, name) for name in (*names, "carry_over", "start")}

"""What a user can say about a file. Each field is an option of `xlfuncs plan`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from zoneinfo import ZoneInfo


@dataclass(frozen=True)
class Options:
    columns: Mapping[str, str] = field(default_factory=dict)
    """Headers by role. A+B adds two, A-B subtracts, and "none" says that there is none."""
    answered: Sequence[str] = ()
    abandoned: Sequence[str] = ()
    ignore: Sequence[str] = ()
    where: Sequence[tuple[str, str]] = ()
    interval: int | None = None
    """Minutes."""
    short_abandon: float = 0.0
    date_order: str | None = None
    decimal: str | None = None
    unit: str | None = None
    handle_is: str | None = None
    sheet: str | None = None
    zone: ZoneInfo | None = None
    apart: bool = False
    """Whether each queue in the column of the role "queue" has its own agents."""

"""The intervals of a plan: their calls, their callers, and the terms of the contract."""

from dataclasses import dataclass, replace
from hashlib import sha256
from typing import Any

import numpy as np

from xlfuncs.queueing.laws import Law
from xlfuncs.queueing.numerics.arrays import Floats, Rows


@dataclass(frozen=True)
class Intervals:
    """Arrays have an entry for each interval. Times are seconds."""

    rate: Floats
    """First attempts a second."""
    handle: Floats
    answer: Floats
    """The longest wait that is in time."""
    redial: Floats
    patience: Floats | Law
    """Exponential means, or one law for all."""
    of_answered: bool = False
    """Whether the service level is a share of the calls answered, and not of those offered."""
    short_abandon: Floats | None = None
    """Hang-ups within this time do not count as offered."""
    room: Floats | None = None
    """Places on hold. None is unlimited."""
    forecast_error: Floats | None = None
    """The standard deviation of the true rate, as a share of `rate`."""
    with_asa: bool = False
    """Whether the mean wait of answered calls is wanted, which can take a slower method."""

    @property
    def load(self) -> Floats:
        """Offered traffic before redials, in erlangs."""
        return self.rate * self.handle

    @property
    def never(self) -> float:
        """The share of callers who never hang up."""
        return self.patience.never if isinstance(self.patience, Law) else 0.0

    def __getitem__(self, rows: Rows) -> "Intervals":
        fields = vars(self).items()
        picked: dict[str, Any] = {k: v[rows] for k, v in fields if isinstance(v, np.ndarray)}
        return replace(self, **picked)


def fingerprint(value: object) -> bytes:
    """A key that is the same for equal intervals, arrays and numbers, or sequences of them."""
    if isinstance(value, Intervals):
        value = list(vars(value).values())
    if isinstance(value, list | tuple):
        return sha256(b"".join(map(fingerprint, value))).digest()
    plain = value.tobytes() if isinstance(value, np.ndarray) else repr(value).encode()
    return sha256(plain).digest()

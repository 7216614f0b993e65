"""A computed value with an account of how good it is."""

from enum import Enum
from typing import NamedTuple


class Basis(Enum):
    """What a value rests on, which says how to read its error."""

    FORMULA = "formula"
    """Exact but for rounding or quadrature."""
    EQUATION = "equation"
    """An equation solved on a grid: slower, and good to fewer digits."""
    SIMULATION = "simulation"
    """The error is the half-width of a 95% interval."""
    BOUND = "bound"
    """A simulation that saw too few events. The error is a cautious bound on the value."""


class Estimate(NamedTuple):
    """One row of the measure "all"."""

    value: float
    error: float
    """Absolute."""
    method: str
    """Words for the user. Code goes by `basis`."""
    basis: Basis = Basis.FORMULA

    def times(self, factor: float) -> "Estimate":
        """The same estimate in another unit."""
        return self._replace(value=self.value * factor, error=self.error * factor)

    @property
    def accuracy(self) -> str:
        """The method and its error, in a sentence."""
        if self.basis is Basis.BOUND:
            return f"Method: {self.method}. The true value is below {self.error:.2g}."
        kind = "95% interval" if self.basis is Basis.SIMULATION else "estimated error"
        return f"Method: {self.method}. The {kind} is ±{self.error:.2g}."

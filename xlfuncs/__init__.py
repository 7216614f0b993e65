"""Queueing formulas for queues where customers give up.

Generated from the catalogue by `python -m tools.generate`. Do not edit.
"""

from typing import TYPE_CHECKING

from xlfuncs.errors import DomainError, InputError, QueueError, UnreachableError
from xlfuncs.version import VERSION

__version__ = VERSION

__all__ = [
    "DomainError",
    "InputError",
    "QueueError",
    "UnreachableError",
    "agents_needed",
    "buffer_size",
    "burst_queue",
    "deadline_queue",
    "erlang_delay",
    "erlang_loss",
    "fit_law",
    "fit_patience",
    "law_draws",
    "max_arrivals",
    "max_calls",
    "network_over_time",
    "network_queue",
    "network_servers",
    "p_service_aware",
    "p_service_boots",
    "p_service_det",
    "p_service_dethold",
    "p_service_exphold",
    "p_service_expwait",
    "p_service_md1",
    "p_service_md1aware",
    "p_service_md1hold",
    "p_service_mek1",
    "p_service_mek1hold",
    "p_service_twomoment",
    "priority_queue",
    "queue_explain",
    "queue_law",
    "queue_over_time",
    "queue_simulate",
    "queue_version",
    "renege_queue",
    "renovation_queue",
    "retrial_queue",
    "servers_needed",
    "shift_plan",
    "staff_plan",
    "staff_result",
    "state_queue",
    "time_needed",
]

if TYPE_CHECKING:
    from xlfuncs.api import (
        agents_needed,
        buffer_size,
        burst_queue,
        deadline_queue,
        erlang_delay,
        erlang_loss,
        fit_law,
        fit_patience,
        law_draws,
        max_arrivals,
        max_calls,
        network_over_time,
        network_queue,
        network_servers,
        p_service_aware,
        p_service_boots,
        p_service_det,
        p_service_dethold,
        p_service_exphold,
        p_service_expwait,
        p_service_md1,
        p_service_md1aware,
        p_service_md1hold,
        p_service_mek1,
        p_service_mek1hold,
        p_service_twomoment,
        priority_queue,
        queue_explain,
        queue_law,
        queue_over_time,
        queue_simulate,
        queue_version,
        renege_queue,
        renovation_queue,
        retrial_queue,
        servers_needed,
        shift_plan,
        staff_plan,
        staff_result,
        state_queue,
        time_needed,
    )
else:

    def __getattr__(name: str) -> object:
        """Load the functions on first use, so that the command starts before NumPy and SciPy."""
        if name != "api" and name not in __all__:
            raise AttributeError(f"module 'xlfuncs' has no attribute {name!r}")
        import xlfuncs.api as api

        globals().update({key: value for key, value in vars(api).items() if key in __all__})
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})

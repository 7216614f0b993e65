"""Ciw's run of one queue with lognormal service, and line-solver's loss for each of many."""

import json
import math
import sys
from functools import partial
from typing import Any

import ciw
import numpy as np
from line_solver.api.qsys.abandonment import qsys_mgisrgi_whitt

from benchmarks.harness import timed


def with_ciw(rate: float, sd: float, limit: float, servers: int, customers: int) -> list[float]:
    """The share lost, and the half-width of its 95% interval from 20 batches."""
    ciw.seed(1)
    variance = math.log(1 + sd**2)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(rate)],
        service_distributions=[ciw.dists.Lognormal(-variance / 2, math.sqrt(variance))],
        reneging_time_distributions=[ciw.dists.Deterministic(limit)],
        number_of_servers=[servers],
    )
    run = ciw.Simulation(network)
    run.simulate_until_max_customers(customers, method="Arrive")
    records = sorted(run.get_all_records(), key=lambda record: record.arrival_date)
    lost = [record.record_type == "renege" for record in records]
    batches = [batch.mean() for batch in np.array_split(lost, 21)[1:]]
    return [float(np.mean(batches)), float(2.09 * np.std(batches, ddof=1) / math.sqrt(20))]


def with_line(rate: float, servers: int, room: int | None, stays: list[float]) -> float:
    """Whitt's approximation. It reads patience at whole numbers of gaps, which `stays` gives."""
    patience = {"ccdf": lambda time: max(stays[round(time * rate)], 1e-300)}
    places = len(stays) - 1 if room is None else room
    found = qsys_mgisrgi_whitt(rate, 1.0, servers, places, patience)
    return 1 - (1 - found["probLoss"]) * found["probServed"]


if __name__ == "__main__":
    request: dict[str, Any] = json.load(sys.stdin)
    losses = [with_line(*queue) for queue in request["line-solver"]]
    print(json.dumps({"Ciw": timed(partial(with_ciw, *request["Ciw"])), "line-solver": losses}))

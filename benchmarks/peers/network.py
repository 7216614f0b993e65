"""A network in Ciw: each queue's share lost and mean wait, the visits, and the time taken."""

import json
import sys
import time
from typing import Any

import ciw


def with_ciw(queues: list[dict[str, Any]], length: float) -> dict[str, Any]:
    """Each queue has its own servers, gamma service of shape 2, and exponential patience."""
    ciw.seed(1)
    network = ciw.create_network(
        arrival_distributions=[
            ciw.dists.Exponential(q["arrivals"]) if q["arrivals"] else None for q in queues
        ],
        service_distributions=[ciw.dists.Gamma(2, q["service"] / 2) for q in queues],
        reneging_time_distributions=[ciw.dists.Exponential(1 / q["patience"]) for q in queues],
        number_of_servers=[q["servers"] for q in queues],
        routing=[[float(q["next"].get(to["name"], 0)) for to in queues] for q in queues],
    )
    start = time.process_time()
    run = ciw.Simulation(network)
    run.simulate_until_max_time(length)
    seconds, records = time.process_time() - start, run.get_all_records()
    by_queue = [[r for r in records if r.node == node] for node in range(1, len(queues) + 1)]
    return {
        "seconds": seconds,
        "visits": len(records),
        "p_loss": [sum(r.record_type == "renege" for r in rs) / len(rs) for rs in by_queue],
        "mean_wait": [sum(r.waiting_time for r in rs) / len(rs) for rs in by_queue],
        "throughput": [sum(r.record_type == "service" for r in rs) / length for rs in by_queue],
    }


if __name__ == "__main__":
    print(json.dumps(with_ciw(*json.load(sys.stdin))))

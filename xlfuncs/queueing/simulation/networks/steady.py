"""The steady state of a network, from one long run."""

import math
from dataclasses import replace

import numpy as np

from xlfuncs.errors import DomainError
from xlfuncs.queueing.laws import NEVER
from xlfuncs.queueing.laws.flows import in_use, mean_rates, most_servers, rough_visits, work_of
from xlfuncs.queueing.laws.network import Network, Station, place_in_table
from xlfuncs.queueing.numerics.arrays import Floats
from xlfuncs.queueing.simulation import sums as col
from xlfuncs.queueing.simulation.core.engine import Endless, Engine, Options, Timeline
from xlfuncs.queueing.simulation.core.state import Feed, Stretch, Tallies
from xlfuncs.queueing.simulation.estimates import (
    DRIFTING,
    NotSettled,
    in_batches,
    memory_of,
    past_warm_up,
)
from xlfuncs.queueing.simulation.networks.readings import Readings
from xlfuncs.queueing.simulation.networks.watch import MOST_PRESENT, Watch
from xlfuncs.queueing.simulation.source import Source, common_step
from xlfuncs.queueing.simulation.system import ROWS, join_rows

FEWEST_VISITS, MOST_VISITS = 2**14, 2**25
_DOUBLINGS = 24
_STEPS_PER_VISIT = 6
"""Further steps, as for repeated attempts, count towards the length of a run as visits do."""
_WATCHED = [col.ARRIVALS, col.LOST, col.WAITED, col.LINE_TIME]
_OUTAGE, _RECOVERY = 2**17, 2**22
"""The most visits in the outage that tests for a collapse, and in the recovery from it."""


def in_run_unit(network: Network) -> tuple[Network, float]:
    """The queues in a unit that makes their fixed times whole numbers, if gaps are fixed."""
    if not any(queue.arrivals.jumps for queue in network.queues):
        return network, 1.0
    unit = common_step([law for queue in network.queues for law in queue.laws]) or 1.0
    return replace(network, queues=tuple(q.scaled(1 / unit) for q in network.queues)), unit


def visit_rate(network: Network, outside: Floats) -> float:
    """A guess at all the visits in a unit of time, with those of the backlogs."""
    jobs = [q.backlog * most_servers(network, q) / work_of(q) for q in network.queues]
    return float(rough_visits(network, outside + jobs).sum())


def runaway(network: Network, engine: Engine) -> NotSettled:
    """The refusal of a run that has outgrown its memory or its steps."""
    lengths = [line.length for line in engine.state.queues]
    queue = network.queues[int(np.argmax(lengths))]
    if max(lengths) > MOST_PRESENT / 4:
        words = f"Its line passed {MOST_PRESENT // 4:,}, and keeps growing."
        return _unsettled(queue, f"{words} Add servers, lower the load, or give it a room.")
    return NotSettled(
        f"The simulation passed its limit of {MOST_PRESENT:,} customers present, or they kept"
        " coming back without end. Add servers, or limit the visits or the attempts.",
        "queues",
    )


def _unsettled(queue: Station, reason: str) -> NotSettled:
    return NotSettled(place_in_table(queue.row, queue.name, "pools") + reason, "queues")


class _Run:
    """An engine with the customers that come to it."""

    def __init__(self, network: Network, timeline: Timeline, options: Options, seed: int) -> None:
        self.engine = Engine(network, timeline, options, seed)
        self._entries = np.array(network.entries)
        entered = [network.queues[place] for place in self._entries]
        classes = [queue.alone(queue.arrivals, servers=1) for queue in entered]
        self._source = Source(classes, seed) if classes else None
        self.steps = 0

    def until(self, time: float, tallies: Tallies, most_steps: float) -> None:
        blocks = self._source.before(time) if self._source else ()
        for times, services, patiences, classes in blocks:
            feed = Feed(times, services, patiences, self._entries[classes], until=float(times[-1]))
            self.steps += self.engine.run(feed, tallies, most_steps - self.steps)
        nobody = Feed(np.zeros(0), np.zeros(0), np.zeros(0), until=time)
        self.steps += self.engine.run(nobody, tallies, most_steps - self.steps)


class SteadyRun:
    """A run that can be lengthened. Its memory stays the same, as its rows are joined in pairs."""

    def __init__(self, network: Network, watch: Watch, seed: int) -> None:
        self._given, self._watch, self._seed = network, watch, seed
        self._network, self._unit = network, _ = in_run_unit(network)
        self._rate = visit_rate(network, mean_rates(network))
        # A row must outlast the services under way, or its neighbours would not be independent.
        memory = max(_memory(network.queues[place]) for place in in_use(network))
        if ROWS * memory * self._rate > MOST_VISITS:
            raise DomainError(
                f"This network would not settle within the limit of {MOST_VISITS:,} visits: its"
                " longest services or delays span too many arrivals.",
                "queues",
            )
        self._row = max(FEWEST_VISITS / ROWS / self._rate, memory)
        later = [(k, row) for k in range(1, _DOUBLINGS) for row in range(ROWS // 2, ROWS)]
        rows = [*((0, row) for row in range(ROWS)), *later]
        stretches = [Stretch((row + 1) * self._row * 2**k, row) for k, row in rows]
        servers = [pool.servers for pool in network.pools]
        self._rosters = np.array([servers, [0] * len(servers)])  # the second is for an outage
        timeline = Timeline([*stretches, Stretch(math.inf, 0)], self._rosters)
        options = Options(
            waits_histograms=dict(watch.waits),
            totals_histograms=dict(watch.totals),
            most_present=MOST_PRESENT,
        )
        self._run, self._started = _Run(network, timeline, options, seed), False
        histograms, bins = watch.shape
        self._tallies = Tallies(
            sums=np.zeros((max(len(network.queues), len(network.pools)), ROWS, col.COLUMNS)),
            marks=np.array(watch.marks) / self._unit,
            histograms=np.zeros((histograms, ROWS, bins)),
        )

    @property
    def visits(self) -> float:
        """The length of the run so far."""
        return max(self._tallies.sums[..., col.ARRIVALS].sum(), self._run.steps / _STEPS_PER_VISIT)

    def readings(self, visits: float) -> Readings:
        """Runs on until it has made about so many visits in all."""
        sums, histograms = self._tallies.sums, self._tallies.histograms
        while self.visits < 0.7 * visits:
            if self._started:
                join_rows(sums, histograms)
                self._run.engine.halve_rows()
                self._row *= 2
            self._started = True
            most_steps = _STEPS_PER_VISIT * min(64 * visits, 2 * MOST_VISITS)
            try:
                self._run.until(ROWS * self._row, self._tallies, most_steps)
            except Endless:
                raise runaway(self._given, self._run.engine) from None
        rows, unsettled = self._counted_rows()
        counted, kept = (in_batches(t, rows).swapaxes(0, 1)[:, :, None] for t in (sums, histograms))
        method = f"simulation of {counted[..., col.ARRIVALS].sum():,.0f} visits"
        kept = kept.astype(np.float32)
        return Readings(self._given, self._watch, counted, kept, self._unit, method, 0, unsettled)

    def _counted_rows(self) -> tuple[slice, NotSettled | None]:
        sums, queues = self._tallies.sums, self._given.queues
        series = sums[: len(queues), :, _WATCHED].swapaxes(1, 2)
        rows, drifts = past_warm_up(series, np.ones(ROWS))
        totals = sums[: len(queues), rows].sum(axis=1).T
        inside = totals[col.ARRIVALS] - totals[col.SERVED] - totals[col.LOST]
        stuck = inside / (1e-4 * totals[col.ARRIVALS] + 1)
        faults = np.maximum(drifts.max(axis=1) / DRIFTING, stuck)
        if faults.max() < 1:
            return rows, None
        return rows, _unsettled(
            queues[int(faults.argmax())],
            f"It had not settled after {self.visits:,.0f} visits, so the network has no steady"
            " state or is close to having none. Add servers, or use NETWORK_OVER_TIME.",
        )

    def require_recovery(self) -> None:
        """Refuses a network that does not come back to this run's state after an outage.

        Where losses make work, a run from empty can sit in a good state that is not the only one.
        """
        network, sums = self._network, self._tallies.sums
        if not any(queue.if_lost for queue in network.queues):
            return
        usual = sums[:, self._counted_rows()[0]][..., _WATCHED]
        slack = np.array([5, 5, math.inf, 5 * self._row])
        worst = 2 * usual.max(axis=1) - usual.mean(axis=1) + slack
        outage = min(20 * max(map(_span, network.queues)), _OUTAGE / self._rate)
        timeline = Timeline([Stretch(outage, 0, period=1), Stretch(math.inf, 0)], self._rosters)
        run = _Run(network, timeline, Options(most_present=MOST_PRESENT), self._seed)
        tallies = Tallies(np.zeros((len(sums), 1, col.COLUMNS)))
        try:
            for row in range(10**6):
                tallies.sums[:] = 0.0
                run.until(outage + row * self._row, tallies, _STEPS_PER_VISIT * _RECOVERY)
                if not row:
                    piled_up = run.engine.clock.unused
                elif (tallies.sums[:, 0, _WATCHED] <= worst).all():
                    return
                elif run.engine.clock.unused > 4 * piled_up + 10_000:
                    break
        except Endless:
            pass
        retried = (place for place, queue in enumerate(network.queues) if queue.if_lost)
        queue = network.queues[max(retried, key=lambda place: tallies.sums[place, 0, col.LOST])]
        raise NotSettled(
            place_in_table(queue.row, queue.name, "if_lost")
            + "The network can collapse, so it has no steady state to rely on. After a short"
            " outage, those who are lost and try again kept it overloaded. Give it a smaller room,"
            " fewer visits or more servers. NETWORK_OVER_TIME shows what a spike does.",
            "queues",
        )


def _span(queue: Station) -> float:
    """Roughly how long a visit lasts when nobody serves the line."""
    patience = queue.patience.finite.mean if queue.patience and queue.never_leave < 1 else 0.0
    return queue.delay.mean + patience + queue.service.mean


def _memory(queue: Station) -> float:
    """The mean length of the service, or of the delay, that a random moment falls in."""
    patience = queue.patience or NEVER
    cut = patience.support[1] if queue.rule == "hold" and not patience.never else math.inf
    delay = memory_of(queue.delay) if queue.delay.mean else 0.0
    return max(min(memory_of(queue.service), cut), delay)

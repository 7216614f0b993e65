"""Sets the event core up for a network, and feeds it customers."""

import math
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from xlfuncs.queueing.laws import Law
from xlfuncs.queueing.laws.network import NO_DELAY, Network, Routes
from xlfuncs.queueing.numerics import compiler
from xlfuncs.queueing.numerics.arrays import Ints
from xlfuncs.queueing.numerics.compiler import extended, records, runnable
from xlfuncs.queueing.simulation.core import events
from xlfuncs.queueing.simulation.core.chance import mixed, quantile_tables
from xlfuncs.queueing.simulation.core.state import (
    NONE,
    ORDERS,
    RULES,
    Clock,
    Count,
    Feed,
    Line,
    Route,
    Slot,
    State,
    Stretch,
    Tallies,
    Team,
    Visit,
)

_FIRST_SPACE = 512
_NO_ROW = -2


class Endless(Exception):
    """The run took more steps or more memory than it was allowed."""


class Timeline:
    """The stretches of a run, with the rosters that they name. The last stretch has no end."""

    def __init__(self, stretches: Sequence[Stretch], rosters: Ints, *, small: bool = False) -> None:
        self.compiled = not small and compiler.is_compiled()
        self.stretches = records(stretches, compiled=self.compiled)
        self.rosters = np.ascontiguousarray(rosters, dtype=np.int64)
        self.varies_speed = any(stretch.slowness != 1 for stretch in stretches)


class Options(NamedTuple):
    """How to run a network. `Clock` and `Line` say what most of these mean."""

    order: str = "fcfs"
    preempt: bool = False
    timed: bool = True
    offers: bool = False
    takes_census: bool = False
    closing_row: int = _NO_ROW
    onlooker_rows: int = 0
    x: Sequence[float] = ()
    """For each queue."""
    waits_histograms: Mapping[int, int] = {}
    totals_histograms: Mapping[int, int] = {}
    """The histogram of each queue that has one."""
    space: int = 2**30
    most_present: float = math.inf


class Engine:
    """One run of a network. It takes the memory that its longest lines need."""

    def __init__(self, network: Network, timeline: Timeline, options: Options, seed: int) -> None:
        self._compiled, self._most_present = timeline.compiled, options.most_present
        by_priority = sorted(range(len(network.queues)), key=lambda q: network.queues[q].priority)
        links = list(by_priority)
        routes = [Route(NONE, 0.0)]
        laws: dict[Law, int] = {NO_DELAY: 0}
        lines = _lines(network, options, links, routes, laws)
        teams = []
        for place, pool in enumerate(network.pools):
            served = [q for q in by_priority if place in network.queues[q].pools]
            stock = pool.stock * most if (most := int(timeline.rosters[:, place].max())) else 0.0
            teams.append(Team(len(links), len(links) + len(served), stock))
            links += served
        clock = Clock(
            order=ORDERS[options.order],
            preempt=options.preempt,
            timed=options.timed,
            offers=options.offers,
            takes_census=options.takes_census,
            varies_speed=timeline.varies_speed,
            closing_row=options.closing_row,
            onlooker_rows=options.onlooker_rows,
            seed=mixed(seed, 0),
        )
        more, compiled = _FIRST_SPACE + 2 * len(lines), self._compiled
        limited = sum(queue.visits is not None for queue in network.queues)
        knots, guide = quantile_tables(tuple(laws))
        self.state = State(
            clock=records([clock], compiled=compiled),
            visits=extended(records([Visit()], compiled=compiled), more),
            queues=records(lines, compiled=compiled),
            pools=records(teams, compiled=compiled),
            calendar=extended(records([Slot()], compiled=compiled), more),
            ranked=extended(records([Slot()], compiled=compiled), more),
            counts=extended(records([Count()], compiled=compiled), len(lines)),
            visits_made=np.zeros((more + 1, limited + 1), dtype=np.int64),
            links=np.array(links, dtype=np.int64),
            routes=records(routes, compiled=compiled),
            stretches=timeline.stretches,
            rosters=timeline.rosters,
            knots=knots,
            guide=guide,
        )
        self.clock = self.state.clock[0]

    def run(self, feed: Feed, tallies: Tallies, most_steps: float = 2**62) -> int:
        """Passes these customers through, and adds to the tallies, and returns the steps taken."""
        self.clock.fed, self.clock.replication, self.clock.steps_left = 0, 0, int(most_steps)
        loop = runnable(events.run, compiled=self._compiled)
        while (reason := loop(self.state, feed, tallies)) != events.DONE:
            state, size = self.state, len(self.state.visits)
            if reason == events.ENDLESS or size > self._most_present:
                raise Endless
            self.state = state._replace(
                visits=extended(state.visits, size),
                calendar=extended(state.calendar, size),
                ranked=extended(state.ranked, size),
                visits_made=extended(state.visits_made, size),
            )
        self.clock.numbered += len(feed.times)
        return int(most_steps) - int(self.clock.steps_left)

    def forget_leavers(self, tallies: Tallies, last: int) -> None:
        """Takes out of the lines those up to customer number `last` who have given up."""
        runnable(events.forget_leavers, compiled=self._compiled)(self.state, tallies, last)

    def halve_rows(self) -> None:
        """For a run whose rows have been joined in pairs."""
        runnable(events.halve_rows, compiled=self._compiled)(self.state.visits, self.clock.unused)


def _lines(
    network: Network, options: Options, links: list[int], routes: list[Route], laws: dict[Law, int]
) -> list[Line]:
    """The queues as the core takes them. It adds what they refer to to the other three."""

    def listed(ways: Routes) -> int:
        shares = accumulate(share for _, share in ways)
        routes.extend(Route(to, up_to) for (to, _), up_to in zip(ways, shares, strict=True))
        return len(routes)

    def table(law: Law | None, wanted: bool) -> int:
        return laws.setdefault(law, len(laws)) if law and wanted else NONE

    reached = {to for queue in network.queues for to, _ in queue.next + queue.if_lost}
    limited = [place for place, queue in enumerate(network.queues) if queue.visits is not None]
    lines = []
    for place, queue in enumerate(network.queues):
        draws = place in reached or queue.backlog or queue.attempts > 1  # else the feed has them
        line = Line(
            rule=RULES[queue.rule],
            room=math.inf if queue.room is None else queue.room,
            space=options.space,
            priority=queue.priority,
            reserve=queue.reserve,
            backlog=queue.backlog,
            success=queue.success,
            attempts=queue.attempts,
            service=table(queue.service, draws),
            patience=table(queue.patience, draws),
            delay=table(queue.delay, queue.delay != NO_DELAY),
            most_visits=queue.visits or 0,
            visits_column=limited.index(place) if place in limited else NONE,
            pools_from=len(links),
            pools_to=len(links) + len(queue.pools),
            next_from=len(routes),
            lost_from=listed(queue.next),
            lost_to=listed(queue.if_lost),
            x=options.x[place] if options.x else 0.0,
            waits_histogram=options.waits_histograms.get(place, NONE),
            totals_histogram=options.totals_histograms.get(place, NONE),
            line=2 * place + 1,
            serving=2 * place + 2,
        )
        lines.append(line)
        links += queue.pools
    return lines

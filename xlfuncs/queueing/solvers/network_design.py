"""The cheapest servers for a network that meet every target.

More servers in one pool can worsen another's queue, so the search assumes no order among designs.
It tries those around the best so far, cheapest first, in ever smaller steps and then on ever longer
runs. All see the same traffic, and each is simulated only until its verdict is clear.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice, repeat
from typing import NamedTuple

import numpy as np

from xlfuncs.errors import DomainError, QueueError, UnreachableError
from xlfuncs.limits import MAX_SERVERS
from xlfuncs.queueing.estimate import Basis, Estimate
from xlfuncs.queueing.laws import flows
from xlfuncs.queueing.laws.network import NETWORK_MEASURES, Network, Question
from xlfuncs.queueing.simulation import sums as col
from xlfuncs.queueing.simulation.estimates import TooFewEvents
from xlfuncs.queueing.simulation.networks.readings import NoVisits, Readings
from xlfuncs.queueing.simulation.networks.steady import SteadyRun
from xlfuncs.queueing.simulation.networks.watch import watching_times
from xlfuncs.queueing.simulation.run import DEFAULT_SEED
from xlfuncs.queueing.solvers.network import require_sound, run_of, without_own_run

Design = tuple[int, ...]
"""The servers of each pool that is to be found."""
ForEach = Callable[[Callable[[Design], "Verdict"], Sequence[Design]], list["Verdict"]]

LENGTHS = (2**14, 2**16, 2**18, 2**20, 2**22)
"""The visits in a run at each stage."""
_ROUGH, _FAIR, _LAST = 1, 2, 4
"""Stages."""
MOST_VISITS = 2**26
"""In a whole search. Beyond them it makes only short runs and confirmations, up to half as many."""
_MOST_PAUSED = 32
"""Steady runs kept to be lengthened, which gives the same sums as starting again."""
_CLEAR = 1.6
"""Half-widths by which a target must be met or missed for that to be beyond doubt."""
_LEADS = (0.5, 0.1, 0.0, 0.0)
"""Half-widths by which a cheaper design must lead another, at each stage, for that to drop out."""
_UNSHOWN = "is too rare for the simulation to show"


class NetworkGoal(NamedTuple):
    """A floor for a measure of which more is better, or else a ceiling."""

    question: Question
    value: float
    words: str
    """How a message names it."""

    @property
    def is_quantile(self) -> bool:
        """If so, a simulation checks that the share x is within the target."""
        return self.question.measure == "total_time_quantile"


class Verdict(NamedTuple):
    """How a design did."""

    miss: float
    """How far it is from the worst target, as a share of that. At most 0 if it meets them all."""
    is_clear: bool
    reason: str = ""
    noise: float = math.inf
    """The half-width of `miss`."""
    stage: int = _LAST
    visits: float = LENGTHS[0]


class Found(NamedTuple):
    """The outcome of a search. Its designs have the servers of every pool."""

    servers: Design
    tried: int
    is_clear: bool
    in_doubt: list[Design]
    """Cheaper designs that could not be ruled out, the likeliest first."""
    is_cut_short: bool


def shown(servers: Design) -> str:
    """A design, as a message names it."""
    return f"({', '.join(map(str, servers))})"


def _against(target: NetworkGoal, row: Estimate | QueueError, *, as_share: bool = False) -> Verdict:
    """On one target in one period."""
    if isinstance(row, NoVisits):
        return Verdict(-1.0, True)
    if isinstance(row := row.bound if isinstance(row, TooFewEvents) else row, QueueError):
        return Verdict(math.inf, False, row.reason)
    goal = target.question.x or 0.0 if as_share else target.value
    is_floor = as_share or NETWORK_MEASURES[target.question.measure].floor
    miss = goal - row.value if is_floor else row.value - goal
    doubt = _CLEAR * row.error * (row.basis is Basis.SIMULATION)
    is_bounded = row.basis is Basis.BOUND and row.error > goal  # its error is a bound on the value
    is_share = as_share or NETWORK_MEASURES[target.question.measure].unit == "share"
    few_exceptions = (
        is_floor and is_share and row.basis is Basis.SIMULATION and row.error > 1 - goal
    )
    if miss <= 0 and (few_exceptions or (is_bounded and not is_floor)):
        # Without even a bound, as when hardly anyone is served, it is no near miss.
        return Verdict(1e-9 if row.error < math.inf else 1.0, False, f"{target.words} {_UNSHOWN}.")
    doubt = row.error - row.value if is_bounded else doubt
    sizes = (1 - row.value, 1 - goal) if is_floor and is_share else (row.value, goal)
    scale = min(max(*sizes, 1e-300), 1e300)
    seen = f"a share of {row.value:.4g} within it" if as_share else f"{row.value:.4g}"
    reason = f"{target.words} is missed, with {seen}."
    return Verdict(miss / scale, abs(miss) >= doubt, reason, row.error / scale)


def _together(parts: Sequence[Verdict]) -> Verdict:
    """It is clear if every target is clearly met, or any is clearly missed."""
    missed = [part for part in parts if part.miss > 0]
    is_clear = any(p.is_clear for p in missed) if missed else all(p.is_clear for p in parts)
    return max(parts)._replace(is_clear=is_clear)


def _changed(design: Design, pool: int, servers: int) -> Design:
    return (*design[:pool], min(max(servers, 0), MAX_SERVERS), *design[pool + 1 :])


def _nearest_first(centre: Design, step: int) -> Iterator[Design]:
    seen, found = {centre}, [centre]
    for design in found:
        yield design
        moves = {_changed(design, i, n + by) for i, n in enumerate(design) for by in (-step, step)}
        found += sorted(moves - seen)
        seen |= moves


class _Search:
    def __init__(self, network: Network, targets: Sequence[NetworkGoal], for_each: ForEach) -> None:
        self._network, self._targets, self._for_each = network, targets, for_each
        self._costs = [network.pools[place].cost for place in network.unstaffed]
        times = {(t.value if t.is_quantile else t.question.x) or 0.0 for t in targets}
        self._watch = watching_times(network, tuple(sorted(times)))
        ample = network.staffed(repeat(MAX_SERVERS))
        self._to_serve = [q for q in network.entries if flows.can_leave_served(ample, q)]
        self._paused: dict[tuple[Design, int], SteadyRun] = {}
        self.verdicts: dict[Design, Verdict] = {}
        self._misses: list[dict[Design, float]] = [{} for _ in LENGTHS]
        self.visits = self._looked_below = 0.0

    def cost(self, design: Design) -> float:
        return float(f"{sum(n * cost for n, cost in zip(design, self._costs, strict=True)):.12g}")

    def by_cost(self, designs: Iterable[Design]) -> list[Design]:
        return sorted(set(designs), key=lambda design: (self.cost(design), design))

    def servers(self, design: Design) -> Design:
        """Of every pool. One with a roster shows its most."""
        network = self._network.staffed(design)
        return tuple(max(network.roster(pool)) for pool in range(len(network.pools)))

    def judge(self, design: Design, stages: Sequence[int], seed: int = DEFAULT_SEED) -> Verdict:
        """Runs one design through these stages, or until the verdict is clear."""
        network, run = self._network.staffed(design), None
        try:
            require_sound(network)
            for entry in self._to_serve:  # with no servers, waits are short and nobody is busy
                if not flows.can_leave_served(network, entry):
                    raise DomainError(f"Nobody who enters {network.queues[entry].name} is served.")
            exact = [(t, without_own_run(network, t.question, None)) for t in self._targets]
            if all(column for _, column in exact):
                return _together([_against(t, row) for t, column in exact for row in column or ()])
            run = self._paused.pop((design, seed), None) or run_of(network, self._watch, seed)
            for stage in stages:
                if (verdict := self._verdict(run.readings(LENGTHS[stage]), stage)).is_clear:
                    break
            if verdict.miss <= 0:
                run.require_recovery()
            if isinstance(run, SteadyRun) and stage < _LAST and not verdict.is_clear:
                self._paused[design, seed] = run
        except QueueError as error:
            return Verdict(math.inf, True, error.reason, visits=run.visits + 2**18 if run else 0)
        return verdict._replace(stage=stage, visits=run.visits)

    def _verdict(self, readings: Readings, stage: int) -> Verdict:
        if readings.sums[..., col.STRANDED].any():
            return Verdict(math.inf, True, "Some customers wait for ever.")
        parts = []
        if readings.unsettled:  # of a rough run, that only leaves the verdict open
            miss = -math.inf if stage <= _ROUGH else math.inf
            parts.append(Verdict(miss, False, readings.unsettled.reason))
        for target in self._targets:
            for period in range(readings.network.periods):
                if target.is_quantile:
                    row = readings.share_of_served(target.question._replace(x=target.value), period)
                else:
                    row = readings.estimate(target.question, period)
                parts.append(_against(target, row, as_share=target.is_quantile))
        return _together(parts)

    def _is_settled(self, design: Design, stage: int) -> bool:
        known = self.verdicts.get(design)
        return known is not None and (known.is_clear or known.stage >= stage)

    def _meets(self, design: Design, stage: int) -> bool:
        return self._is_settled(design, stage) and self.verdicts[design].miss <= 0

    def _contenders(self, designs: Sequence[Design], last: int) -> Iterator[tuple[int, Design]]:
        """Those that need a longer run, each with its stage, up to one that meets the targets.

        On the same traffic, a design that a cheaper one did better than has little hope.
        """
        least = [math.inf] * len(LENGTHS)
        for design in designs:
            if self._meets(design, last):
                return
            if not (known := self.verdicts.get(design)):
                yield 0, design
            elif not self._is_settled(design, last):
                lead = _LEADS[known.stage] * known.noise
                if known.noise == math.inf or known.miss <= least[known.stage] + lead:
                    yield known.stage + 1, design
            for stage, misses in enumerate(self._misses if known and known.miss < math.inf else ()):
                least[stage] = min(least[stage], misses.get(design, math.inf))

    def first_that_meets(self, designs: Sequence[Design], last: int) -> Design | None:
        """Judges the designs in order, a few at a time, until one meets the targets."""
        while contenders := list(self._contenders(designs, last)):
            stage = contenders[0][0]
            if self.visits > MOST_VISITS * (1.5 if stage <= _FAIR else 1):
                last = min(last, _FAIR) if self.visits < 1.5 * MOST_VISITS else last
                break
            # The number at once is fixed, so that the answer does not depend on the cores.
            some = [d for own, d in contenders if own == stage][: 8 if stage <= _FAIR else 2]
            verdicts = self._for_each(partial(self.judge, stages=[stage]), some)
            for design, verdict in zip(some, verdicts, strict=True):
                self.verdicts[design], self._misses[stage][design] = verdict, verdict.miss
                self.visits += verdict.visits
            self._paused = dict(list(self._paused.items())[-_MOST_PAUSED:])
        return next((design for design in designs if self._meets(design, last)), None)

    def generous(self) -> Design:
        """Some design that meets the targets, or a refusal."""
        network, queues = self._network, self._network.queues
        peaks = np.array([max(network.rates(place)) for place in range(len(queues))])
        work = flows.rough_visits(network, peaks) * [flows.work_of(queue) for queue in queues]
        loads = [work @ [pool in queue.pools for queue in queues] for pool in network.unstaffed]
        start = [load + 2 * math.sqrt(load) + 1 + max(q.reserve for q in queues) for load in loads]
        for factor in (1, 2, 4, 16, 64, 0.5, 0.25):
            design = tuple(min(math.ceil(factor * n), MAX_SERVERS) for n in start)
            if self.first_that_meets([design], _FAIR):
                return design
        centre = None
        while centre != (closest := min(self.verdicts, key=self._distance)):
            centre = closest
            moves = (
                _changed(centre, pool, other)
                for pool, n in enumerate(centre)
                for other in (0, n // 2, n * 3 // 4, n - 1, n + 1, 2 * n)
            )
            if found := self.first_that_meets(self.by_cost(moves), _FAIR):
                return found
        if self.first_that_meets([closest], _LAST) is None:
            raise self.refusal(closest)
        return closest

    def _distance(self, design: Design) -> tuple[float, float]:
        return round(self.verdicts[design].miss, 3), self.cost(design)

    def refusal(self, closest: Design) -> QueueError:
        if self.verdicts[closest].miss == math.inf:  # none could be judged, so show a likely one
            closest = next(iter(self.verdicts))
        reason = self.verdicts[closest].reason
        return (DomainError if _UNSHOWN in reason or "the limit" in reason else UnreachableError)(
            "No design was found that meets every target. The closest has the servers"
            f" {shown(self.servers(closest))}. {reason}",
            "targets",
        )

    def _around(self, centre: Design, step: int, stage: int) -> set[Design]:
        """The nearest designs, and those in which one pool spends what the others save."""
        limit, traded = self.cost(centre), set[Design]()
        # If a longer run has undone the best so far, dearer designs need a wide look too.
        if is_wide := step == 1 and (stage == _ROUGH or limit > self._looked_below):
            self._looked_below = limit
        count = min(10 * len(centre) ** 2, 200) // (1 if is_wide else 4)
        for design in islice(_nearest_first(centre, step), 40 * count):
            for pool, cost in enumerate(self._costs):
                servers = design[pool] + math.ceil((limit - self.cost(design)) / cost - 1e-9) - 1
                if 0 <= servers <= 4 * centre[pool] + 20:
                    traded.add(_changed(design, pool, servers))
            if len(traded) >= count:
                break
        return traded.union(islice(_nearest_first(centre, step), count + 2 * len(centre) + 1))

    def improved(self, centre: Design, step: int, stage: int) -> Design | None:
        """The cheapest design that meets the targets, of all seen on the way from this centre."""
        while True:
            hopeful = (d for d, v in self.verdicts.items() if v.miss <= 0 or not v.is_clear)
            designs = self.by_cost([*self._around(centre, step, stage), *hopeful])
            best = self.first_that_meets(designs, stage)
            if best is None or best == centre:
                return best
            centre = best


def cheapest(network: Network, targets: Sequence[NetworkGoal], for_each: ForEach) -> Found:
    """The cheapest design that was found to meet the targets, and then did so on a fresh run."""
    flows.require_ways_out(network.staffed(repeat(MAX_SERVERS)))
    search = _Search(network, targets, for_each)
    centre = search.generous()
    step = max((4, *centre)) // 4
    while step:
        centre, step = search.improved(centre, step, _ROUGH) or centre, step // 2
    for stage in range(_FAIR, _LAST):
        centre = search.improved(centre, 1, stage) or centre
    while (best := search.improved(centre, 1, _LAST)) is not None:
        fresh = search.judge(best, range(_FAIR, _LAST + 1), seed=DEFAULT_SEED + 1)
        search.visits += fresh.visits
        if fresh.miss <= 0:
            doubts = {d: v for d, v in search.verdicts.items() if not v.is_clear}
            cheaper = [d for d in doubts if search.cost(d) < search.cost(best)]
            cheaper.sort(key=lambda design: (-doubts[design].stage, doubts[design].miss))
            return Found(
                servers=search.servers(best),
                tried=len(search.verdicts),
                is_clear=fresh.is_clear or search.verdicts[best].is_clear,
                in_doubt=list(map(search.servers, cheaper)),
                is_cut_short=search.visits >= MOST_VISITS,
            )
        centre, search.verdicts[best] = best, fresh._replace(stage=_LAST)
    raise search.refusal(centre)

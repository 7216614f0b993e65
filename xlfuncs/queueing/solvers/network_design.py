"""The cheapest servers for a network that meet every target.

More servers in one pool can worsen another's queue, so no design is ruled out by what another did.
The search tries the designs around the best so far, cheapest first and in ever smaller steps. All
see the same traffic, and each is simulated only until it is clear whether it meets the targets.
"""

import math
from collections.abc import Callable, Iterator, Sequence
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
from xlfuncs.queueing.simulation.networks.steady import FEWEST_VISITS
from xlfuncs.queueing.simulation.networks.watch import Watch, watching_times
from xlfuncs.queueing.simulation.run import DEFAULT_SEED
from xlfuncs.queueing.solvers.network import USUAL_VISITS, require_sound, run_of, without_own_run

Design = tuple[int, ...]
"""The servers of each pool that is to be found."""
ForEach = Callable[[Callable[[Design], "Verdict"], Sequence[Design]], list["Verdict"]]

MOST_VISITS = 30 * USUAL_VISITS
"""In a whole search. Beyond them only short runs are made, and beyond twice as many, none."""
_LENGTHS = (FEWEST_VISITS, 2**16, 2**18, 2**20, USUAL_VISITS)
_ROUGH, _CONFIRMING = 2**16, 2**18
_CLEAR = 1.6
"""Half-widths by which a target must be met or missed for that to be beyond doubt."""
_AT_ONCE = 8
"""Designs judged together. It is fixed, so that the answer does not depend on the cores."""


class Target(NamedTuple):
    """A floor for a measure of which more is better, or else a ceiling."""

    question: Question
    value: float
    words: str
    """How a message names it."""


class Verdict(NamedTuple):
    """How one design did."""

    shortfall: float
    """How far it is from meeting the targets, as a sum of shares. 0 if it meets them."""
    is_clear: bool
    length: float
    """The last of the `_LENGTHS` that it was run for."""
    visits: float
    reason: str = ""


class Found(NamedTuple):
    """The outcome of a search."""

    servers: tuple[int, ...]
    """Of every pool."""
    cost: float
    tried: int
    is_clear: bool
    in_doubt: list[tuple[int, ...]]
    """Cheaper designs that could not be ruled out."""
    is_cut_short: bool


def _compare(
    rows: list[tuple[Target, float, bool, Estimate | QueueError]],
) -> tuple[float, bool, str]:
    """From each target, its bound, whether that is a floor, and a value: as in `Verdict`."""
    shortfall, worst, all_met, any_missed = 0.0, (0.0, ""), True, False
    for target, bound, is_floor, row in rows:
        if isinstance(row, NoVisits):
            continue
        if isinstance(row, TooFewEvents):
            row = row.bound
        if isinstance(row, QueueError):
            return math.inf, False, row.reason
        margin = row.value - bound if is_floor else bound - row.value
        doubt = _CLEAR * row.error if row.basis in (Basis.SIMULATION, Basis.BOUND) else 0.0
        words = f"{target.words} is missed"
        if row.basis is Basis.BOUND:  # with too few events, only the bound can show a ceiling met
            doubt = row.error if is_floor else 0.0
            if not is_floor and row.error > bound:
                margin, doubt, words = (
                    min(margin, -1e-9 * bound - 1e-300),
                    row.error,
                    f"{target.words} cannot be shown",
                )
        all_met, any_missed = all_met and margin >= doubt, any_missed or margin < -doubt
        if margin < 0:
            miss = (
                max(-margin / max(abs(row.value), bound, 1e-300), 1e-12)
                if margin > -math.inf
                else 1.0
            )
            shortfall, worst = shortfall + miss, max(worst, (miss, f"{words}, at {row.value:.3g}."))
    return shortfall, all_met or any_missed, worst[1]


class _Search:
    def __init__(self, network: Network, targets: Sequence[Target], for_each: ForEach) -> None:
        self._network, self._targets, self._for_each = network, targets, for_each
        self.free = network.unstaffed
        self._costs = [network.pools[place].cost for place in self.free]
        times = {self._time_of(target) for target in targets} - {None}
        self._watch = (
            watching_times(network, tuple(sorted(t or 0.0 for t in times)))
            if times
            else Watch((), (), ())
        )
        self.verdicts: dict[Design, Verdict] = {}
        self.visits = 0.0

    @staticmethod
    def _time_of(target: Target) -> float | None:
        return (
            target.value if target.question.measure == "total_time_quantile" else target.question.x
        )

    def cost(self, design: Design) -> float:
        return float(f"{sum(n * cost for n, cost in zip(design, self._costs, strict=True)):.12g}")

    def servers(self, design: Design) -> tuple[int, ...]:
        """Of every pool. One with a roster shows its most."""
        network = self._network.staffed(design)
        return tuple(max(network.roster(pool)) for pool in range(len(network.pools)))

    def judge(
        self, design: Design, longest: float, seed: int = DEFAULT_SEED, shortest: float = 0
    ) -> Verdict:
        """Runs one design for longer and longer, until the verdict is clear or up to `longest`."""
        network, run, length = self._network.staffed(design), None, shortest
        try:
            require_sound(network)
            if (exact := self._exact_rows(network)) is not None:
                shortfall, _, reason = _compare(exact)
                return Verdict(shortfall, True, math.inf, FEWEST_VISITS, reason)
            run = run_of(network, self._watch, seed)
            for length in (n for n in _LENGTHS if shortest <= n <= longest):
                readings = run.readings(length)
                shortfall, is_clear, reason = _compare(self._rows(readings))
                if readings.sums[..., col.STRANDED].any():
                    return Verdict(math.inf, True, length, run.visits, "Some wait for ever.")
                if readings.unsettled and not (shortfall and is_clear):
                    shortfall, is_clear, reason = math.inf, False, readings.unsettled.reason
                if is_clear:
                    break
            if not shortfall:
                run.require_recovery()
        except QueueError as error:
            return Verdict(math.inf, True, math.inf, run.visits + 2**18 if run else 0, error.reason)
        return Verdict(shortfall, is_clear, length, run.visits, reason)

    def _exact_rows(
        self, network: Network
    ) -> list[tuple[Target, float, bool, Estimate | QueueError]] | None:
        rows = []
        for target in self._targets:
            if (column := without_own_run(network, target.question, None)) is None:
                return None
            rows.append(
                (target, target.value, NETWORK_MEASURES[target.question.measure].floor, column[0])
            )
        return rows

    def _rows(self, readings: Readings) -> list[tuple[Target, float, bool, Estimate | QueueError]]:
        rows = []
        for target in self._targets:
            question = target.question
            for period in range(readings.network.periods):
                if question.measure == "total_time_quantile":  # the share x must be within it
                    row = readings.share_of_served(question._replace(x=target.value), period)
                    rows.append((target, question.x or 0.0, True, row))
                else:
                    is_floor = NETWORK_MEASURES[question.measure].floor
                    rows.append(
                        (target, target.value, is_floor, readings.estimate(question, period))
                    )
        return rows

    def meets(self, design: Design, longest: float) -> bool:
        verdict = self.verdicts.get(design)
        return bool(
            verdict and not verdict.shortfall and (verdict.is_clear or verdict.length >= longest)
        )

    def first_that_meets(self, designs: Sequence[Design], longest: float) -> Design | None:
        """Judges the designs in order, a few at a time, until one meets the targets."""
        for length in (n for n in _LENGTHS if n <= longest):
            # Each longer pass takes only those that are still in doubt, up to the first clear one.
            pending = []
            for design in designs:
                known = self.verdicts.get(design)
                if known is None or not (known.is_clear or known.length >= length):
                    pending.append(design)
                elif known.is_clear and not known.shortfall:
                    break
            size = _AT_ONCE if length <= _CONFIRMING else 2
            while pending and self.visits < MOST_VISITS * (2 if length <= _ROUGH else 1):
                some, pending = pending[:size], pending[size:]
                verdicts = self._for_each(lambda d, n=length: self.judge(d, n, shortest=n), some)  # type: ignore[misc]
                self.verdicts.update(zip(some, verdicts, strict=True))
                self.visits += sum(verdict.visits for verdict in verdicts)
                if any(self.meets(design, longest) for design in some):
                    break
        return next((design for design in designs if self.meets(design, longest)), None)

    def generous(self) -> Design:
        """Some design that meets the targets, or a refusal."""
        network = self._network
        peaks = np.array([max(network.rates(place)) for place in range(len(network.queues))])
        work = flows.rough_visits(network, peaks) * [
            flows.work_of(queue) for queue in network.queues
        ]
        start = []
        for place in self.free:
            served = [
                (load, q.reserve)
                for load, q in zip(work, network.queues, strict=True)
                if place in q.pools
            ]
            load = sum(load for load, _ in served)
            start.append(load + 2 * math.sqrt(load) + max((1 + r for _, r in served), default=0))
        scaled = [
            tuple(min(math.ceil(f * n), MAX_SERVERS) for n in start)
            for f in (1, 2, 4, 16, 64, 0.5, 0.25)
        ]
        for design in scaled:
            if self.first_that_meets([design], _CONFIRMING):
                return design
        centre = None
        while (
            closest := min(
                self.verdicts, key=lambda d: (round(self.verdicts[d].shortfall, 3), self.cost(d))
            )
        ) != centre:
            centre = closest
            moves = [
                (*centre[:i], other, *centre[i + 1 :])
                for i, n in enumerate(centre)
                for other in (0, n // 2, n * 3 // 4, max(n - 1, 0), n + 1, min(2 * n, MAX_SERVERS))
            ]
            if found := self.first_that_meets(list(dict.fromkeys(moves)), _CONFIRMING):
                return found
        if found := self.first_that_meets([closest], USUAL_VISITS):
            return found
        raise self.refusal(closest)

    def refusal(self, closest: Design) -> QueueError:
        reason = self.verdicts[closest].reason
        fault = DomainError if "cannot be shown" in reason else UnreachableError
        return fault(
            f"No design was found that meets every target. The closest has the servers"
            f" {self.servers(closest)}. {reason}",
            "targets",
        )

    def around(self, centre: Design, step: int) -> list[Design]:
        """Designs near this one, cheapest first.

        Besides the nearest, they include those in which one pool spends what the others save.
        """
        count, limit = min(20 * len(centre) ** 2, 400) // (1 if step == 1 else 4), self.cost(centre)
        near = list(islice(_nearest_first(centre, step), count // 2 + 2 * len(centre)))
        traded: dict[Design, None] = {}
        for design in islice(_nearest_first(centre, step), 20 * count):
            for i, cost in enumerate(self._costs):
                servers = design[i] + math.ceil((limit - self.cost(design)) / cost - 1e-9) - 1
                if 0 <= servers <= min(4 * centre[i] + 20, MAX_SERVERS):
                    traded[*design[:i], servers, *design[i + 1 :]] = None
            if len(traded) >= count // 2:
                break
        return sorted({*near, *traded}, key=lambda design: (self.cost(design), design))

    def improved(self, centre: Design, step: int, longest: float) -> Design | None:
        """The cheapest design that meets the targets, of all seen on the way from this centre."""
        while True:
            hopeful = [d for d, v in self.verdicts.items() if not (v.shortfall and v.is_clear)]
            designs = sorted(
                {*self.around(centre, step), *hopeful}, key=lambda d: (self.cost(d), d)
            )
            best = self.first_that_meets(designs, longest)
            if best is None or best == centre:
                return best
            centre = best


def _nearest_first(centre: Design, step: int) -> Iterator[Design]:
    seen, found = {centre}, [centre]
    for design in found:
        yield design
        for i, n in enumerate(design):
            for other in (max(n - step, 0), min(n + step, MAX_SERVERS)):
                if (near := (*design[:i], other, *design[i + 1 :])) not in seen:
                    seen.add(near)
                    found.append(near)


def cheapest(network: Network, targets: Sequence[Target], for_each: ForEach) -> Found:
    """The cheapest design that was found to meet the targets, and then did so on a fresh run."""
    search = _Search(network, targets, for_each)
    if not search.free:
        raise DomainError(
            "Every pool has its servers. Leave those blank that are to be found.", "pools"
        )
    ample = network.staffed(repeat(MAX_SERVERS))
    flows.require_ways_out(ample)
    centre = search.generous()
    step = max(centre) // 4
    while step:
        centre, step = search.improved(centre, step, _ROUGH) or centre, step // 2
    while best := search.improved(centre, 1, USUAL_VISITS):
        fresh = search.judge(best, USUAL_VISITS, seed=DEFAULT_SEED + 1, shortest=_CONFIRMING)
        search.visits += fresh.visits
        if not fresh.shortfall:
            break
        centre, search.verdicts[best] = best, fresh._replace(length=math.inf)
    else:
        raise search.refusal(centre)
    cheaper = sorted(
        (d for d in search.verdicts if search.cost(d) < search.cost(best)), key=search.cost
    )
    return Found(
        servers=search.servers(best),
        cost=sum(
            n * pool.cost for n, pool in zip(search.servers(best), network.pools, strict=True)
        ),
        tried=len(search.verdicts),
        is_clear=fresh.is_clear or search.verdicts[best].is_clear,
        in_doubt=[
            search.servers(design) for design in cheaper if not search.verdicts[design].is_clear
        ],
        is_cut_short=search.visits >= MOST_VISITS,
    )

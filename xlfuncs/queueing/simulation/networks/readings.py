"""From the sums of a network's run to its measures, with 95% intervals."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlfuncs.errors import DomainError, QueueError
from xlfuncs.queueing.estimate import Estimate
from xlfuncs.queueing.laws import Exponential, Queue
from xlfuncs.queueing.laws.flows import certain_value, most_servers, work_of
from xlfuncs.queueing.laws.network import NETWORK_MEASURES, TOTAL_MEASURES, Network, Question
from xlfuncs.queueing.numerics.arrays import Floats
from xlfuncs.queueing.simulation import sums as col
from xlfuncs.queueing.simulation.estimates import (
    CLUSTER,
    NotSettled,
    Ratio,
    TooFewEvents,
    ratio_estimate,
    visit_ratio,
)
from xlfuncs.queueing.simulation.histograms import quantile_of
from xlfuncs.queueing.simulation.networks.watch import Watch
from xlfuncs.queueing.simulation.replications.course import SHARED_OUT
from xlfuncs.queueing.simulation.tails import Missed, missed_by, with_allowance
from xlfuncs.queueing.simulation.trust import negligible_for

_OVER_TIME = ("mean_queue", "utilisation", "throughput")
"""The measures that have a value even where nobody comes."""


class NoVisits(DomainError):
    """Nobody came, so there is nothing to take a share or a mean of."""


class NeedsOtherMarks(Exception):
    """The histograms of this run cannot answer for this x."""


@dataclass(frozen=True)
class Readings:
    """What a run has found. The tables are by batch, queue and row, as the event core's are.

    A steady state has one row. Periods have one each, and may have as many again for onlookers.
    """

    network: Network
    watch: Watch
    sums: Floats
    histograms: Floats
    unit: float
    """Of time, in the sums."""
    method: str
    replications: int = 0
    unsettled: NotSettled | None = None

    def estimate(self, question: Question, period: int) -> Estimate | QueueError:
        """One measure. A mean wait without end is infinite."""
        name, place, x = question
        sums, row = self._sums(question, period)
        visits = float(self._count(question, sums).sum())
        if not visits and name not in _OVER_TIME:
            return NoVisits("Nobody came there in the simulation, so it has no value.", "name")
        if not visits and name != "utilisation" and not sums[col.QUEUE_TIME].any():
            return Estimate(0.0, 0.0, self.method)
        if name == "mean_wait" and sums[col.STRANDED].any():
            return Estimate(math.inf, 0.0, self.method)
        value = certain_value(self.network, name, place, period)
        in_doubt = name in ("p_service", "total_loss") and self.sums[..., col.STRANDED].any()
        if value is not None and not in_doubt:
            return Estimate(value, 0.0, "certain")
        if name == "total_time_quantile":
            found = self._quantile(self._within(question, row), x or 0.0)
            return self._with_allowance(question, found)
        chances = max(visits, self.replications * (name in _OVER_TIME), 1.0)
        cluster = min(CLUSTER, 1 + chances / self.replications) if self.replications else CLUSTER
        kin, ratio = TOTAL_MEASURES.get(name, name), self._ratio(question, sums, row)
        found = ratio_estimate(kin, ratio, chances, self.method, cluster=cluster)
        factor = NETWORK_MEASURES[name].factor(self.unit)
        if isinstance(found, Estimate):
            return self._with_allowance(question, found.times(factor))
        assert isinstance(found, TooFewEvents)
        bound = found.bound._replace(error=math.inf) if name == "total_time" else found.bound
        return TooFewEvents(found.reason, bound.times(factor))

    def share_of_served(self, question: Question, period: int) -> Estimate | QueueError:
        """The share of the customers served whose total time is within x."""
        sums, row = self._sums(question, period)
        if not (visits := float(self._count(question, sums).sum())):
            return NoVisits("Nobody came.")
        within = self._up_to(self._within(question, row), question.x or 0.0)
        ratio = Ratio(within, sums[col.LEFT_SERVED], within, "customers served in time")
        return ratio_estimate("time_cdf", ratio, visits, self.method)

    def negligible(self, question: Question, period: int) -> float:
        """The bound below which this measure is as good as 0."""
        sums, _ = self._sums(question, period)
        rate = sums[col.ARRIVALS].sum() / max(sums[col.ELAPSED].sum(), 1e-300) / self.unit
        place = 0 if question.measure == "utilisation" else question.place or 0
        service, unit = self.network.queues[place].service.mean, NETWORK_MEASURES[question[0]].unit
        queues = min(len(self.network.queues), 5) if self.network.periods > 1 else 1
        shared = SHARED_OUT * queues if self.network.day else 1  # they all share one run
        return shared * negligible_for(unit, mean_service=service, rate=rate)

    def _places(self, question: Question) -> list[int]:
        return self.network.entries if question.place is None else [question.place]

    def _count(self, question: Question, sums: Floats) -> Floats:
        """The visits, or the customers, that a measure is about."""
        is_total = question.measure in TOTAL_MEASURES
        return sums[col.LEFT_SERVED] + sums[col.LEFT_LOST] if is_total else sums[col.ARRIVALS]

    def _sums(self, question: Question, period: int) -> tuple[Floats, int]:
        """By column and batch, with their row. Onlookers stand in where no customer came."""
        for row in range(period, self.sums.shape[2], self.network.periods):
            sums = self.sums[:, self._places(question), row].sum(axis=1).T
            sums[col.ELAPSED] = self.sums[:, 0, period, col.ELAPSED]
            if question.measure == "utilisation":
                queues = [q for q, s in enumerate(self.network.queues) if question.place in s.pools]
                sums[col.ARRIVALS] = self.sums[:, queues, row, col.ARRIVALS].sum(axis=1)
            if question.measure in _OVER_TIME or self._count(question, sums).any():
                break
        return sums, row

    def _ratio(self, question: Question, sums: Floats, row: int) -> Ratio:
        name, visits = question.measure, self._count(question, sums)
        if name in ("service_level", "total_time_cdf"):
            within = self._up_to(self._within(question, row), question.x or 0.0)
            return Ratio(within, visits, within, "customers served in time")
        if name == "total_loss":
            return Ratio(sums[col.LEFT_LOST], visits, sums[col.LEFT_LOST], "losses")
        if name == "total_time":
            served = sums[col.LEFT_SERVED]
            return Ratio(sums[col.TOTAL_TIME], served, served, "customers served")
        if name == "throughput":
            rate = visits.sum() / sums[col.ELAPSED].sum()
            return Ratio(sums[col.SERVED], sums[col.ELAPSED], sums[col.SERVED], "services", rate)
        if name in _OVER_TIME:  # each replication observes it, even if nobody comes
            seen = sums.copy()
            seen[col.ARRIVALS] = np.maximum(visits, self.replications / len(visits))
            ratio = visit_ratio(name, seen)
            # At a quiet queue, more customers wait than would see another waiting.
            waits = (sums[col.DELAYED] - sums[col.BLOCKED]) * (name == "mean_queue")
            return ratio._replace(events=np.maximum(ratio.events, waits * (ratio.above > 0)))
        if name != "mean_wait":
            return visit_ratio(name, sums)
        queue = self.network.queues[question.place or 0]
        wait = queue.service.mean / max(most_servers(self.network, queue), 1)
        return visit_ratio(name, sums, wait / self.unit)

    def _within(self, question: Question, row: int) -> Floats:
        """Those served within each mark, by batch. The last column has them all."""
        kept = dict(self.watch.waits if question.measure == "service_level" else self.watch.totals)
        used = sorted({kept[place] for place in self._places(question)})
        return np.asarray(self.histograms[:, used, row].sum(axis=1, dtype=float).cumsum(axis=1))

    def _up_to(self, within: Floats, x: float) -> Floats:
        """Exact at a mark. Between marks it is a straight line, if the counts there are smooth."""
        marks = np.array(self.watch.marks)
        place = int(np.searchsorted(marks, x * (1 - 1e-14)))
        if place < len(marks) and marks[place] <= x * (1 + 1e-14):
            return within[:, place]
        if place == len(marks) and (within[:, -1] == within[:, -2]).all():
            return within[:, -1]
        if not 2 <= place < len(marks) - 1:
            raise NeedsOtherMarks
        widths = np.diff(marks[place - 2 : place + 2])
        counts = np.diff(within[:, place - 2 : place + 2].sum(axis=0))
        kink = np.abs(counts / widths * widths[1] - counts[1]).max()
        # It must be lost in the noise of the rarer side, however the customers cluster.
        reached, served = within[:, place].sum(), within[:, -1].sum()
        if kink > math.sqrt(min(reached, served - reached)):
            raise NeedsOtherMarks
        inside = (x - marks[place - 1]) / widths[1]
        return np.asarray((1 - inside) * within[:, place - 1] + inside * within[:, place])

    def _quantile(self, within: Floats, share: float) -> Estimate | QueueError:
        marks = self.watch.marks
        if within[:, -2].sum() < share * within[:, -1].sum():
            return DomainError(
                f"It is above {marks[-1]:.3g}, the longest time that is counted.", "x"
            )
        found = quantile_of(within, share, lambda bin: marks[min(bin, len(marks)) - 1], self.method)
        if isinstance(found, Estimate):  # fixed times may stand anywhere between two marks
            place = min(int(np.searchsorted(marks, found.value)), len(marks) - 1)
            return found._replace(error=found.error + marks[place] - marks[max(place - 1, 0)])
        return found

    @cached_property
    def _tails(self) -> dict[int, tuple[Queue, Missed]]:
        """Each queue as if it stood alone, with what the run has probably missed of its laws."""
        found, time = {}, self.sums[:, 0, :, col.ELAPSED].sum() * self.unit
        for place, queue in enumerate(self.network.queues):
            if visits := float(self.sums[:, place, :, col.ARRIVALS].sum()):
                gaps = Exponential(time / visits * queue.service.mean / work_of(queue))
                alone = queue.alone(gaps, most_servers(self.network, queue))
                found[place] = alone, missed_by([alone], visits)
        return found

    def _with_allowance(
        self, question: Question, found: Estimate | QueueError
    ) -> Estimate | QueueError:
        name, place, _ = question
        settles = not self.network.day or self.network.day.repeat
        if name in TOTAL_MEASURES:
            places = list(self._tails)
        elif name == "utilisation":
            places = [q for q in self._tails if place in self.network.queues[q].pools]
        else:
            places = [q for q in self._tails if q == place]
        if not places or not (settles or name in ("mean_wait", "total_time")):
            return found
        alone, missed = max((self._tails[q] for q in places), key=lambda tail: tail[1].wait)
        missed = missed if settles else missed._replace(wait=missed.work)
        kin = TOTAL_MEASURES.get(name, name)
        found = with_allowance(kin, found, alone, missed)
        if isinstance(found, NotSettled):
            return NotSettled(found.reason.replace(kin, name))
        return found

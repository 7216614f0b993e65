"""One burst, by simulation, for any laws, rule and order of service."""

import math

import numpy as np

from xlfuncs.errors import QueueError
from xlfuncs.queueing.estimate import Estimate
from xlfuncs.queueing.laws import queue_of
from xlfuncs.queueing.laws.changing import BURST_MEASURES, Burst
from xlfuncs.queueing.laws.network import Network, Pool, Station
from xlfuncs.queueing.numerics.arrays import Floats
from xlfuncs.queueing.simulation import sums as col
from xlfuncs.queueing.simulation.core.engine import Engine, Options, Timeline
from xlfuncs.queueing.simulation.core.state import Feed, Stretch, Tallies
from xlfuncs.queueing.simulation.estimates import CLUSTER, Ratio, TooFewEvents, ratio_estimate
from xlfuncs.queueing.simulation.replications import driver
from xlfuncs.queueing.simulation.replications.driver import Experiment, Run
from xlfuncs.queueing.simulation.tails import Missed, missed_by, with_allowance
from xlfuncs.queueing.simulation.trust import NEGLIGIBLE

_WAITED, _DELAYED = -2, -1
"""The last two sums. Those before count the bursts with 0, 1, 2, … lost."""


def _experiment(burst: Burst) -> Experiment:
    count = burst.customers
    network = Network((Station(burst.service, burst.patience, burst.rule),), (Pool(burst.servers),))
    stretches = [Stretch(math.nextafter(burst.window, math.inf), row=0), Stretch(math.inf, row=1)]
    timeline = Timeline(stretches, np.array([[burst.servers]]))
    options = Options(order=burst.order, timed=False, closing_row=1)

    def add(generator: np.random.Generator, replications: int, sums: Floats) -> None:
        shape, size = (replications, count), replications * count
        feed = Feed(
            times=np.sort(generator.random(shape), axis=1).ravel() * burst.window,
            services=burst.service.sample(generator, size),
            patiences=burst.patience.sample(generator, size),
            ends=np.arange(count, size + 1, count, dtype=np.int64),
            waits=np.full(size, np.inf),
        )
        tallies = Tallies(np.zeros((1, 2, col.COLUMNS)))
        Engine(network, timeline, options, driver.seed_from(generator)).run(feed, tallies)
        lost = np.isinf(feed.waits).reshape(shape).sum(axis=1)
        sums[:_WAITED] += np.bincount(lost, minlength=count + 1)
        sums[_WAITED] += tallies.sums[0, 0, col.WAITED]
        if tallies.sums[0, 0, col.WAITED]:
            sums[_DELAYED] += tallies.sums[0, 0, col.DELAYED]

    return Experiment(count, (count + 3,), add)


def _widest_share(run: Run) -> float:
    """Of the chances that at most 0, 1, 2, … are lost."""
    chances = run.sums[:, :_WAITED].sum(axis=0).cumsum() / run.replications
    return 2 * math.sqrt(max(float((chances * (1 - chances)).max()), 0.0) / run.replications)


class SimulatedBurst:
    """Every measure comes from one run. A value that is too noisy gets a longer one."""

    def __init__(self, burst: Burst) -> None:
        self._burst, experiment = burst, _experiment(burst)
        first = driver.replicated(experiment, driver.FIRST)
        self._runs = driver.Runs(experiment, driver.usual_run(experiment, first, _widest_share))

    def measure(self, name: str, most_lost: int) -> Estimate | QueueError:
        """One of the `BURST_MEASURES`. `most_lost` is the x of `lost_cdf`."""
        if name == "mean_lost":  # it is as trustworthy as the share that it comes from
            row = self.measure("p_loss", most_lost)
            return row.times(self._burst.customers) if isinstance(row, Estimate) else row
        return driver.trusted(
            name,
            BURST_MEASURES[name].unit,
            NEGLIGIBLE * (self._burst.service.mean if name == "mean_wait" else 1.0),
            (self._estimate(name, most_lost, run) for run in self._runs),
        )

    def _estimate(self, name: str, most_lost: int, run: Run) -> Estimate | QueueError:
        burst, counts = self._burst, run.sums[:, :_WAITED]
        bursts, customers = counts.sum(axis=1), burst.customers * run.replications
        if name in ("p_none_lost", "lost_cdf"):
            good = counts[:, : 1 + (most_lost if name == "lost_cdf" else 0)].sum(axis=1)
            ratio = Ratio(good, bursts, good, "such bursts")
            return ratio_estimate("p_service", ratio, run.replications, run.method, cluster=1)
        everyone, lost = bursts * burst.customers, counts @ np.arange(burst.customers + 1)
        cluster = min(CLUSTER, burst.customers)
        if name != "mean_wait":
            above = lost if name == "p_loss" else everyone - lost
            ratio = Ratio(above, everyone, above, "customers")
            return ratio_estimate(name, ratio, customers, run.method, cluster=cluster)
        size = min(burst.service.mean / burst.servers, burst.patience.mean)
        ratio = Ratio(run.sums[:, _WAITED], everyone, run.sums[:, _DELAYED], "waits", size)
        row = ratio_estimate(name, ratio, customers, run.method, cluster=cluster)
        if isinstance(row, TooFewEvents) or not burst.patience.never:
            return row
        # Without patience to cap them, waits hang on long services that the run may not have met.
        queue = queue_of(1 / burst.service.mean, burst.service, burst.patience, 1, burst.rule)
        work = missed_by([queue], customers).work ** burst.servers
        return with_allowance(name, row, queue, Missed(work, work, work, 0.0))

"""A slow simulator of networks, written from the documented rules. It shares no code with xlfuncs.

Tables are lists of dicts. Times are exponential, or "fixed(t)".
"""

import heapq
import itertools
import math
import random
from collections import Counter, deque
from types import SimpleNamespace

DEFAULTS = {
    **{"arrivals": 0, "patience": "never", "rule": "wait", "priority": 1, "reserve": 0},
    **{"room": math.inf, "success": 1, "attempts": 1, "next": "", "if_lost": "", "delay": 0},
    "visits": math.inf,
}


class Day:
    """One pass through the periods from empty. `sums` is keyed by (what, name, period)."""

    def __init__(self, queues, pools, periods, seed):
        self.random, self.sums = random.Random(seed), Counter()
        self.events, self.order, self.now, self.period = [], itertools.count(), 0.0, 0
        self.queues = {
            q["name"]: SimpleNamespace(**DEFAULTS | {"pools": q["name"]} | q, line=deque())
            for q in queues
        }
        self.pools = {p["name"]: SimpleNamespace(**{"stock": math.inf} | p, busy=0) for p in pools}
        for pool in self.pools.values():
            pool.roster = [row.get(f"servers {pool.name}", pool.servers) for row in periods]
            pool.servers, pool.stock = 0, pool.stock * (max(pool.roster) or 1)
        start = 0.0
        for number, row in enumerate(periods):
            self.at(start, self.open, number)
            for queue in self.queues.values():
                rate, time = row.get(f"arrivals {queue.name}", queue.arrivals), start
                while rate and (time := time + self.draw(1 / rate)) < start + row["length"]:
                    self.at(time, self.enter, queue)
            start += row["length"]
        self.at(start, setattr, self, "period", len(periods))
        while self.events:
            time, _, action, arguments = heapq.heappop(self.events)
            self.pass_time(time - self.now)
            self.now = time
            action(*arguments)

    def at(self, time, action, *arguments):
        if time < math.inf:
            heapq.heappush(self.events, (time, next(self.order), action, arguments))

    def draw(self, law):
        if isinstance(law, str):
            return math.inf if law == "never" else float(law[len("fixed(") : -1])
        return law * self.random.expovariate(1)

    def pass_time(self, length):
        for queue in self.queues.values():
            waiting = sum(not visit.gone for visit in queue.line)
            self.sums["queue time", queue.name, self.period] += length * waiting
        for pool in self.pools.values():
            share = min(pool.busy, pool.servers) / (pool.servers or 1)
            self.sums["busy time", pool.name, self.period] += length * share

    def open(self, number):
        self.period = number
        for pool in self.pools.values():
            pool.servers = pool.roster[number]
        for pool in self.pools.values():
            self.call(pool)

    def enter(self, queue):
        who = SimpleNamespace(entry=queue.name, time=self.now, period=self.period, made=Counter())
        self.sums["customers", queue.name, self.period] += 1
        self.arrive(who, queue)

    def may_start(self, pool, queue):
        return pool.servers - pool.busy > queue.reserve and pool.stock >= 1

    def arrive(self, who, queue):
        who.made[queue.name] += 1
        if queue.patience != "same":
            who.deadline = self.now + self.draw(queue.patience)
        visit = SimpleNamespace(who=who, queue=queue, time=self.now, period=self.period)
        visit.deadline, visit.gone, visit.waited, visit.tried = who.deadline, False, None, 0
        self.count(visit, "visits")
        pools = (self.pools[name] for name in queue.pools.split("; "))
        pool = next((pool for pool in pools if self.may_start(pool, queue)), None)
        if self.now > visit.deadline:
            self.close(visit, "abandoned")
        elif pool:
            self.start(visit, pool)
        elif len(queue.line) >= queue.room:
            self.close(visit, "blocked")
        else:
            queue.line.append(visit)
            self.at(visit.deadline, self.expire, visit)

    def expire(self, visit):
        if visit.waited is None:
            if visit.queue.rule != "timeout":
                visit.queue.line.remove(visit)
            self.close(visit, "abandoned")

    def call(self, pool):
        while heads := [
            (queue.priority, queue.line[0].time, queue.name)
            for queue in self.queues.values()
            if queue.line and pool.name in queue.pools.split("; ") and self.may_start(pool, queue)
        ]:
            self.start(self.queues[min(heads)[2]].line.popleft(), pool)

    def start(self, visit, pool):
        visit.waited = self.now - visit.time
        pool.busy += 1
        self.attempt(visit, pool)

    def attempt(self, visit, pool):
        pool.stock -= 1
        visit.tried += 1
        end, rule = self.now + self.draw(visit.queue.service), visit.queue.rule
        if end > visit.deadline and rule == "hold":
            self.at(visit.deadline, self.finish, visit, pool, "abandoned")
            return
        if end > visit.deadline and rule == "timeout" and not visit.gone:
            self.at(visit.deadline, self.close, visit, "abandoned")
        self.at(end, self.finish, visit, pool, "served")

    def finish(self, visit, pool, outcome):
        queue = visit.queue
        if outcome == "served" and not visit.gone and self.random.random() >= queue.success:
            outcome = "failed"
            if visit.tried < queue.attempts and self.now <= visit.deadline and pool.stock >= 1:
                self.attempt(visit, pool)
                return
        pool.busy -= 1
        self.call(pool)
        if not visit.gone:
            self.close(visit, outcome)

    def count(self, visit, what, amount=1):
        self.sums[what, visit.queue.name, visit.period] += amount

    def close(self, visit, outcome):
        visit.gone, who = True, visit.who
        self.count(visit, outcome)
        self.count(visit, "waited", self.now - visit.time if visit.waited is None else visit.waited)
        chance, to = self.random.random(), None
        routes = visit.queue.next if outcome == "served" else visit.queue.if_lost
        for name, share in (route.split() for route in routes.split("; ") if route):
            chance -= float(share[:-1]) / 100
            if chance < 0:
                to = self.queues[name]
                break
        if to and who.made[to.name] < to.visits:
            self.at(self.now + self.draw(to.delay), self.arrive, who, to)
        elif to or outcome != "served":
            self.sums["left lost", who.entry, who.period] += 1
        else:
            self.sums["left served", who.entry, who.period] += 1
            self.sums["total time", who.entry, who.period] += self.now - who.time


RATIOS = {
    "p_service": ("served", "visits"),
    "p_blocked": ("blocked", "visits"),
    "p_abandon": ("abandoned", "visits"),
    "mean_wait": ("waited", "visits"),
    "throughput": ("served", None),
    "mean_queue": ("queue time", None),
    "utilisation": ("busy time", None),
    "total_loss": ("left lost", "customers"),
    "total_time": ("total time", "left served"),
}
"""None is the length of the period."""


def estimate(days, measure, name, period, length):
    """The value and its standard error, from the sums of many days. None if few were counted."""
    above, below = (
        [day[what, name, period] if what else length for day in days] for what in RATIOS[measure]
    )
    if sum(map(bool, above)) < 30:
        return None
    value = sum(above) / sum(below)
    spread = math.hypot(*(a - value * b for a, b in zip(above, below, strict=True)))
    return value, spread / sum(below)

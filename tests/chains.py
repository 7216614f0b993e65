"""Queues whose laws are sums of exponential phases, solved as plain Markov chains."""

import itertools

import numpy as np


def stationary(states, moves):
    """`moves(state)` yields (next state, rate). Moves out of `states` are dropped."""
    place = {state: i for i, state in enumerate(states)}
    rates = np.zeros((len(place), len(place)))
    for state, i in place.items():
        for other, rate in moves(state):
            if other in place:
                rates[i, place[other]] += rate
                rates[i, i] -= rate
    rates[:, 0] = 1
    return dict(zip(place, np.linalg.solve(rates.T, np.eye(len(place))[0]), strict=True))


def erlang_queue(gap, gap_phases, service, service_phases, patience, room=60):
    """One server, Erlang gaps and service, and exponential patience in the queue."""

    def moves(state):
        present, arriving, serving = state
        if arriving + 1 < gap_phases:
            yield (present, arriving + 1, serving), gap_phases / gap
        else:
            yield (min(present + 1, room), 0, serving), gap_phases / gap
        if present and serving + 1 < service_phases:
            yield (present, arriving, serving + 1), service_phases / service
        elif present:
            yield (present - 1, arriving, 0), service_phases / service
        if present > 1:
            yield (present - 1, arriving, serving), (present - 1) / patience

    every = itertools.product(range(room + 1), range(gap_phases), range(service_phases))
    shares = stationary([s for s in every if s[0] or not s[2]], moves)
    waiting = sum(max(n - 1, 0) * p for (n, _, _), p in shares.items())
    empty = sum(p for (n, _, _), p in shares.items() if not n)
    seen_busy = gap_phases * sum(p for (n, a, _), p in shares.items() if n and a == gap_phases - 1)
    return {
        "p_loss": waiting * gap / patience,
        "p_service": (1 - empty) * gap / service,
        "p_wait": seen_busy,
        "mean_wait": waiting * gap,
        "mean_queue": waiting,
        "p_empty": empty,
    }


def in_phases(law):
    """The chance of starting in each phase, its rate, and whether the next phase follows it."""
    family, mean, second = law
    if family == "erlang":
        return np.eye(second)[0], np.full(second, second / mean), np.arange(second) < second - 1
    spread = (second / mean) ** 2  # two branches that carry equal shares of the mean
    chances = (1 + np.array([1, -1]) * np.sqrt((spread - 1) / (spread + 1))) / 2
    return chances, 2 * chances / mean, [False, False]


def many_servers(gaps, service, patience, servers, room, holds=False):
    """Erlang or hyperexponential gaps and service, as (family, mean, phases or sd).

    Patience is exponential, and goes on during service if it `holds`.
    """
    gap_start, gap_rates, gap_goes_on = in_phases(gaps)
    start, rates, goes_on = in_phases(service)

    def changed(busy, phase, by):
        return (*busy[:phase], busy[phase] + by, *busy[phase + 1 :])

    def settled(busy, waiting):
        if not waiting or sum(busy) == servers:
            return [(busy, min(waiting, room), 1.0)]
        return [(changed(busy, i, 1), waiting - 1, chance) for i, chance in enumerate(start)]

    def moves(state):
        gap, busy, waiting = state
        if gap_goes_on[gap]:
            yield (gap + 1, busy, waiting), gap_rates[gap]
        else:
            for (*rest, chance), new in itertools.product(
                settled(busy, waiting + 1), range(len(gap_start))
            ):
                yield (new, *rest), gap_rates[gap] * chance * gap_start[new]
        for i in np.flatnonzero(busy):
            fewer = changed(busy, i, -1)
            yield (
                (gap, changed(fewer, i + 1, 1) if goes_on[i] else None, waiting),
                busy[i] * rates[i],
            )
            for *rest, chance in settled(fewer, waiting):
                ending = rates[i] * (not goes_on[i]) + holds / patience
                yield (gap, *rest), busy[i] * ending * chance
        yield (gap, busy, waiting - 1), waiting / patience

    states = [
        (gap, busy, waiting)
        for gap in range(len(gap_start))
        for busy in itertools.product(range(servers + 1), repeat=len(start))
        if sum(busy) <= servers
        for waiting in range(room + 1 if sum(busy) == servers else 1)
    ]
    shares = np.array(list(stationary(states, moves).values()))
    busy, waiting = np.array([(sum(busy), waiting) for _, busy, waiting in states]).T
    seen = shares * [gap_rates[gap] * (not gap_goes_on[gap]) * gaps[1] for gap, _, _ in states]
    blocked = seen[(busy == servers) & (waiting == room)].sum()
    return {
        "p_loss": blocked + shares @ (waiting + holds * busy) * gaps[1] / patience,
        "p_wait": seen[busy == servers].sum(),
        "mean_queue": shares @ waiting,
        "utilisation": shares @ busy / servers,
    }, np.bincount(busy + waiting, shares)


def erlang_a(rate, service, patience, servers, x):
    """The share lost, the share served within x, and the mean time in the queue."""
    from scipy.linalg import expm

    room = int(40 + 3 * rate * patience)
    present = np.arange(1, servers + room + 1)
    leaving = np.minimum(present, servers) / service + np.maximum(present - servers, 0) / patience
    logs = np.r_[0, np.cumsum(np.log(rate / leaving))]
    shares = np.exp(logs - logs.max())
    shares /= shares.sum()
    waiting = shares[servers:] @ np.arange(room + 1)
    # One caller's place in the line; state 0 is being answered.
    advance = servers / service + np.arange(room + 1) / patience
    moves = np.diag(advance, -1) - np.diag(np.r_[0, advance + 1 / patience])
    in_time = shares[:servers].sum() + shares[servers:] @ expm(moves * x)[1:, 0]
    return waiting / patience / rate, in_time, waiting / rate


def birth_death(rates, service, patience, servers, x=0.0, short=0.0):
    """Flows per unit of time when customers join at rates[n], and the last rate is 0.

    Patience is an exponential mean, or infinite. Also gives the share of time in each state.
    """
    from scipy.linalg import expm

    rates, present = np.asarray(rates, dtype=float), np.arange(len(rates))
    waiting = np.maximum(present - servers, 0)
    leaving = np.minimum(present, servers) / service + waiting / patience
    logs = np.r_[0, np.cumsum(np.log(rates[:-1] / leaving[1:]))]
    shares = np.exp(logs - logs.max())
    shares /= shares.sum()
    joining = shares * rates
    # One caller's place in the line, and then two ends: answered, and hung up.
    places = max(len(rates) - servers, 1)
    advance = servers / service + np.arange(places) / patience
    moves = np.zeros((places + 2, places + 2))
    moves[:places, :places] = np.diag(advance[1:], -1) - np.diag(advance + 1 / patience)
    moves[0, -2], moves[:places, -1] = advance[0], 1 / patience
    queued, at_once = np.resize(np.r_[joining[servers:], 0], places), joining[:servers].sum()
    time_spent = np.linalg.inv(-moves[:places, :places])
    answered = time_spent @ moves[:places, -2]
    return {
        "shares": shares,
        "joined": joining.sum(),
        "delayed": queued.sum(),
        "served": at_once + queued @ answered,
        "in_time": at_once + queued @ expm(moves * x)[:places, -2],
        "abandoned": shares @ waiting / patience,
        "short": queued @ expm(moves * short)[:places, -1],
        "waiting": shares @ waiting,
        "waiting_served": queued @ time_spent @ answered,
    }

"""The functions for Python programs. Arguments broadcast as in NumPy, and a call with no
trustworthy answer raises a QueueError.

Generated from the catalogue by `python -m tools.generate`. Do not edit.
"""

# mypy: disable-error-code="overload-overlap"

from collections.abc import Mapping
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xlfuncs.cells.options import with_keywords
from xlfuncs.functions.call import Table, call_from_python
from xlfuncs.functions.catalogue import FUNCTIONS
from xlfuncs.queueing.numerics.arrays import Floats


@overload
def erlang_loss(load: float, servers: float) -> float: ...
@overload
def erlang_loss(load: ArrayLike, servers: ArrayLike) -> Floats: ...
def erlang_loss(load: ArrayLike, servers: ArrayLike) -> Any:
    """Share of arrivals turned away when there is no room to wait (Erlang B).

      load: Offered traffic, in erlangs: arrival rate × mean service time. Takes a number of
          0 or more.
      servers: Number of lines, agents or channels. Takes a number from 0 to 1,000,000.

    Poisson arrivals and any law of service. Exact, to about 12 digits.

    Two lines are offered two erlangs. What share of calls is lost?
      =ERLANG_LOSS(2, 2) gives 0.4
    """
    return call_from_python(FUNCTIONS["ERLANG_LOSS"], [load, servers])


@overload
def erlang_delay(load: float, servers: float) -> float: ...
@overload
def erlang_delay(load: ArrayLike, servers: ArrayLike) -> Floats: ...
def erlang_delay(load: ArrayLike, servers: ArrayLike) -> Any:
    """Share of arrivals that have to wait when nobody gives up (Erlang C). The load must be
    below the number of servers.

      load: Offered traffic, in erlangs: arrival rate × mean service time. Takes a number of
          0 or more.
      servers: Number of lines, agents or channels. Takes a number from 0 to 1,000,000.

    Poisson arrivals, exponential service and unlimited room. Exact, to about 12 digits.

    Three agents are offered two erlangs. What share of callers waits?
      =ERLANG_DELAY(2, 3) gives 0.444444
    """
    return call_from_python(FUNCTIONS["ERLANG_DELAY"], [load, servers])


@overload
def p_service_det(load: float, servers: float, limit: float, mean_service: float = 1) -> float: ...
@overload
def p_service_det(
    load: ArrayLike, servers: ArrayLike, limit: ArrayLike, mean_service: ArrayLike = 1
) -> Floats: ...
def p_service_det(
    load: ArrayLike, servers: ArrayLike, limit: ArrayLike, mean_service: ArrayLike = 1
) -> Any:
    """Share of arrivals that are served, when each leaves if its service has not started
    within a fixed time. Without mean_service, limit is in mean service times.

      load: Offered traffic, in erlangs: arrival rate × mean service time. Takes a number of
          0 or more.
      servers: Number of lines, agents or channels. Takes a number from 0 to 1,000,000.
      limit: The longest wait before service starts, in the unit of mean_service. Without
          mean_service it is in mean service times: 0.5 is half a service. Takes a number of
          0 or more.
      mean_service: Mean service time, in the same unit as limit. Leave it out to give limit
          in mean service times. Takes a number above 0; default 1.

    Poisson arrivals, exponential service, first come first served. Exact, to about 12
    digits (Bocquet 2005, section 2).

    Four targets come a minute, each takes 2 minutes to engage, and must be taken on within
    1 minute. What share do 12 channels engage?
      =P_SERVICE_DET(8, 12, 1, 2) gives 0.993611
    """
    return call_from_python(FUNCTIONS["P_SERVICE_DET"], [load, servers, limit, mean_service])


@overload
def p_service_dethold(
    load: float, servers: float, limit: float, mean_service: float = 1
) -> float: ...
@overload
def p_service_dethold(
    load: ArrayLike, servers: ArrayLike, limit: ArrayLike, mean_service: ArrayLike = 1
) -> Floats: ...
def p_service_dethold(
    load: ArrayLike, servers: ArrayLike, limit: ArrayLike, mean_service: ArrayLike = 1
) -> Any:
    """Share of arrivals that are served in full, when each leaves a fixed time after it came,
    even during service. Without mean_service, limit is in mean service times.

      load: Offered traffic, in erlangs: arrival rate × mean service time. Takes a number of
          0 or more.
      servers: Number of lines, agents or channels. Takes a number from 0 to 1,000,000.
      limit: The longest stay, wait plus service, in the unit of mean_service. Without
          mean_service it is in mean service times: 0.5 is half a service. Takes a number of
          0 or more.
      mean_service: Mean service time, in the same unit as limit. Leave it out to give limit
          in mean service times. Takes a number above 0; default 1.

    Poisson arrivals, exponential service, first come first served. Service that is cut
    short is wasted. Exact, by quadrature, to about 12 digits (Bocquet 2005, section 2 and
    appendix A).

    Tracks offer 2.5 erlangs to 3 operators. Each is in view for 60 s and takes 30 s on
    average to classify. What share is classified?
      =P_SERVICE_DETHOLD(2.5, 3, 60, 30) gives 0.810832
    """
    return call_from_python(FUNCTIONS["P_SERVICE_DETHOLD"], [load, servers, limit, mean_service])


@overload
def p_service_expwait(
    load: float, servers: float, limit: float, mean_service: float = 1
) -> float: ...
@overload
def p_service_expwait(
    load: ArrayLike, servers: ArrayLike, limit: ArrayLike, mean_service: ArrayLike = 1
) -> Floats: ...
def p_service_expwait(
    load: ArrayLike, servers: ArrayLike, limit: ArrayLike, mean_service: ArrayLike = 1
) -> Any:
    """Share of arrivals that are served, when each leaves if its service has not started
    within a random, exponential time (Erlang A). Without mean_service, limit is in mean
    service times.

      load: Offered traffic, in erlangs: arrival rate × mean service time. Takes a number of
          0 or more.
      servers: Number of lines, agents or channels. Takes a number from 0 to 1,000,000.
      limit: The mean patience in the queue, in the unit of mean_service. Without
          mean_service it is in mean service times: 0.5 is half a service. Takes a number of
          0 or more.
      mean_service: Mean service time, in the same unit as limit. Leave it out to give limit
          in mean service times. Takes a number above 0; default 1.

    Poisson arrivals, exponential service, first come first served. Exact, to about 12
    digits (Bocquet 2005, section 3).

    Ten agents are offered 10 erlangs. Calls last 180 s and callers hold on for 90 s, on
    average. What share is answered?
      =P_SERVICE_EXPWAIT(10, 10, 90, 180) gives 0.853991
    """
    return call_from_python(FUNCTIONS["P_SERVICE_EXPWAIT"], [load, servers, limit, mean_service])


@overload
def p_service_exphold(
    load: float, servers: float, limit: float, mean_service: float = 1
) -> float: ...
@overload
def p_service_exphold(
    load: ArrayLike, servers: ArrayLike, limit: ArrayLike, mean_service: ArrayLike = 1
) -> Floats: ...
def p_service_exphold(
    load: ArrayLike, servers: ArrayLike, limit: ArrayLike, mean_service: ArrayLike = 1
) -> Any:
    """Share of arrivals that are served in full, when each leaves a random, exponential time
    after it came, even during service. Without mean_service, limit is in mean service
    times.

      load: Offered traffic, in erlangs: arrival rate × mean service time. Takes a number of
          0 or more.
      servers: Number of lines, agents or channels. Takes a number from 0 to 1,000,000.
      limit: The mean time allowed for wait plus service, in the unit of mean_service.
          Without mean_service it is in mean service times: 0.5 is half a service. Takes a
          number of 0 or more.
      mean_service: Mean service time, in the same unit as limit. Leave it out to give limit
          in mean service times. Takes a number above 0; default 1.

    Poisson arrivals, exponential service, first come first served. Service that is cut
    short is wasted. Exact, to about 12 digits (Bocquet 2005, section 4 and appendix B).

    Tracks offer 2.5 erlangs to 3 operators. On average a track fades after 60 s and takes
    30 s to classify. What share is classified?
      =P_SERVICE_EXPHOLD(2.5, 3, 60, 30) gives 0.638828
    """
    return call_from_python(FUNCTIONS["P_SERVICE_EXPHOLD"], [load, servers, limit, mean_service])


@overload
def p_service_mek1(load: float, phases: float, limit: float, mean_service: float = 1) -> float: ...
@overload
def p_service_mek1(
    load: ArrayLike, phases: ArrayLike, limit: ArrayLike, mean_service: ArrayLike = 1
) -> Floats: ...
def p_service_mek1(
    load: ArrayLike, phases: ArrayLike, limit: ArrayLike, mean_service: ArrayLike = 1
) -> Any:
    """Share of arrivals that one server with Erlang service times serves, when each leaves if
    its service has not started within a fixed time. Without mean_service, limit is in mean
    service times.

      load: Offered traffic, in erlangs: arrival rate × mean service time. Takes a number of
          0 or more.
      phases: Number of exponential stages in a service. 1 is exponential service; more is
          more regular. Takes a whole number from 1 to 1,000.
      limit: The longest wait before service starts, in the unit of mean_service. Without
          mean_service it is in mean service times: 0.5 is half a service. Takes a number of
          0 or more.
      mean_service: Mean service time, in the same unit as limit. Leave it out to give limit
          in mean service times. Takes a number above 0; default 1.

    Poisson arrivals, one server, first come first served. Exact, to about 11 digits
    (Bocquet 2005, section 5).

    One channel is offered 0.8 erlangs. An engagement has two stages, and must start within
    two mean engagement times. What share is engaged?
      =P_SERVICE_MEK1(0.8, 2, 2) gives 0.846345
    """
    return call_from_python(FUNCTIONS["P_SERVICE_MEK1"], [load, phases, limit, mean_service])


@overload
def p_service_mek1hold(
    load: float, phases: float, limit: float, mean_service: float = 1
) -> float: ...
@overload
def p_service_mek1hold(
    load: ArrayLike, phases: ArrayLike, limit: ArrayLike, mean_service: ArrayLike = 1
) -> Floats: ...
def p_service_mek1hold(
    load: ArrayLike, phases: ArrayLike, limit: ArrayLike, mean_service: ArrayLike = 1
) -> Any:
    """Share of arrivals that one server with Erlang service times serves in full, when each
    leaves a fixed time after it came, even during service. Without mean_service, limit is
    in mean service times.

      load: Offered traffic, in erlangs: arrival rate × mean service time. Takes a number of
          0 or more.
      phases: Number of exponential stages in a service. 1 is exponential service; more is
          more regular. Takes a whole number from 1 to 1,000.
      limit: The longest stay, wait plus service, in the unit of mean_service. Without
          mean_service it is in mean service times: 0.5 is half a service. Takes a number of
          0 or more.
      mean_service: Mean service time, in the same unit as limit. Leave it out to give limit
          in mean service times. Takes a number above 0; default 1.

    Poisson arrivals, one server, first come first served. Service that is cut short is
    wasted. Exact, to about 11 digits (Bocquet 2005, section 5).

    One operator is offered 0.8 erlangs of tracks, each in view for 60 s. Classifying takes
    two stages and 30 s on average. What share is classified?
      =P_SERVICE_MEK1HOLD(0.8, 2, 60, 30) gives 0.690233
    """
    return call_from_python(FUNCTIONS["P_SERVICE_MEK1HOLD"], [load, phases, limit, mean_service])


@overload
def p_service_md1(load: float, limit: float, mean_service: float = 1) -> float: ...
@overload
def p_service_md1(load: ArrayLike, limit: ArrayLike, mean_service: ArrayLike = 1) -> Floats: ...
def p_service_md1(load: ArrayLike, limit: ArrayLike, mean_service: ArrayLike = 1) -> Any:
    """Share of arrivals that one server with a fixed service time serves, when each leaves if
    its service has not started within a fixed time. Without mean_service, limit is in mean
    service times.

      load: Offered traffic, in erlangs: arrival rate × mean service time. Takes a number of
          0 or more.
      limit: The longest wait before service starts, in the unit of mean_service. Without
          mean_service it is in mean service times: 0.5 is half a service. Takes a number of
          0 or more.
      mean_service: Mean service time, in the same unit as limit. Leave it out to give limit
          in mean service times. Takes a number above 0; default 1.

    Poisson arrivals, one server, first come first served. Exact, to about 11 digits
    (Bocquet 2005, section 5).

    A link is offered 0.8 erlangs of packets that take 5 ms each, and are dropped after
    waiting 10 ms. What share is sent?
      =P_SERVICE_MD1(0.8, 10, 5) gives 0.896701
    """
    return call_from_python(FUNCTIONS["P_SERVICE_MD1"], [load, limit, mean_service])


@overload
def p_service_md1hold(load: float, limit: float, mean_service: float = 1) -> float: ...
@overload
def p_service_md1hold(load: ArrayLike, limit: ArrayLike, mean_service: ArrayLike = 1) -> Floats: ...
def p_service_md1hold(load: ArrayLike, limit: ArrayLike, mean_service: ArrayLike = 1) -> Any:
    """Share of arrivals that one server with a fixed service time serves in full, when each
    leaves a fixed time after it came, even during service. Without mean_service, limit is
    in mean service times.

      load: Offered traffic, in erlangs: arrival rate × mean service time. Takes a number of
          0 or more.
      limit: The longest stay, wait plus service, in the unit of mean_service. Without
          mean_service it is in mean service times: 0.5 is half a service. Takes a number of
          0 or more.
      mean_service: Mean service time, in the same unit as limit. Leave it out to give limit
          in mean service times. Takes a number above 0; default 1.

    Poisson arrivals, one server, first come first served. Service that is cut short is
    wasted. Exact, to about 11 digits (Bocquet 2005, section 5).

    A classifier takes exactly 30 s a track, and is offered 0.8 erlangs of tracks that are
    in view for 60 s. What share is classified?
      =P_SERVICE_MD1HOLD(0.8, 60, 30) gives 0.701488
    """
    return call_from_python(FUNCTIONS["P_SERVICE_MD1HOLD"], [load, limit, mean_service])


@overload
def p_service_aware(load: float, limit: float, mean_service: float = 1) -> float: ...
@overload
def p_service_aware(load: ArrayLike, limit: ArrayLike, mean_service: ArrayLike = 1) -> Floats: ...
def p_service_aware(load: ArrayLike, limit: ArrayLike, mean_service: ArrayLike = 1) -> Any:
    """Share of arrivals that one server with exponential service times serves, when each joins
    only if it can finish within a fixed time. Without mean_service, limit is in mean
    service times.

      load: Offered traffic, in erlangs: arrival rate × mean service time. Takes a number of
          0 or more.
      limit: The longest stay, wait plus service, in the unit of mean_service. Without
          mean_service it is in mean service times: 0.5 is half a service. Takes a number of
          0 or more.
      mean_service: Mean service time, in the same unit as limit. Leave it out to give limit
          in mean service times. Takes a number above 0; default 1.

    Poisson arrivals, one server, first come first served. Service times are known on
    arrival, so no work is wasted. Exact, to about 11 digits (Bocquet 2005, section 6).

    One operator is offered 0.8 erlangs of tracks that are in view for 60 s and take 30 s on
    average, and skips those that cannot be finished. What share is classified?
      =P_SERVICE_AWARE(0.8, 60, 30) gives 0.800907
    """
    return call_from_python(FUNCTIONS["P_SERVICE_AWARE"], [load, limit, mean_service])


@overload
def p_service_md1aware(load: float, limit: float, mean_service: float = 1) -> float: ...
@overload
def p_service_md1aware(
    load: ArrayLike, limit: ArrayLike, mean_service: ArrayLike = 1
) -> Floats: ...
def p_service_md1aware(load: ArrayLike, limit: ArrayLike, mean_service: ArrayLike = 1) -> Any:
    """Share of arrivals that one server with a fixed service time serves, when each joins only
    if it can finish within a fixed time. Without mean_service, limit is in mean service
    times.

      load: Offered traffic, in erlangs: arrival rate × mean service time. Takes a number of
          0 or more.
      limit: The longest stay, wait plus service, in the unit of mean_service. Without
          mean_service it is in mean service times: 0.5 is half a service. Takes a number of
          0 or more.
      mean_service: Mean service time, in the same unit as limit. Leave it out to give limit
          in mean service times. Takes a number above 0; default 1.

    Poisson arrivals, one server, first come first served. No work is wasted. Exact, to
    about 11 digits (Bocquet 2005, section 6).

    A link is offered 0.8 erlangs of packets that take 5 ms each, and accepts only those
    that will be through in 10 ms. What share is sent?
      =P_SERVICE_MD1AWARE(0.8, 10, 5) gives 0.80043
    """
    return call_from_python(FUNCTIONS["P_SERVICE_MD1AWARE"], [load, limit, mean_service])


@overload
def p_service_twomoment(load: float, cv: float, limit: float, mean_service: float = 1) -> float: ...
@overload
def p_service_twomoment(
    load: ArrayLike, cv: ArrayLike, limit: ArrayLike, mean_service: ArrayLike = 1
) -> Floats: ...
def p_service_twomoment(
    load: ArrayLike, cv: ArrayLike, limit: ArrayLike, mean_service: ArrayLike = 1
) -> Any:
    """Approximate share of arrivals that one server serves, when each leaves if its service
    has not started within a fixed time (de Kok and Tijms). Without mean_service, limit is
    in mean service times.

      load: Offered traffic, in erlangs: arrival rate × mean service time. Takes a number of
          0 or more.
      cv: Standard deviation of service time divided by its mean: 0 if fixed, 1 if
          exponential. Takes a number from 0 to 100.
      limit: The longest wait before service starts, in the unit of mean_service. Without
          mean_service it is in mean service times: 0.5 is half a service. Takes a number of
          0 or more.
      mean_service: Mean service time, in the same unit as limit. Leave it out to give limit
          in mean service times. Takes a number above 0; default 1.

    Poisson arrivals. An approximation: a straight line in cv² through the exact results for
    fixed and exponential service. Good to about 0.02 for cv up to 1; at cv 2 it can be out
    by 0.2. RENEGE_QUEUE is exact.

    One server is offered 0.8 erlangs, with a cv of 0.5. Customers wait two mean service
    times. About what share is served?
      =P_SERVICE_TWOMOMENT(0.8, 0.5, 2) gives 0.875568
    """
    return call_from_python(FUNCTIONS["P_SERVICE_TWOMOMENT"], [load, cv, limit, mean_service])


@overload
def p_service_boots(
    load: float, servers: float, cv: float, limit: float, mean_service: float = 1
) -> float: ...
@overload
def p_service_boots(
    load: ArrayLike,
    servers: ArrayLike,
    cv: ArrayLike,
    limit: ArrayLike,
    mean_service: ArrayLike = 1,
) -> Floats: ...
def p_service_boots(
    load: ArrayLike,
    servers: ArrayLike,
    cv: ArrayLike,
    limit: ArrayLike,
    mean_service: ArrayLike = 1,
) -> Any:
    """Approximate share of arrivals that are served, when each leaves if its service has not
    started within a fixed time (Boots and Tijms). Needs load < servers. Without
    mean_service, limit is in mean service times.

      load: Offered traffic, in erlangs: arrival rate × mean service time. Takes a number of
          0 or more.
      servers: Number of lines, agents or channels. Takes a number from 0 to 1,000,000.
      cv: Standard deviation of service time divided by its mean: 0 if fixed, 1 if
          exponential. Takes a number from 0 to 100.
      limit: The longest wait before service starts, in the unit of mean_service. Without
          mean_service it is in mean service times: 0.5 is half a service. Takes a number of
          0 or more.
      mean_service: Mean service time, in the same unit as limit. Leave it out to give limit
          in mean service times. Takes a number above 0; default 1.

    Poisson arrivals. An approximation, exact at cv 1, that takes the waiting time without
    reneging to have an exponential tail. The loss can be out by 10% of itself for fixed
    service and by 50% at cv 2.

    Five channels with fixed service are offered 4 erlangs. Customers wait one service time.
    About what share is served?
      =P_SERVICE_BOOTS(4, 5, 0, 1) gives 0.984045
    """
    return call_from_python(FUNCTIONS["P_SERVICE_BOOTS"], [load, servers, cv, limit, mean_service])


@overload
def buffer_size(load: float, cv: float, max_loss: float) -> float: ...
@overload
def buffer_size(load: ArrayLike, cv: ArrayLike, max_loss: ArrayLike) -> Floats: ...
def buffer_size(load: ArrayLike, cv: ArrayLike, max_loss: ArrayLike) -> Any:
    """Approximate buffer, in mean message lengths, that holds the share of rejected messages
    to max_loss. A message that does not fit is rejected whole (de Kok and Tijms). Needs
    load < 1.

      load: Offered traffic, in erlangs: arrival rate × mean service time. Takes a number of
          0 or more.
      cv: Standard deviation of service time divided by its mean: 0 if fixed, 1 if
          exponential. Takes a number from 0 to 100.
      max_loss: The share of messages that may be rejected, such as 0.001. Takes a number of
          1e-30 or more and below 1.

    Poisson arrivals and one line. An approximation for small losses: a straight line in cv²
    through the exact buffers for fixed and exponential lengths. At load 0.8 and loss 0.001
    it is 1% low for cv 0.7, and 6% high for cv 1.5.

    A line is offered 0.8 erlangs of messages of one length. How many must the buffer hold
    to lose one in a thousand?
      =BUFFER_SIZE(0.8, 0, 0.001) gives 12.974
    """
    return call_from_python(FUNCTIONS["BUFFER_SIZE"], [load, cv, max_loss])


@overload
def queue_law(
    family: str,
    first: float,
    second: float | None = None,
    never: float = 0,
    third: float | None = None,
) -> str: ...
@overload
def queue_law(
    family: ArrayLike,
    first: ArrayLike,
    second: ArrayLike | None = None,
    never: ArrayLike = 0,
    third: ArrayLike | None = None,
) -> NDArray[np.str_]: ...
def queue_law(
    family: ArrayLike,
    first: ArrayLike,
    second: ArrayLike | None = None,
    never: ArrayLike = 0,
    third: ArrayLike | None = None,
) -> Any:
    """Writes the text of a law, such as "gamma(20,10)", from cells, whatever the decimal
    separator. Use the result as arrivals, service or patience.

      family: fixed, exp, erlang, gamma, lognormal, weibull, hyperexp, uniform, triangular,
          poisson or never. Takes one of fixed, exp, erlang, gamma, lognormal, weibull,
          hyperexp, uniform, triangular, poisson, never.
      first: The mean; the low end for uniform and triangular; the rate for poisson; any
          number for never. Takes a number of 0 or more.
      second: The standard deviation; the phases for erlang; the high end for uniform; the
          most likely value for triangular. Blank for fixed, exp and poisson. Takes a number
          of 0 or more; optional.
      never: For patience, the share of customers who never leave, from 0 to 1. Takes a
          number of 0 or more; default 0.
      third: The high end for triangular. Blank for the rest. Takes a number of 0 or more;
          optional.

    The numbers are checked, and written in full with a decimal point.

    Patience has mean 20 and standard deviation 10, but a tenth of callers never leave.
      =QUEUE_LAW("gamma", 20, 10, 0.1) gives "gamma(20,10,never=0.1)"
    """
    return call_from_python(FUNCTIONS["QUEUE_LAW"], [family, first, second, never, third])


@overload
def law_draws(law: float | str, count: float, input: float = 1) -> Floats: ...
@overload
def law_draws(law: ArrayLike, count: ArrayLike, input: ArrayLike = 1) -> Floats: ...
def law_draws(law: ArrayLike, count: ArrayLike, input: ArrayLike = 1) -> Any:
    """A column of values that follow a law, for an input that is only roughly known. Use it in
    place of that input, and take the AVERAGE or a PERCENTILE of the results. The values
    never change.

      law: A law, such as "triangular(3,4,6)" for a low, a likely and a high guess. A plain
          number is repeated. Takes a law such as triangular(3,4,6), or a number.
      count: How many values. A power of 2, such as 256, spreads them most evenly. Takes a
          whole number from 1 to 65,536.
      input: Give each uncertain input its own number: 1 (the default), 2, 3 and so on.
          Columns with the same number rise and fall together. Takes a whole number from 1
          to 50; default 1.

    The law's quantiles at the points of a scrambled Sobol' sequence with a fixed seed.
    input chooses the dimension. A larger count keeps the first values.

    An input is known to be 4. What is drawn for it?
      =LAW_DRAWS("fixed(4)", 1) gives 4
    """
    return call_from_python(FUNCTIONS["LAW_DRAWS"], [law, count, input])


@overload
def renege_queue(
    measure: Literal["all"],
    arrivals: float | str,
    service: float | str,
    patience: float | str,
    servers: float,
    rule: str = "wait",
    x: float | None = None,
    method: str = "auto",
    room: float | None = None,
) -> Table: ...
@overload
def renege_queue(
    measure: str,
    arrivals: float | str,
    service: float | str,
    patience: float | str,
    servers: float,
    rule: str = "wait",
    x: float | None = None,
    method: str = "auto",
    room: float | None = None,
) -> float: ...
@overload
def renege_queue(
    measure: ArrayLike,
    arrivals: ArrayLike,
    service: ArrayLike,
    patience: ArrayLike,
    servers: ArrayLike,
    rule: ArrayLike = "wait",
    x: ArrayLike | None = None,
    method: ArrayLike = "auto",
    room: ArrayLike | None = None,
) -> Floats: ...
def renege_queue(
    measure: ArrayLike,
    arrivals: ArrayLike,
    service: ArrayLike,
    patience: ArrayLike,
    servers: ArrayLike,
    rule: ArrayLike = "wait",
    x: ArrayLike | None = None,
    method: ArrayLike = "auto",
    room: ArrayLike | None = None,
) -> Any:
    """Any measure of a queue whose customers give up, with any laws of arrivals, service and
    patience. It picks the best method, and simulates only if none applies. "all" gives a
    table with each measure's method and error.

      measure: p_service, p_loss, p_wait, p_blocked, p_abandon, service_level, mean_wait,
          wait_quantile, mean_queue, mean_present, mean_time, time_quantile, utilisation,
          throughput, present_pmf or another from the reference; or "all" for a table. Takes
          one of p_service, p_loss, p_wait, service_level, offered_wait_cdf, mean_wait,
          mean_wait_served, mean_offered_wait, mean_queue, utilisation, p_empty,
          mean_workload, p_blocked, p_abandon, mean_present, mean_time, throughput,
          present_pmf, busy_pmf, wait_quantile, time_cdf, time_quantile, all.
      arrivals: Arrivals per unit of time (Poisson), or a law for the gaps between them:
          "erlang(5,2)". Takes an arrival rate, or a law for the gaps such as erlang(5,2).
      service: Mean service time (exponential), or a law: "lognormal(180,120)". Takes a mean
          time, or a law such as gamma(20,10).
      patience: Mean time before giving up (exponential), a law such as "fixed(30)", or
          "never". Takes a mean time, a law such as gamma(20,10), or "never".
      servers: Number of servers. Takes a number from 1 to 1,000,000.
      rule: "wait" (default): patience limits the wait. "hold": it limits wait plus service.
          "aware": nobody joins who cannot finish in time. Takes one of wait, hold, aware;
          default "wait".
      x: A time for service_level, offered_wait_cdf and time_cdf; a whole number for
          present_pmf and busy_pmf; a share such as 0.99 for wait_quantile and
          time_quantile. Takes a number from 0 to 1e+50; optional.
      method: "auto" (default) simulates if nothing else applies; "exact" gives #NUM!
          instead. Takes one of auto, exact; default "auto".
      room: Places to wait, not counting those in service. Whoever finds them all taken is
          lost. Leave it out for unlimited room. Takes a whole number from 0 to
          1,000,000,000; optional.

    Steady state, first come first served. The method is the first that applies of: a closed
    form, the M/M/c+G integrals, the M/G/1 series, the Volterra equation, the Lindley
    recursion, the many-server expansion, and simulation with a fixed seed. Under the rule
    wait, a room needs no simulation if arrivals are Poisson and service is exponential, or
    if patience is exponential or endless.

    Ten agents take 10.5 calls a minute, of 1 minute each. Patience is lognormal, with mean
    2 minutes and standard deviation 1.5. What share of callers hangs up?
      =RENEGE_QUEUE("p_loss", 10.5, 1, "lognormal(2,1.5)", 10) gives 0.0954608
    """
    return call_from_python(
        FUNCTIONS["RENEGE_QUEUE"],
        [measure, arrivals, service, patience, servers, rule, x, method, room],
    )


@overload
def queue_simulate(
    measure: Literal["all"],
    arrivals: float | str,
    service: float | str,
    patience: float | str,
    servers: float,
    rule: str = "wait",
    x: float | None = None,
    order: str = "fcfs",
    customers: float | None = None,
    seed: float = 1,
    room: float | None = None,
) -> Table: ...
@overload
def queue_simulate(
    measure: str,
    arrivals: float | str,
    service: float | str,
    patience: float | str,
    servers: float,
    rule: str = "wait",
    x: float | None = None,
    order: str = "fcfs",
    customers: float | None = None,
    seed: float = 1,
    room: float | None = None,
) -> float: ...
@overload
def queue_simulate(
    measure: ArrayLike,
    arrivals: ArrayLike,
    service: ArrayLike,
    patience: ArrayLike,
    servers: ArrayLike,
    rule: ArrayLike = "wait",
    x: ArrayLike | None = None,
    order: ArrayLike = "fcfs",
    customers: ArrayLike | None = None,
    seed: ArrayLike = 1,
    room: ArrayLike | None = None,
) -> Floats: ...
def queue_simulate(
    measure: ArrayLike,
    arrivals: ArrayLike,
    service: ArrayLike,
    patience: ArrayLike,
    servers: ArrayLike,
    rule: ArrayLike = "wait",
    x: ArrayLike | None = None,
    order: ArrayLike = "fcfs",
    customers: ArrayLike | None = None,
    seed: ArrayLike = 1,
    room: ArrayLike | None = None,
) -> Any:
    """Any measure of a queue whose customers give up, by simulation, in any order of service.
    The same inputs give the same result. "all" gives a table with 95% intervals.

      measure: p_service, p_loss, p_wait, p_blocked, p_abandon, service_level, mean_wait,
          wait_quantile, mean_queue, mean_present, mean_time, time_quantile, utilisation,
          throughput, present_pmf or another from the reference; or "all" for a table. Takes
          one of p_service, p_loss, p_wait, service_level, offered_wait_cdf, mean_wait,
          mean_wait_served, mean_offered_wait, mean_queue, utilisation, p_empty,
          mean_workload, p_blocked, p_abandon, mean_present, mean_time, throughput,
          present_pmf, busy_pmf, wait_quantile, time_cdf, time_quantile, all.
      arrivals: Arrivals per unit of time (Poisson), or a law for the gaps between them:
          "erlang(5,2)". Takes an arrival rate, or a law for the gaps such as erlang(5,2).
      service: Mean service time (exponential), or a law: "lognormal(180,120)". Takes a mean
          time, or a law such as gamma(20,10).
      patience: Mean time before giving up (exponential), a law such as "fixed(30)", or
          "never". Takes a mean time, a law such as gamma(20,10), or "never".
      servers: Number of servers. Takes a number from 1 to 1,000,000.
      rule: "wait" (default): patience limits the wait. "hold": it limits wait plus service.
          "aware": nobody joins who cannot finish in time. Takes one of wait, hold, aware;
          default "wait".
      x: A time for service_level, offered_wait_cdf and time_cdf; a whole number for
          present_pmf and busy_pmf; a share such as 0.99 for wait_quantile and
          time_quantile. Takes a number from 0 to 1e+50; optional.
      order: Who is served next: "fcfs" (first come, the default), "lcfs" (last come),
          "random", or "edf" (earliest deadline). Takes one of fcfs, lcfs, random, edf;
          default "fcfs".
      customers: Arrivals to simulate, warm-up included. Leave it out to let the run decide.
          Takes a whole number from 1,000 to 20,000,000; optional.
      seed: Chooses the random numbers. The same seed gives the same result. Takes a whole
          number from 1 to 9.00719925474e+15; default 1.
      room: Places to wait, not counting those in service. Whoever finds them all taken is
          lost. Leave it out for unlimited room. Takes a whole number from 0 to
          1,000,000,000; optional.

    The warm-up is chosen from the run. The run doubles from a million customers until the
    95% intervals, from batch means, are within 0.002 for shares and 1% for the mean wait,
    or up to eight million. A measure that is still too noisy gets one far longer run, and
    is #NUM! if that does not cure it. So is a run that has not settled, and a value that
    rests on too few events unless it is negligible. Under the rule aware, out of arrival
    order, a server skips a customer who can no longer finish. Until that moment the
    customer holds a place, and counts in present_pmf.

    Two servers are overloaded, and take the earliest deadline first. What share is served?
      =QUEUE_SIMULATE("p_service", 2.6, "erlang(1,4)", "uniform(1,5)", 2, "wait", 0, "edf")
          gives 0.76
    """
    return call_from_python(
        FUNCTIONS["QUEUE_SIMULATE"],
        [measure, arrivals, service, patience, servers, rule, x, order, customers, seed, room],
    )


@overload
def priority_queue(
    measure: Literal["all"],
    arrivals: ArrayLike,
    service: ArrayLike,
    patience: ArrayLike,
    servers: float,
    rule: str = "wait",
    x: ArrayLike | None = None,
    preempt: bool = False,
    customers: float | None = None,
    seed: float = 1,
) -> Table: ...
@overload
def priority_queue(
    measure: str,
    arrivals: ArrayLike,
    service: ArrayLike,
    patience: ArrayLike,
    servers: float,
    rule: str = "wait",
    x: ArrayLike | None = None,
    preempt: bool = False,
    customers: float | None = None,
    seed: float = 1,
) -> Floats: ...
@overload
def priority_queue(
    measure: ArrayLike,
    arrivals: ArrayLike,
    service: ArrayLike,
    patience: ArrayLike,
    servers: ArrayLike,
    rule: ArrayLike = "wait",
    x: ArrayLike | None = None,
    preempt: ArrayLike = False,
    customers: ArrayLike | None = None,
    seed: ArrayLike = 1,
) -> Floats: ...
def priority_queue(
    measure: ArrayLike,
    arrivals: ArrayLike,
    service: ArrayLike,
    patience: ArrayLike,
    servers: ArrayLike,
    rule: ArrayLike = "wait",
    x: ArrayLike | None = None,
    preempt: ArrayLike = False,
    customers: ArrayLike | None = None,
    seed: ArrayLike = 1,
) -> Any:
    """Any measure of a queue with priority classes whose customers give up, by simulation.
    Give one row for each class, the highest first. It spills one result for each class.

      measure: p_service, p_loss, p_wait, p_blocked, p_abandon, service_level, mean_wait,
          wait_quantile, mean_queue, mean_present, mean_time, time_quantile, utilisation,
          throughput, present_pmf or another from the reference; or "all" for a table. Takes
          one of p_service, p_loss, p_wait, service_level, offered_wait_cdf, mean_wait,
          mean_wait_served, mean_offered_wait, mean_queue, utilisation, p_empty,
          mean_workload, p_blocked, p_abandon, mean_present, mean_time, throughput,
          present_pmf, busy_pmf, wait_quantile, time_cdf, time_quantile, all.
      arrivals: Each class's arrival rate, or law of gaps. Takes a range, read whole; each
          cell an arrival rate, or a law for the gaps such as erlang(5,2).
      service: Each class's mean service time or law, or one for all. Takes a range, read
          whole; each cell a mean time, or a law such as gamma(20,10).
      patience: Each class's mean patience or law, or one for all. Takes a range, read
          whole; each cell a mean time, a law such as gamma(20,10), or "never".
      servers: Number of servers. Takes a number from 1 to 1,000,000.
      rule: "wait" (default): patience limits the wait. "hold": it limits wait plus service.
          "aware": nobody joins who cannot finish in time. Takes one of wait, hold, aware;
          default "wait".
      x: A time for service_level, offered_wait_cdf and time_cdf; a whole number for
          present_pmf and busy_pmf; a share such as 0.99 for wait_quantile and
          time_quantile. One for each class, or one for all. Takes a range, read whole; each
          cell a number from 0 to 1e+50; optional.
      preempt: TRUE if a higher class takes the server of a lower one, whose work resumes
          later. Takes TRUE or FALSE; default FALSE.
      customers: Arrivals to simulate, warm-up included. Leave it out to let the run decide.
          Takes a whole number from 1,000 to 20,000,000; optional.
      seed: Chooses the random numbers. The same seed gives the same result. Takes a whole
          number from 1 to 9.00719925474e+15; default 1.

    The warm-up is chosen from the run. The run doubles from a million customers until the
    95% intervals, from batch means, are within 0.002 for shares and 1% for the mean wait,
    or up to eight million. A measure that is still too noisy gets one far longer run, and
    is #NUM! if that does not cure it. So is a run that has not settled, and a value that
    rests on too few events unless it is negligible. Under the rule wait, a customer whose
    service has begun no longer gives up, even if it is preempted. Time spent preempted
    counts in the mean waits. busy_pmf and p_empty are of all classes together.

    One server has a single class, with load 0.6, that waits for one mean service time. What
    share is served?
      =PRIORITY_QUEUE("p_service", 0.6, 1, "fixed(1)", 1) gives 0.787953
    """
    return call_from_python(
        FUNCTIONS["PRIORITY_QUEUE"],
        [measure, arrivals, service, patience, servers, rule, x, preempt, customers, seed],
    )


@overload
def state_queue(
    measure: Literal["all"],
    arrival_rates: ArrayLike,
    mean_service: float,
    patience: float | str,
    servers: float,
    x: float | None = None,
) -> Table: ...
@overload
def state_queue(
    measure: str,
    arrival_rates: ArrayLike,
    mean_service: float,
    patience: float | str,
    servers: float,
    x: float | None = None,
) -> float: ...
@overload
def state_queue(
    measure: ArrayLike,
    arrival_rates: ArrayLike,
    mean_service: ArrayLike,
    patience: ArrayLike,
    servers: ArrayLike,
    x: ArrayLike | None = None,
) -> Floats: ...
def state_queue(
    measure: ArrayLike,
    arrival_rates: ArrayLike,
    mean_service: ArrayLike,
    patience: ArrayLike,
    servers: ArrayLike,
    x: ArrayLike | None = None,
) -> Any:
    """Any measure of a queue whose rate of joining depends on how many are present: balking, a
    finite population (Engset, machine repair), or arrivals that slow down. Shares and waits
    are of those who join.

      measure: p_service, p_loss, p_wait, p_blocked, p_abandon, service_level, mean_wait,
          wait_quantile, mean_queue, mean_present, mean_time, time_quantile, utilisation,
          throughput, present_pmf or another from the reference; or "all" for a table. Takes
          one of p_service, p_loss, p_wait, service_level, offered_wait_cdf, mean_wait,
          mean_wait_served, mean_offered_wait, mean_queue, utilisation, p_empty,
          mean_workload, p_blocked, p_abandon, mean_present, mean_time, throughput,
          present_pmf, busy_pmf, wait_quantile, time_cdf, time_quantile, all.
      arrival_rates: The rate of joining with n = 0, 1, 2, … present; the last holds from
          there on. Balking: rate × the share who join at n. A population of N: (N − n) ×
          the rate of one, down to 0. Takes a range, read whole; each cell a number from 0
          to 1e+50.
      mean_service: Mean service time (exponential). Takes a number from 1e-50 to 1e+50.
      patience: Mean time before giving up (exponential), a law such as "fixed(30)", or
          "never". Takes a mean time, a law such as gamma(20,10), or "never".
      servers: Number of servers. Takes a number from 1 to 1,000,000.
      x: A time for service_level, offered_wait_cdf and time_cdf; a whole number for
          present_pmf and busy_pmf; a share such as 0.99 for wait_quantile and
          time_quantile. Takes a number from 0 to 1e+50; optional.

    Steady state, first come first served, with patience on the wait. Exact for any law of
    patience. To fill the column for balking, multiply the arrival rate by the share who
    join on seeing n. For machine repair with N machines, use (N − n) / the mean time
    between failures, down to 0, and the patience "never". For Engset's loss, use the same
    column with a patience of 0, and ask for p_loss. For the report's section 7, list the
    rates as they fall with n, and end with the rate that holds for any longer queue.

    Three machines each fail once in 10 hours, and one fitter takes 2 hours over a repair.
    How many are down on average?
      =STATE_QUEUE("mean_present", {0.3;0.2;0.1;0}, 2, "never", 1) gives 0.648305
    """
    return call_from_python(
        FUNCTIONS["STATE_QUEUE"], [measure, arrival_rates, mean_service, patience, servers, x]
    )


def queue_over_time(
    measure: ArrayLike,
    lengths: ArrayLike,
    arrivals: ArrayLike,
    service: ArrayLike,
    patience: ArrayLike,
    servers: ArrayLike,
    rule: ArrayLike = "wait",
    x: ArrayLike | None = None,
    room: ArrayLike | None = None,
    start: ArrayLike = "empty",
) -> Any:
    """Any measure of a queue whose arrivals and servers change from period to period, with the
    queue carried over. Give a column with a row for each period, and it spills one. "all"
    gives a table.

      measure: For those who arrive in the period: p_service, p_loss, p_blocked, p_abandon,
          p_wait, service_level or mean_wait. Over the period: mean_queue or utilisation. Or
          "all". Takes one of p_service, p_loss, p_blocked, p_abandon, p_wait,
          service_level, mean_wait, mean_queue, utilisation, all.
      lengths: The length of each period, or one for all. Takes a range, read whole; each
          cell a number from 1e-50 to 1e+50.
      arrivals: Arrivals per unit of time (Poisson) in each period, or one rate for all. It
          is a rate, not the count in the period. Takes a range, read whole; each cell a
          number from 0 to 1e+50.
      service: The mean service time (exponential) in each period, or one mean or law for
          all. Takes a range, read whole; each cell a mean time, or a law such as
          gamma(20,10).
      patience: Mean time before giving up (exponential), a law such as "fixed(30)", or
          "never". Takes a mean time, a law such as gamma(20,10), or "never".
      servers: The servers in each period, or one number for all. When they fall, those who
          are busy finish first. Takes a range, read whole; each cell a number from 0 to
          1,000,000.
      rule: "wait" (default): patience limits the wait. "hold": it limits wait plus service.
          "aware": nobody joins who cannot finish in time. Takes one of wait, hold, aware;
          default "wait".
      x: For service_level: the longest wait in time. Takes a number from 0 to 1e+50;
          optional.
      room: Places to wait, not counting those in service. Whoever finds them all taken is
          lost. Leave it out for unlimited room. Takes a whole number from 0 to
          1,000,000,000; optional.
      start: "empty" (default), a number present, "steady" (the steady state of the first
          period) or "repeat" (the periods are a cycle, such as a day, that has settled).
          Takes a whole number present, or one of empty, steady, repeat; default "empty".

    First come, first served. A customer counts in the period of its arrival, wherever it is
    served. After the last period nobody arrives, and its servers stay. Exponential service
    with exponential or endless patience, under the rule wait, is a Markov chain that is
    solved to about 1e-9. Anything else is simulated by independent replications, with 95%
    intervals.

    A desk opens empty, with one server and no room to wait. One customer comes in an hour,
    and takes an hour, on average. What share of the first hour's customers is turned away?
      =QUEUE_OVER_TIME("p_loss", 1, 1, 1, "never", 1, "wait", 0, 0) gives 0.283834
    """
    return call_from_python(
        FUNCTIONS["QUEUE_OVER_TIME"],
        [measure, lengths, arrivals, service, patience, servers, rule, x, room, start],
    )


@overload
def burst_queue(
    measure: Literal["all"],
    customers: float,
    window: float,
    service: float | str,
    patience: float | str,
    servers: float,
    rule: str = "wait",
    x: float | None = None,
    order: str = "fcfs",
) -> Table: ...
@overload
def burst_queue(
    measure: str,
    customers: float,
    window: float,
    service: float | str,
    patience: float | str,
    servers: float,
    rule: str = "wait",
    x: float | None = None,
    order: str = "fcfs",
) -> float: ...
@overload
def burst_queue(
    measure: ArrayLike,
    customers: ArrayLike,
    window: ArrayLike,
    service: ArrayLike,
    patience: ArrayLike,
    servers: ArrayLike,
    rule: ArrayLike = "wait",
    x: ArrayLike | None = None,
    order: ArrayLike = "fcfs",
) -> Floats: ...
def burst_queue(
    measure: ArrayLike,
    customers: ArrayLike,
    window: ArrayLike,
    service: ArrayLike,
    patience: ArrayLike,
    servers: ArrayLike,
    rule: ArrayLike = "wait",
    x: ArrayLike | None = None,
    order: ArrayLike = "fcfs",
) -> Any:
    """What becomes of one burst: exactly so many customers arrive within a window, at idle
    servers. It gives the share or number lost, the chance that nobody is, or the wait.
    "all" gives a table.

      measure: p_loss, p_service, mean_lost, p_none_lost (the chance that nobody is lost),
          lost_cdf (that at most x are), mean_wait, or "all" for a table. Takes one of
          p_loss, p_service, mean_lost, p_none_lost, lost_cdf, mean_wait, all.
      customers: The number who arrive. Takes a whole number from 0 to 100,000.
      window: The time within which they arrive, each at a random instant. At 0 they come at
          once. Takes a number from 0 to 1e+50.
      service: Mean service time (exponential), or a law: "lognormal(180,120)". Takes a mean
          time, or a law such as gamma(20,10).
      patience: Mean time before giving up (exponential), a law such as "fixed(30)", or
          "never". Takes a mean time, a law such as gamma(20,10), or "never".
      servers: Number of servers. Takes a number from 1 to 1,000,000.
      rule: "wait" (default): patience limits the wait. "hold": it limits wait plus service.
          "aware": nobody joins who cannot finish in time. Takes one of wait, hold, aware;
          default "wait".
      x: For lost_cdf: the most that are lost. Takes a number from 0 to 1e+50; optional.
      order: Which of those waiting is served next: "fcfs" (first come, the default), "lcfs"
          (last come), "random", or "edf" (earliest deadline). Takes one of fcfs, lcfs,
          random, edf; default "fcfs".

    Exact for a window of 0, exponential service, a fixed limit and the rule wait: the
    services that end within the limit are Poisson. Anything else is simulated by
    independent replications, with 95% intervals. Whoever finds a server idle starts at
    once, in any order of service.

    Twenty come at once to 8 servers. A service takes 2 minutes on average, and must start
    within 1. How many are lost on average?
      =BURST_QUEUE("mean_lost", 20, 0, 2, "fixed(1)", 8) gives 8.00038
    """
    return call_from_python(
        FUNCTIONS["BURST_QUEUE"],
        [measure, customers, window, service, patience, servers, rule, x, order],
    )


@overload
def network_queue(
    measure: Literal["all"],
    queues: Any,
    pools: Any,
    name: str | None = None,
    x: float | None = None,
) -> Table: ...
@overload
def network_queue(
    measure: str, queues: Any, pools: Any, name: str | None = None, x: float | None = None
) -> float: ...
@overload
def network_queue(
    measure: ArrayLike,
    queues: Any,
    pools: Any,
    name: ArrayLike | None = None,
    x: ArrayLike | None = None,
) -> Floats: ...
def network_queue(
    measure: ArrayLike,
    queues: Any,
    pools: Any,
    name: ArrayLike | None = None,
    x: ArrayLike | None = None,
) -> Any:
    """Any measure of a network of queues in its steady state: stages, layers, skills, overflow
    and retries. Give a table of queues and a table of pools. "all" gives a table.

      measure: Of a queue: p_loss, p_wait, service_level, mean_wait, mean_queue, throughput
          and others. Of a pool: utilisation. End to end: total_loss, total_time,
          total_time_quantile, total_time_cdf. Or "all". Takes one of p_service, p_loss,
          p_blocked, p_abandon, p_wait, service_level, mean_wait, mean_queue, throughput,
          utilisation, total_loss, total_time, total_time_quantile, total_time_cdf, all.
      queues: A table with a header row, and a row for each queue: its name and service, and
          any of arrivals, patience, rule, pools, priority, reserve, room, success,
          attempts, next, if_lost, delay and visits. Takes a table with a header row, whose
          columns may be name, arrivals, service, patience, rule, pools, priority, reserve,
          room, success, attempts, next, if_lost, delay, visits.
      pools: A table with a header row, and a row for each pool of servers: its name and
          servers, and any cost or stock. Takes a table with a header row, whose columns may
          be name, servers, cost, stock.
      name: The queue, or the pool for utilisation. For a total it is the queue where
          customers enter, or blank for all. Takes a name; optional.
      x: A time for service_level and total_time_cdf; a share such as 0.99 for
          total_time_quantile. Takes a number from 0 to 1e+50; optional.

    One queue gets the answer of RENEGE_QUEUE. Exponential service with endless patience,
    separate pools and no limits is a Jackson network, and exact. Anything else is
    simulated, with 95% intervals, and all measures of one network share the run. A value
    that is too noisy gets a longer run, and is #NUM! if that does not cure it. So is a
    network that does not settle, or that retries would keep overloaded after an outage.

    One customer an hour checks in, which takes half an hour, and then pays, which takes
    three quarters. Each desk has one clerk. How many hours does the whole visit take?
      =NETWORK_QUEUE("total_time",
          {"name","arrivals","service","next";"in",1,0.5,"pay";"pay",0,0.75,"out"},
          {"name","servers";"in",1;"pay",1}) gives 4
    """
    return call_from_python(FUNCTIONS["NETWORK_QUEUE"], [measure, queues, pools, name, x])


def network_over_time(
    measure: ArrayLike,
    queues: Any,
    pools: Any,
    periods: Any,
    name: ArrayLike | None = None,
    x: ArrayLike | None = None,
    start: ArrayLike = "empty",
) -> Any:
    """Any measure of a network of queues whose arrivals and servers change from period to
    period, with the queues carried over. It spills a column with a cell for each period.

      measure: Of a queue: p_loss, p_wait, service_level, mean_wait, mean_queue, throughput
          and others. Of a pool: utilisation. End to end: total_loss, total_time,
          total_time_quantile, total_time_cdf. Or "all". Takes one of p_service, p_loss,
          p_blocked, p_abandon, p_wait, service_level, mean_wait, mean_queue, throughput,
          utilisation, total_loss, total_time, total_time_quantile, total_time_cdf, all.
      queues: A table with a header row, and a row for each queue: its name and service, and
          any of arrivals, patience, rule, pools, priority, reserve, room, success,
          attempts, next, if_lost, delay and visits. Takes a table with a header row, whose
          columns may be name, arrivals, service, patience, rule, pools, priority, reserve,
          room, success, attempts, next, if_lost, delay, visits.
      pools: A table with a header row, and a row for each pool of servers: its name and
          servers, and any cost or stock. Takes a table with a header row, whose columns may
          be name, servers, cost, stock.
      periods: A table with a header row, and a row for each period: its length, and any
          columns such as "arrivals triage" (a rate) and "servers doctors". Takes a table
          with a header row, whose columns may be length, arrivals NAME, servers NAME.
      name: The queue, or the pool for utilisation. For a total it is the queue where
          customers enter, or blank for all. Takes a name; optional.
      x: A time for service_level and total_time_cdf; a share such as 0.99 for
          total_time_quantile. Takes a number from 0 to 1e+50; optional.
      start: "empty" (default), or "repeat": the periods are a cycle that has settled. Takes
          one of empty, repeat; default "empty".

    A visit counts in the period in which it began, and a total in that of the customer's
    first arrival. One queue gets the answer of QUEUE_OVER_TIME. Anything else is simulated,
    with 95% intervals, and all measures of one network share the run. A value that is too
    noisy gets a longer run, and is #NUM! if that does not cure it.

    A desk opens empty, with one server and no room to wait. One customer comes in an hour,
    and takes an hour, on average. What share of the first hour's customers is turned away?
      =NETWORK_OVER_TIME("total_loss", {"name","service","room";"desk",1,0},
          {"name","servers";"desk",1}, {"length","arrivals desk";1,1}) gives 0.283834
    """
    return call_from_python(
        FUNCTIONS["NETWORK_OVER_TIME"], [measure, queues, pools, periods, name, x, start]
    )


def network_servers(queues: Any, pools: Any, targets: Any, periods: Any | None = None) -> Floats:
    """The servers of each pool of a network, for the cheapest design that meets every target.
    It spills a column. Leave a pool's servers blank to have them found.

      queues: A table with a header row, and a row for each queue: its name and service, and
          any of arrivals, patience, rule, pools, priority, reserve, room, success,
          attempts, next, if_lost, delay and visits. Takes a table with a header row, whose
          columns may be name, arrivals, service, patience, rule, pools, priority, reserve,
          room, success, attempts, next, if_lost, delay, visits.
      pools: A table with a header row, and a row for each pool of servers: its name and
          servers, and any cost or stock. Takes a table with a header row, whose columns may
          be name, servers, cost, stock.
      targets: A table with a header row, and a row for each target: the measure and its
          target, and any name and x. The target is a floor where more is better, and
          otherwise a ceiling. Takes a table with a header row, whose columns may be
          measure, target, name, x.
      periods: A table with a header row, and a row for each period: its length, and any
          columns such as "arrivals triage" (a rate) and "servers doctors". The targets must
          then hold in every one. Takes a table with a header row, whose columns may be
          length, arrivals NAME, servers NAME; optional.

    It searches the designs around the best so far, without assuming that more servers
    always help. All designs see the same simulated traffic, and the winner is confirmed on
    a fresh run. QUEUE_EXPLAIN names any cheaper design that could not be ruled out.

    One repair comes in an hour, and takes an hour. One in five must be done again. How many
    fitters get a job out in an hour and a half, on average?
      =NETWORK_SERVERS({"name","arrivals","service","next";"fit",1,1,"fit 20%"},
          {"name";"fit"}, {"measure","target";"total_time",1.5}) gives 3
    """
    return call_from_python(FUNCTIONS["NETWORK_SERVERS"], [queues, pools, targets, periods])


@overload
def deadline_queue(
    measure: Literal["all"],
    arrivals: float | str,
    sigma: float,
    method: str = "exact",
    m: float | None = None,
    x: float | None = None,
) -> Table: ...
@overload
def deadline_queue(
    measure: str,
    arrivals: float | str,
    sigma: float,
    method: str = "exact",
    m: float | None = None,
    x: float | None = None,
) -> float: ...
@overload
def deadline_queue(
    measure: ArrayLike,
    arrivals: ArrayLike,
    sigma: ArrayLike,
    method: ArrayLike = "exact",
    m: ArrayLike | None = None,
    x: ArrayLike | None = None,
) -> Floats: ...
def deadline_queue(
    measure: ArrayLike,
    arrivals: ArrayLike,
    sigma: ArrayLike,
    method: ArrayLike = "exact",
    m: ArrayLike | None = None,
    x: ArrayLike | None = None,
) -> Any:
    """A queue in slotted time whose waiting customers expire at random, as packets with
    deadlines do. One is served in each slot. Exact, unless you choose an approximation.

      measure: p_empty, mean_content, mean_delay (in slots, over all customers), p_expire,
          var_content, content_pmf, or "all" for a table. Takes one of p_empty,
          mean_content, mean_delay, p_expire, var_content, content_pmf, all.
      arrivals: Mean arrivals in a slot (Poisson), or "geometric(mean)", "pairs(mean)" for 0
          or 2, or the chances of 0, 1, 2, ... arrivals: "pmf(0.5,0.2,0.3)". Takes a Poisson
          mean, geometric(mean), pairs(mean) or pmf(p0,p1,…).
      sigma: Chance that a waiting customer survives a slot: 1 - 1/(mean deadline in slots).
          1 means no deadlines. Takes a number from 0 to 1.
      method: "exact" (default), or an approximation from the paper: truncated, poly3,
          poly4, direct3 or direct4. These can be far out, even outside 0 to 1. Takes one of
          exact, truncated, poly3, poly4, direct3, direct4; default "exact".
      m: For truncated, the number of factors (2000 if blank). For poly3 and poly4, the m of
          the paper's refined form (the plain polynomial if blank). Other methods ignore it.
          Takes a whole number from 0 to 1e+15; optional.
      x: The number of customers, for content_pmf. Takes a number of 0 or more; optional.

    One server takes one slot for each customer, and each customer still queueing survives a
    slot with probability sigma (Bruneel and Maertens). The content is counted at the start
    of a slot. Exact, to about 10 digits. The error that "all" shows for an approximation is
    its distance from the exact value.

    0.7 packets arrive in a slot, with deadlines of ten slots on average. What share
    expires?
      =DEADLINE_QUEUE("p_expire", 0.7, 0.9) gives 0.0727165
    """
    return call_from_python(FUNCTIONS["DEADLINE_QUEUE"], [measure, arrivals, sigma, method, m, x])


@overload
def retrial_queue(
    measure: Literal["all"],
    arrival_rate: float,
    service: float | str,
    retry_rate: float,
    p_return: float = 0,
    policy: str = "fixed",
    x: float | None = None,
) -> Table: ...
@overload
def retrial_queue(
    measure: str,
    arrival_rate: float,
    service: float | str,
    retry_rate: float,
    p_return: float = 0,
    policy: str = "fixed",
    x: float | None = None,
) -> float: ...
@overload
def retrial_queue(
    measure: ArrayLike,
    arrival_rate: ArrayLike,
    service: ArrayLike,
    retry_rate: ArrayLike,
    p_return: ArrayLike = 0,
    policy: ArrayLike = "fixed",
    x: ArrayLike | None = None,
) -> Floats: ...
def retrial_queue(
    measure: ArrayLike,
    arrival_rate: ArrayLike,
    service: ArrayLike,
    retry_rate: ArrayLike,
    p_return: ArrayLike = 0,
    policy: ArrayLike = "fixed",
    x: ArrayLike | None = None,
) -> Any:
    """One line with no waiting room. Callers who find it busy join an orbit and try again
    until they get through. Some come back after service.

      measure: p_busy, p_empty (idle, with no orbit), p_orbit_empty, mean_orbit, mean_wait
          (all of a new caller's time in orbit), attempts (per new caller, the first
          included), orbit_pmf, or "all" for a table. Takes one of p_busy, p_empty,
          p_orbit_empty, mean_orbit, mean_wait, attempts, orbit_pmf, all.
      arrival_rate: New callers per unit of time (Poisson). Takes a number from 0 to 1e+50.
      service: Mean service time (exponential), or a law: "lognormal(180,120)". Takes a mean
          time, or a law such as gamma(20,10).
      retry_rate: Retries per unit of time: by each caller in orbit, or by all of them
          together if the policy is discouraged. Takes a number from 0 to 1e+50.
      p_return: Chance that a caller rejoins the orbit after each service. 0 if blank. Takes
          a number from 0 to 1; default 0.
      policy: "fixed" (default): each caller retries at retry_rate. "discouraged": the whole
          orbit shares that rate. Takes one of fixed, discouraged; default "fixed".
      x: The number of callers in orbit, for orbit_pmf. Takes a number of 0 or more;
          optional.

    Poisson arrivals, any law of service and exponential times between retries (Farahmand
    and Smith, with misprints corrected). Exact, to about 10 digits.

    A line gets 0.5 calls a minute, each lasting exactly a minute. Callers redial twice a
    minute, and a tenth call again after service. How many attempts does a caller make?
      =RETRIAL_QUEUE("attempts", 0.5, "fixed(1)", 2, 0.1) gives 4.02778
    """
    return call_from_python(
        FUNCTIONS["RETRIAL_QUEUE"],
        [measure, arrival_rate, service, retry_rate, p_return, policy, x],
    )


@overload
def renovation_queue(
    measure: Literal["all"],
    arrivals: float | str,
    mean_service: float,
    q: float,
    x: float | None = None,
) -> Table: ...
@overload
def renovation_queue(
    measure: str, arrivals: float | str, mean_service: float, q: float, x: float | None = None
) -> float: ...
@overload
def renovation_queue(
    measure: ArrayLike,
    arrivals: ArrayLike,
    mean_service: ArrayLike,
    q: ArrayLike,
    x: ArrayLike | None = None,
) -> Floats: ...
def renovation_queue(
    measure: ArrayLike,
    arrivals: ArrayLike,
    mean_service: ArrayLike,
    q: ArrayLike,
    x: ArrayLike | None = None,
) -> Any:
    """One server whose buffer is flushed at random. When a service ends, with chance q every
    waiting packet is dropped and the same packet is served again.

      measure: p_empty, p_loss, p_service, mean_wait, mean_wait_served, mean_wait_lost,
          mean_time_in_service, content_pmf, wait_cdf, wait_served_cdf, wait_lost_cdf,
          time_in_service_cdf, or "all" for a table. Takes one of p_empty, p_loss,
          p_service, mean_wait, mean_wait_served, mean_wait_lost, mean_time_in_service,
          content_pmf, wait_cdf, wait_served_cdf, wait_lost_cdf, time_in_service_cdf, all.
      arrivals: Arrivals per unit of time (Poisson), or a law for the gaps between them:
          "erlang(5,2)". Takes an arrival rate, or a law for the gaps such as erlang(5,2).
      mean_service: Mean time of one service (exponential). Takes a number from 1e-50 to
          1e+50.
      q: Chance that the end of a service flushes the buffer, from 0 to below 1. Takes a
          number from 0 to 1.
      x: The number of packets, for content_pmf. A time, for the measures that end in cdf.
          Takes a number of 0 or more; optional.

    Independent gaps of any law, exponential service, first come first served (Zaryadov and
    Scherbanskaya, with misprints corrected). p_empty and content_pmf are as arrivals see
    them, and a wait ends at service or at a flush. Exact, to about 10 digits.

    At a load of 1, half of all services end in a flush. What share of packets is dropped?
      =RENOVATION_QUEUE("p_loss", 1, 1, 0.5) gives 0.585786
    """
    return call_from_python(FUNCTIONS["RENOVATION_QUEUE"], [measure, arrivals, mean_service, q, x])


@overload
def servers_needed(
    measure: str,
    target: float,
    arrivals: float | str,
    service: float | str,
    patience: float | str,
    rule: str = "wait",
    x: float | None = None,
    room: float | None = None,
) -> float: ...
@overload
def servers_needed(
    measure: ArrayLike,
    target: ArrayLike,
    arrivals: ArrayLike,
    service: ArrayLike,
    patience: ArrayLike,
    rule: ArrayLike = "wait",
    x: ArrayLike | None = None,
    room: ArrayLike | None = None,
) -> Floats: ...
def servers_needed(
    measure: ArrayLike,
    target: ArrayLike,
    arrivals: ArrayLike,
    service: ArrayLike,
    patience: ArrayLike,
    rule: ArrayLike = "wait",
    x: ArrayLike | None = None,
    room: ArrayLike | None = None,
) -> Any:
    """The fewest servers with which a measure of RENEGE_QUEUE meets a target. When customers
    give up, that can be fewer than the load.

      measure: A measure of RENEGE_QUEUE, such as p_loss, p_blocked, service_level or
          wait_quantile. Takes one of p_service, p_loss, p_wait, service_level,
          offered_wait_cdf, mean_wait, mean_wait_served, mean_offered_wait, mean_queue,
          utilisation, p_blocked, p_abandon, mean_present, mean_time, throughput,
          wait_quantile, time_cdf, time_quantile.
      target: A floor for p_service, service_level, offered_wait_cdf, p_empty, throughput,
          time_cdf; a ceiling for the rest. Takes a number from 0 to 1e+50.
      arrivals: Arrivals per unit of time (Poisson), or a law for the gaps between them:
          "erlang(5,2)". Takes an arrival rate, or a law for the gaps such as erlang(5,2).
      service: Mean service time (exponential), or a law: "lognormal(180,120)". Takes a mean
          time, or a law such as gamma(20,10).
      patience: Mean time before giving up (exponential), a law such as "fixed(30)", or
          "never". Takes a mean time, a law such as gamma(20,10), or "never".
      rule: "wait" (default): patience limits the wait. "hold": it limits wait plus service.
          "aware": nobody joins who cannot finish in time. Takes one of wait, hold, aware;
          default "wait".
      x: A time for service_level, offered_wait_cdf and time_cdf; a whole number for
          present_pmf and busy_pmf; a share such as 0.99 for wait_quantile and
          time_quantile. Takes a number from 0 to 1e+50; optional.
      room: Places to wait, not counting those in service. Whoever finds them all taken is
          lost. Leave it out for unlimited room. Takes a whole number from 0 to
          1,000,000,000; optional.

    It searches with RENEGE_QUEUE's methods, and finds the true boundary. If the queue has
    to be simulated, every step uses the same two million customers, and the cautious end of
    the 95% interval. A target that cannot be reached is #N/A.

    Four targets come a minute, take 2 minutes to engage, and must be taken on within 1
    minute. How many channels hold the leak to 1%?
      =SERVERS_NEEDED("p_loss", 0.01, 4, 2, "fixed(1)") gives 12
    """
    return call_from_python(
        FUNCTIONS["SERVERS_NEEDED"], [measure, target, arrivals, service, patience, rule, x, room]
    )


@overload
def max_arrivals(
    measure: str,
    target: float,
    service: float | str,
    patience: float | str,
    servers: float,
    rule: str = "wait",
    x: float | None = None,
    room: float | None = None,
) -> float: ...
@overload
def max_arrivals(
    measure: ArrayLike,
    target: ArrayLike,
    service: ArrayLike,
    patience: ArrayLike,
    servers: ArrayLike,
    rule: ArrayLike = "wait",
    x: ArrayLike | None = None,
    room: ArrayLike | None = None,
) -> Floats: ...
def max_arrivals(
    measure: ArrayLike,
    target: ArrayLike,
    service: ArrayLike,
    patience: ArrayLike,
    servers: ArrayLike,
    rule: ArrayLike = "wait",
    x: ArrayLike | None = None,
    room: ArrayLike | None = None,
) -> Any:
    """The highest rate of Poisson arrivals at which a measure of RENEGE_QUEUE meets a target.

      measure: A measure of RENEGE_QUEUE, such as p_loss, p_blocked, service_level or
          wait_quantile. Takes one of p_service, p_loss, p_wait, service_level,
          offered_wait_cdf, mean_wait, mean_wait_served, mean_offered_wait, mean_queue,
          utilisation, p_empty, mean_workload, p_blocked, p_abandon, mean_present,
          mean_time, wait_quantile, time_cdf, time_quantile.
      target: A floor for p_service, service_level, offered_wait_cdf, p_empty, throughput,
          time_cdf; a ceiling for the rest. Takes a number from 0 to 1e+50.
      service: Mean service time (exponential), or a law: "lognormal(180,120)". Takes a mean
          time, or a law such as gamma(20,10).
      patience: Mean time before giving up (exponential), a law such as "fixed(30)", or
          "never". Takes a mean time, a law such as gamma(20,10), or "never".
      servers: Number of servers. Takes a number from 1 to 1,000,000.
      rule: "wait" (default): patience limits the wait. "hold": it limits wait plus service.
          "aware": nobody joins who cannot finish in time. Takes one of wait, hold, aware;
          default "wait".
      x: A time for service_level, offered_wait_cdf and time_cdf; a whole number for
          present_pmf and busy_pmf; a share such as 0.99 for wait_quantile and
          time_quantile. Takes a number from 0 to 1e+50; optional.
      room: Places to wait, not counting those in service. Whoever finds them all taken is
          lost. Leave it out for unlimited room. Takes a whole number from 0 to
          1,000,000,000; optional.

    It searches with RENEGE_QUEUE's methods, and finds the true boundary. If the queue has
    to be simulated, every step uses the same two million customers, and the cautious end of
    the 95% interval. A target that cannot be reached is #N/A. In a limited room, a mean
    over all arrivals rises and then falls again, and the answer is the rate at which it
    first passes the target.

    How many targets a minute can those 12 channels take, with a leak of at most 1%?
      =MAX_ARRIVALS("p_loss", 0.01, 2, "fixed(1)", 12) gives 4.23938
    """
    return call_from_python(
        FUNCTIONS["MAX_ARRIVALS"], [measure, target, service, patience, servers, rule, x, room]
    )


@overload
def time_needed(
    measure: str,
    target: float,
    arrivals: float | str,
    service: float | str,
    servers: float,
    rule: str = "wait",
) -> float: ...
@overload
def time_needed(
    measure: ArrayLike,
    target: ArrayLike,
    arrivals: ArrayLike,
    service: ArrayLike,
    servers: ArrayLike,
    rule: ArrayLike = "wait",
) -> Floats: ...
def time_needed(
    measure: ArrayLike,
    target: ArrayLike,
    arrivals: ArrayLike,
    service: ArrayLike,
    servers: ArrayLike,
    rule: ArrayLike = "wait",
) -> Any:
    """The shortest fixed patience with which the share served, or the share lost, meets a
    target: how much warning is needed.

      measure: p_service or p_loss. Takes one of p_service, p_loss.
      target: A floor for p_service, or a ceiling for p_loss. Takes a number from 0 to
          1e+50.
      arrivals: Arrivals per unit of time (Poisson), or a law for the gaps between them:
          "erlang(5,2)". Takes an arrival rate, or a law for the gaps such as erlang(5,2).
      service: Mean service time (exponential), or a law: "lognormal(180,120)". Takes a mean
          time, or a law such as gamma(20,10).
      servers: Number of servers. Takes a number from 1 to 1,000,000.
      rule: "wait" (default): patience limits the wait. "hold": it limits wait plus service.
          "aware": nobody joins who cannot finish in time. Takes one of wait, hold, aware;
          default "wait".

    It searches with RENEGE_QUEUE's methods, and finds the true boundary. If the queue has
    to be simulated, every step uses the same two million customers, and the cautious end of
    the 95% interval. A target that cannot be reached is #N/A. That takes a proof: a search
    that only gives up is #NUM!.

    How many minutes to start do those 12 channels need, to engage 99% of targets?
      =TIME_NEEDED("p_service", 0.99, 4, 2, 12) gives 0.779558
    """
    return call_from_python(
        FUNCTIONS["TIME_NEEDED"], [measure, target, arrivals, service, servers, rule]
    )


@overload
def agents_needed(
    calls: float,
    interval_minutes: float | str,
    handle_seconds: float | str,
    target: float | str,
    answer_seconds: float | str,
    max_occupancy: float | str | None = None,
    shrinkage: float | str = 0,
    patience_seconds: float | str = "never",
    max_abandon: float | str | None = None,
    redial: float | str = 0,
    options: str | Mapping[str, Any] | None = None,
    *,
    level: ArrayLike | None = None,
    short_abandon: ArrayLike | None = None,
    max_asa: ArrayLike | None = None,
    forecast_error: ArrayLike | None = None,
    concurrency: ArrayLike | None = None,
    room: ArrayLike | None = None,
    carry_over: ArrayLike | None = None,
    start: ArrayLike | None = None,
) -> float: ...
@overload
def agents_needed(
    calls: ArrayLike,
    interval_minutes: ArrayLike,
    handle_seconds: ArrayLike,
    target: ArrayLike,
    answer_seconds: ArrayLike,
    max_occupancy: ArrayLike | None = None,
    shrinkage: ArrayLike = 0,
    patience_seconds: ArrayLike = "never",
    max_abandon: ArrayLike | None = None,
    redial: ArrayLike = 0,
    options: str | Mapping[str, Any] | None = None,
    *,
    level: ArrayLike | None = None,
    short_abandon: ArrayLike | None = None,
    max_asa: ArrayLike | None = None,
    forecast_error: ArrayLike | None = None,
    concurrency: ArrayLike | None = None,
    room: ArrayLike | None = None,
    carry_over: ArrayLike | None = None,
    start: ArrayLike | None = None,
) -> Floats: ...
def agents_needed(
    calls: ArrayLike,
    interval_minutes: ArrayLike,
    handle_seconds: ArrayLike,
    target: ArrayLike,
    answer_seconds: ArrayLike,
    max_occupancy: ArrayLike | None = None,
    shrinkage: ArrayLike = 0,
    patience_seconds: ArrayLike = "never",
    max_abandon: ArrayLike | None = None,
    redial: ArrayLike = 0,
    options: str | Mapping[str, Any] | None = None,
    *,
    level: ArrayLike | None = None,
    short_abandon: ArrayLike | None = None,
    max_asa: ArrayLike | None = None,
    forecast_error: ArrayLike | None = None,
    concurrency: ArrayLike | None = None,
    room: ArrayLike | None = None,
    carry_over: ArrayLike | None = None,
    start: ArrayLike | None = None,
) -> Any:
    """Agents to schedule so that a share of calls is answered in time, with callers who hang
    up and redial, shrinkage, and caps on occupancy and abandonment. Give a column of calls
    to plan every interval.

      calls: Calls offered in the interval. Takes a number from 0 to 1e+12.
      interval_minutes: Length of the interval, in minutes. Takes minutes, or a duration
          such as "0:30" (h:mm) or "30 min".
      handle_seconds: Mean handle time, talk plus wrap-up: 180, "3:00" or "3 min". Not read
          if there are no calls. Takes seconds, or a duration such as "3:00" (m:ss) or "3
          min".
      target: Share of all offered calls to be answered within answer_seconds: 0.8, 80 or
          "80%". Takes a share, such as 0.8, 80 or "80%".
      answer_seconds: The longest wait that counts as in time. Takes seconds, or a duration
          such as "3:00" (m:ss) or "3 min".
      max_occupancy: The most of their time on the phones that agents may spend on calls.
          Takes a share, such as 0.8, 80 or "80%"; optional.
      shrinkage: Share of scheduled agents who are not on the phones: breaks, training,
          absence. Takes a share, such as 0.8, 80 or "80%"; default 0.
      patience_seconds: Mean time before a caller hangs up, or a law in seconds, such as
          FIT_PATIENCE gives. Leave it out if nobody hangs up (Erlang C). Takes mean
          seconds, a law in seconds such as gamma(200,150), or "never"; default "never".
      max_abandon: The largest share of calls that may be abandoned. It needs
          patience_seconds. Takes a share, such as 0.8, 80 or "80%"; optional.
      redial: Share of abandoned calls that come back in the same interval. Takes a share,
          such as 0.8, 80 or "80%"; default 0.
      options: Further terms, as two columns of names and values, or text such as
          "max_asa=15; level=answered". The names are level, short_abandon, max_asa,
          forecast_error, concurrency, room, carry_over and start. Takes two columns of
          names and values, or text such as "max_asa=15; level=answered"; optional.
      level: Whether the service level is a share of the calls offered, or of those
          answered. Takes one of offered, answered; default "offered".
      short_abandon: Hang-ups within this many seconds do not count as offered. Takes
          seconds, or a duration such as "3:00" (m:ss) or "3 min"; default 0.
      max_asa: The highest mean wait of answered calls (ASA), in seconds. Takes seconds, or
          a duration such as "3:00" (m:ss) or "3 min"; optional.
      forecast_error: How far the true volume strays from the forecast: its standard
          deviation, as a share. Takes a share, such as 0.8, 80 or "80%"; default 0.
      concurrency: Chats that an agent handles at once. handle_seconds is then a whole
          chat's length. Takes a number from 1 to 100; default 1.
      room: Places on hold. Further callers get a busy tone, and count as offered. Takes a
          whole number from 0 to 1,000,000,000; optional.
      carry_over: TRUE: the intervals follow each other, and calls and the queue carry over.
          auto: the same, but a plan keeps to steady states where they are good enough.
          Takes TRUE, FALSE or auto; default FALSE.
      start: With carry_over: whether the first interval opens empty, in its steady state,
          or as the last one ends (repeat), for a day or week that never closes. Takes one
          of empty, steady, repeat; default "empty".

    Each interval is a steady state, with Poisson calls and exponential handle times: Erlang
    C without patience, Erlang A with a mean, and M/M/c+G with a law. Each measure is a
    straight line between whole numbers of agents. The fractional number that just meets
    every condition is divided by 1 − shrinkage, and rounded up last. With the option
    carry_over, the intervals are instead one Markov chain, solved exactly as in
    QUEUE_OVER_TIME. With a law of patience, redials or a forecast error, or where that
    would be slow, the chain is solved approximately.

    100 calls of 3 minutes come in half an hour. How many agents answer 80% in 20 seconds?
      =AGENTS_NEEDED(100, 30, 180, 0.8, 20) gives 14
    """
    return call_from_python(
        FUNCTIONS["AGENTS_NEEDED"],
        [
            calls,
            interval_minutes,
            handle_seconds,
            target,
            answer_seconds,
            max_occupancy,
            shrinkage,
            patience_seconds,
            max_abandon,
            redial,
            with_keywords(
                options,
                level=level,
                short_abandon=short_abandon,
                max_asa=max_asa,
                forecast_error=forecast_error,
                concurrency=concurrency,
                room=room,
                carry_over=carry_over,
                start=start,
            ),
        ],
    )


def staff_plan(
    calls: ArrayLike,
    interval_minutes: ArrayLike,
    handle_seconds: ArrayLike,
    target: ArrayLike,
    answer_seconds: ArrayLike,
    max_occupancy: ArrayLike | None = None,
    shrinkage: ArrayLike = 0,
    patience_seconds: ArrayLike = "never",
    max_abandon: ArrayLike | None = None,
    redial: ArrayLike = 0,
    column: ArrayLike | None = None,
    options: str | Mapping[str, Any] | None = None,
    *,
    level: ArrayLike | None = None,
    short_abandon: ArrayLike | None = None,
    max_asa: ArrayLike | None = None,
    forecast_error: ArrayLike | None = None,
    concurrency: ArrayLike | None = None,
    room: ArrayLike | None = None,
    carry_over: ArrayLike | None = None,
    start: ArrayLike | None = None,
) -> Any:
    """A staffing table with a row for each interval: agents scheduled, agents on the phones,
    the service level, abandonment, wait and occupancy that those give, and a note of the
    condition that set the number.

      calls: Calls offered in the interval. Takes a number from 0 to 1e+12.
      interval_minutes: Length of the interval, in minutes. Takes minutes, or a duration
          such as "0:30" (h:mm) or "30 min".
      handle_seconds: Mean handle time, talk plus wrap-up: 180, "3:00" or "3 min". Not read
          if there are no calls. Takes seconds, or a duration such as "3:00" (m:ss) or "3
          min".
      target: Share of all offered calls to be answered within answer_seconds: 0.8, 80 or
          "80%". Takes a share, such as 0.8, 80 or "80%".
      answer_seconds: The longest wait that counts as in time. Takes seconds, or a duration
          such as "3:00" (m:ss) or "3 min".
      max_occupancy: The most of their time on the phones that agents may spend on calls.
          Takes a share, such as 0.8, 80 or "80%"; optional.
      shrinkage: Share of scheduled agents who are not on the phones: breaks, training,
          absence. Takes a share, such as 0.8, 80 or "80%"; default 0.
      patience_seconds: Mean time before a caller hangs up, or a law in seconds, such as
          FIT_PATIENCE gives. Leave it out if nobody hangs up (Erlang C). Takes mean
          seconds, a law in seconds such as gamma(200,150), or "never"; default "never".
      max_abandon: The largest share of calls that may be abandoned. It needs
          patience_seconds. Takes a share, such as 0.8, 80 or "80%"; optional.
      redial: Share of abandoned calls that come back in the same interval. Takes a share,
          such as 0.8, 80 or "80%"; default 0.
      column: To get just one column, in the shape of the inputs: scheduled, agents,
          agents_exact, service_level, abandoned, mean_wait_seconds, occupancy, note,
          asa_seconds, blocked. Takes one of scheduled, agents, agents_exact, service_level,
          abandoned, mean_wait_seconds, occupancy, note, asa_seconds, blocked; optional.
      options: Further terms, as two columns of names and values, or text such as
          "max_asa=15; level=answered". The names are level, short_abandon, max_asa,
          forecast_error, concurrency, room, carry_over and start. Takes two columns of
          names and values, or text such as "max_asa=15; level=answered"; optional.
      level: Whether the service level is a share of the calls offered, or of those
          answered. Takes one of offered, answered; default "offered".
      short_abandon: Hang-ups within this many seconds do not count as offered. Takes
          seconds, or a duration such as "3:00" (m:ss) or "3 min"; default 0.
      max_asa: The highest mean wait of answered calls (ASA), in seconds. Takes seconds, or
          a duration such as "3:00" (m:ss) or "3 min"; optional.
      forecast_error: How far the true volume strays from the forecast: its standard
          deviation, as a share. Takes a share, such as 0.8, 80 or "80%"; default 0.
      concurrency: Chats that an agent handles at once. handle_seconds is then a whole
          chat's length. Takes a number from 1 to 100; default 1.
      room: Places on hold. Further callers get a busy tone, and count as offered. Takes a
          whole number from 0 to 1,000,000,000; optional.
      carry_over: TRUE: the intervals follow each other, and calls and the queue carry over.
          auto: the same, but a plan keeps to steady states where they are good enough.
          Takes TRUE, FALSE or auto; default FALSE.
      start: With carry_over: whether the first interval opens empty, in its steady state,
          or as the last one ends (repeat), for a day or week that never closes. Takes one
          of empty, steady, repeat; default "empty".

    Each interval is a steady state, with Poisson calls and exponential handle times: Erlang
    C without patience, Erlang A with a mean, and M/M/c+G with a law. Each measure is a
    straight line between whole numbers of agents. The fractional number that just meets
    every condition is divided by 1 − shrinkage, and rounded up last. With the option
    carry_over, the intervals are instead one Markov chain, solved exactly as in
    QUEUE_OVER_TIME. With a law of patience, redials or a forecast error, or where that
    would be slow, the chain is solved approximately.

    Callers hold on for 300 seconds on average. What share hangs up under the plan?
      =STAFF_PLAN(100, 30, 180, 0.8, 20, 1, 0, 300, 0.05, 0, "abandoned") gives 0.0249633
    """
    return call_from_python(
        FUNCTIONS["STAFF_PLAN"],
        [
            calls,
            interval_minutes,
            handle_seconds,
            target,
            answer_seconds,
            max_occupancy,
            shrinkage,
            patience_seconds,
            max_abandon,
            redial,
            column,
            with_keywords(
                options,
                level=level,
                short_abandon=short_abandon,
                max_asa=max_asa,
                forecast_error=forecast_error,
                concurrency=concurrency,
                room=room,
                carry_over=carry_over,
                start=start,
            ),
        ],
    )


def staff_result(
    calls: ArrayLike,
    interval_minutes: ArrayLike,
    handle_seconds: ArrayLike,
    agents: ArrayLike,
    answer_seconds: ArrayLike,
    shrinkage: ArrayLike = 0,
    patience_seconds: ArrayLike = "never",
    redial: ArrayLike = 0,
    column: ArrayLike | None = None,
    options: str | Mapping[str, Any] | None = None,
    *,
    level: ArrayLike | None = None,
    short_abandon: ArrayLike | None = None,
    max_asa: ArrayLike | None = None,
    forecast_error: ArrayLike | None = None,
    concurrency: ArrayLike | None = None,
    room: ArrayLike | None = None,
    carry_over: ArrayLike | None = None,
    start: ArrayLike | None = None,
) -> Any:
    """What a roster achieves, with a row for each interval: service level, abandonment, mean
    wait and occupancy. Of the agents, the share 1 − shrinkage is on the phones.

      calls: Calls offered in the interval. Takes a number from 0 to 1e+12.
      interval_minutes: Length of the interval, in minutes. Takes minutes, or a duration
          such as "0:30" (h:mm) or "30 min".
      handle_seconds: Mean handle time, talk plus wrap-up: 180, "3:00" or "3 min". Not read
          if there are no calls. Takes seconds, or a duration such as "3:00" (m:ss) or "3
          min".
      agents: Agents scheduled. Takes a number from 0 to 1,000,000.
      answer_seconds: The longest wait that counts as in time. Takes seconds, or a duration
          such as "3:00" (m:ss) or "3 min".
      shrinkage: Share of scheduled agents who are not on the phones: breaks, training,
          absence. Takes a share, such as 0.8, 80 or "80%"; default 0.
      patience_seconds: Mean time before a caller hangs up, or a law in seconds, such as
          FIT_PATIENCE gives. Leave it out if nobody hangs up (Erlang C). Takes mean
          seconds, a law in seconds such as gamma(200,150), or "never"; default "never".
      redial: Share of abandoned calls that come back in the same interval. Takes a share,
          such as 0.8, 80 or "80%"; default 0.
      column: To get just one column, in the shape of the inputs: service_level, abandoned,
          mean_wait_seconds, occupancy, note, asa_seconds, blocked. Takes one of
          service_level, abandoned, mean_wait_seconds, occupancy, note, asa_seconds,
          blocked; optional.
      options: Further terms, as two columns of names and values, or text such as
          "max_asa=15; level=answered". The names are level, short_abandon, max_asa,
          forecast_error, concurrency, room, carry_over and start. Takes two columns of
          names and values, or text such as "max_asa=15; level=answered"; optional.
      level: Whether the service level is a share of the calls offered, or of those
          answered. Takes one of offered, answered; default "offered".
      short_abandon: Hang-ups within this many seconds do not count as offered. Takes
          seconds, or a duration such as "3:00" (m:ss) or "3 min"; default 0.
      max_asa: The highest mean wait of answered calls (ASA), in seconds. Takes seconds, or
          a duration such as "3:00" (m:ss) or "3 min"; optional.
      forecast_error: How far the true volume strays from the forecast: its standard
          deviation, as a share. Takes a share, such as 0.8, 80 or "80%"; default 0.
      concurrency: Chats that an agent handles at once. handle_seconds is then a whole
          chat's length. Takes a number from 1 to 100; default 1.
      room: Places on hold. Further callers get a busy tone, and count as offered. Takes a
          whole number from 0 to 1,000,000,000; optional.
      carry_over: TRUE: the intervals follow each other, and calls and the queue carry over.
          auto: the same, but a plan keeps to steady states where they are good enough.
          Takes TRUE, FALSE or auto; default FALSE.
      start: With carry_over: whether the first interval opens empty, in its steady state,
          or as the last one ends (repeat), for a day or week that never closes. Takes one
          of empty, steady, repeat; default "empty".

    Each interval is a steady state, with Poisson calls and exponential handle times: Erlang
    C without patience, Erlang A with a mean, and M/M/c+G with a law. Each measure is a
    straight line between whole numbers of agents. An unstable queue has service level 0,
    occupancy 1, and no mean wait. With the option carry_over, the intervals are instead one
    Markov chain, solved exactly as in QUEUE_OVER_TIME. With a law of patience, redials or a
    forecast error, or where that would be slow, the chain is solved approximately.

    20 agents are scheduled, with 30% shrinkage. What share is answered in 20 seconds?
      =STAFF_RESULT(100, 30, 180, 20, 20, 0.3, "never", 0, "service_level") gives 0.88835
    """
    return call_from_python(
        FUNCTIONS["STAFF_RESULT"],
        [
            calls,
            interval_minutes,
            handle_seconds,
            agents,
            answer_seconds,
            shrinkage,
            patience_seconds,
            redial,
            column,
            with_keywords(
                options,
                level=level,
                short_abandon=short_abandon,
                max_asa=max_asa,
                forecast_error=forecast_error,
                concurrency=concurrency,
                room=room,
                carry_over=carry_over,
                start=start,
            ),
        ],
    )


@overload
def max_calls(
    agents: float,
    interval_minutes: float | str,
    handle_seconds: float | str,
    target: float | str,
    answer_seconds: float | str,
    max_occupancy: float | str | None = None,
    shrinkage: float | str = 0,
    patience_seconds: float | str = "never",
    max_abandon: float | str | None = None,
    redial: float | str = 0,
    options: str | Mapping[str, Any] | None = None,
    *,
    level: ArrayLike | None = None,
    short_abandon: ArrayLike | None = None,
    max_asa: ArrayLike | None = None,
    forecast_error: ArrayLike | None = None,
    concurrency: ArrayLike | None = None,
    room: ArrayLike | None = None,
    carry_over: ArrayLike | None = None,
    start: ArrayLike | None = None,
) -> float: ...
@overload
def max_calls(
    agents: ArrayLike,
    interval_minutes: ArrayLike,
    handle_seconds: ArrayLike,
    target: ArrayLike,
    answer_seconds: ArrayLike,
    max_occupancy: ArrayLike | None = None,
    shrinkage: ArrayLike = 0,
    patience_seconds: ArrayLike = "never",
    max_abandon: ArrayLike | None = None,
    redial: ArrayLike = 0,
    options: str | Mapping[str, Any] | None = None,
    *,
    level: ArrayLike | None = None,
    short_abandon: ArrayLike | None = None,
    max_asa: ArrayLike | None = None,
    forecast_error: ArrayLike | None = None,
    concurrency: ArrayLike | None = None,
    room: ArrayLike | None = None,
    carry_over: ArrayLike | None = None,
    start: ArrayLike | None = None,
) -> Floats: ...
def max_calls(
    agents: ArrayLike,
    interval_minutes: ArrayLike,
    handle_seconds: ArrayLike,
    target: ArrayLike,
    answer_seconds: ArrayLike,
    max_occupancy: ArrayLike | None = None,
    shrinkage: ArrayLike = 0,
    patience_seconds: ArrayLike = "never",
    max_abandon: ArrayLike | None = None,
    redial: ArrayLike = 0,
    options: str | Mapping[str, Any] | None = None,
    *,
    level: ArrayLike | None = None,
    short_abandon: ArrayLike | None = None,
    max_asa: ArrayLike | None = None,
    forecast_error: ArrayLike | None = None,
    concurrency: ArrayLike | None = None,
    room: ArrayLike | None = None,
    carry_over: ArrayLike | None = None,
    start: ArrayLike | None = None,
) -> Any:
    """The most calls that the agents scheduled can take in an interval and still meet the
    targets: AGENTS_NEEDED the other way round.

      agents: Agents scheduled. Takes a number from 0 to 1,000,000.
      interval_minutes: Length of the interval, in minutes. Takes minutes, or a duration
          such as "0:30" (h:mm) or "30 min".
      handle_seconds: Mean handle time, talk plus wrap-up: 180, "3:00" or "3 min". Takes
          seconds, or a duration such as "3:00" (m:ss) or "3 min".
      target: Share of all offered calls to be answered within answer_seconds: 0.8, 80 or
          "80%". Takes a share, such as 0.8, 80 or "80%".
      answer_seconds: The longest wait that counts as in time. Takes seconds, or a duration
          such as "3:00" (m:ss) or "3 min".
      max_occupancy: The most of their time on the phones that agents may spend on calls.
          Takes a share, such as 0.8, 80 or "80%"; optional.
      shrinkage: Share of scheduled agents who are not on the phones: breaks, training,
          absence. Takes a share, such as 0.8, 80 or "80%"; default 0.
      patience_seconds: Mean time before a caller hangs up, or a law in seconds, such as
          FIT_PATIENCE gives. Leave it out if nobody hangs up (Erlang C). Takes mean
          seconds, a law in seconds such as gamma(200,150), or "never"; default "never".
      max_abandon: The largest share of calls that may be abandoned. It needs
          patience_seconds. Takes a share, such as 0.8, 80 or "80%"; optional.
      redial: Share of abandoned calls that come back in the same interval. Takes a share,
          such as 0.8, 80 or "80%"; default 0.
      options: Further terms, as two columns of names and values, or text such as
          "max_asa=15; level=answered". The names are level, short_abandon, max_asa,
          forecast_error, concurrency, room, carry_over and start. Takes two columns of
          names and values, or text such as "max_asa=15; level=answered"; optional.
      level: Whether the service level is a share of the calls offered, or of those
          answered. Takes one of offered, answered; default "offered".
      short_abandon: Hang-ups within this many seconds do not count as offered. Takes
          seconds, or a duration such as "3:00" (m:ss) or "3 min"; default 0.
      max_asa: The highest mean wait of answered calls (ASA), in seconds. Takes seconds, or
          a duration such as "3:00" (m:ss) or "3 min"; optional.
      forecast_error: How far the true volume strays from the forecast: its standard
          deviation, as a share. Takes a share, such as 0.8, 80 or "80%"; default 0.
      concurrency: Chats that an agent handles at once. handle_seconds is then a whole
          chat's length. Takes a number from 1 to 100; default 1.
      room: Places on hold. Further callers get a busy tone, and count as offered. Takes a
          whole number from 0 to 1,000,000,000; optional.
      carry_over: TRUE: the intervals follow each other, and calls and the queue carry over.
          auto: the same, but a plan keeps to steady states where they are good enough.
          Takes TRUE, FALSE or auto; default FALSE.
      start: With carry_over: whether the first interval opens empty, in its steady state,
          or as the last one ends (repeat), for a day or week that never closes. Takes one
          of empty, steady, repeat; default "empty".

    Each interval is a steady state, with Poisson calls and exponential handle times: Erlang
    C without patience, Erlang A with a mean, and M/M/c+G with a law. Each measure is a
    straight line between whole numbers of agents. The result is a mean volume, so it is not
    rounded.

    How many 3-minute calls can 14 agents take in half an hour, answering 80% in 20 seconds?
      =MAX_CALLS(14, 30, 180, 0.8, 20) gives 108.685
    """
    return call_from_python(
        FUNCTIONS["MAX_CALLS"],
        [
            agents,
            interval_minutes,
            handle_seconds,
            target,
            answer_seconds,
            max_occupancy,
            shrinkage,
            patience_seconds,
            max_abandon,
            redial,
            with_keywords(
                options,
                level=level,
                short_abandon=short_abandon,
                max_asa=max_asa,
                forecast_error=forecast_error,
                concurrency=concurrency,
                room=room,
                carry_over=carry_over,
                start=start,
            ),
        ],
    )


def shift_plan(
    required: ArrayLike,
    interval_minutes: ArrayLike,
    shift_hours: ArrayLike,
    result: ArrayLike | None = None,
    repeat: ArrayLike = False,
) -> Any:
    """Shifts that cover the agents needed with the fewest paid hours. It spills a row for each
    shift used: the interval in which it starts, its hours, and the people on it.

      required: Agents needed in each interval, in time order and with none left out. Enter
          0 where the centre is closed. Takes a range, read whole; each cell a number from 0
          to 1,000,000.
      interval_minutes: Length of the interval, in minutes. Takes minutes, or a duration
          such as "0:30" (h:mm) or "30 min".
      shift_hours: The lengths of shift that may be used, in hours: 8, or {8,6,4}. Takes a
          range, read whole; each cell a number above 0 and up to 168.
      result: In place of the table: "on_duty" (the people at work in each interval),
          "people" (the shifts worked) or "paid_hours". Takes one of on_duty, people,
          paid_hours; optional.
      repeat: TRUE: the range is a cycle, such as a day or week that never closes, and a
          shift may run from its end into its start. Takes TRUE or FALSE; default FALSE.

    A linear programme. A shift may start in any interval, and ends inside the range unless
    that repeats. Among plans with the fewest hours it takes the fewest people. A range of
    over 2,100 intervals is solved in overlapping parts. Breaks belong in shrinkage.

    Four hours need 1, 3, 2 and 1 agents. How many paid hours cover that in two-hour shifts?
      =SHIFT_PLAN({1;3;2;1}, 60, 2, "paid_hours") gives 8
    """
    return call_from_python(
        FUNCTIONS["SHIFT_PLAN"], [required, interval_minutes, shift_hours, result, repeat]
    )


def fit_law(times: ArrayLike, family: ArrayLike = "best", draws: ArrayLike | None = None) -> Any:
    """The text of a law that fits observed times, such as handle times or gaps between
    arrivals. Use it in RENEGE_QUEUE. For patience, use FIT_PATIENCE. QUEUE_EXPLAIN says how
    well it fits, and how uncertain its mean is.

      times: The observed times. Blanks are skipped. Takes a range, read whole; each cell a
          number from 0 to 1e+30.
      family: exp, gamma, erlang, lognormal, weibull, triangular, table, or best (the
          default). Takes one of best, table, exp, gamma, lognormal, weibull, erlang,
          triangular; default "best".
      draws: To show the doubt, spill this many laws, each fitted to a resample of the data.
          Leave it out for the one law that fits the data. Takes a whole number from 0 to
          10,000; optional.

    The shape is by maximum likelihood, and the mean is the sample's. A time of 0 counts as
    shorter than all others. best chooses among exp, gamma, lognormal and weibull by the
    Bayesian information criterion. A table has at most 30 points. With draws, resamples are
    drawn with replacement and a fixed seed, and best chooses the family once, on all the
    data.

    Which exponential law fits four calls?
      =FIT_LAW({60,90,210,360}, "exp") gives "exp(180)"
    """
    return call_from_python(FUNCTIONS["FIT_LAW"], [times, family, draws])


def fit_patience(
    waits: ArrayLike,
    abandoned: ArrayLike,
    family: ArrayLike = "table",
    draws: ArrayLike | None = None,
) -> Any:
    """The text of a law of patience, from the waits of all callers. Those who were answered
    would have waited longer, and count as such: averaging the waits of those who hung up is
    far too short.

      waits: Each caller's time in the queue, answered or not. Takes a range, read whole;
          each cell a number from 0 to 1e+30.
      abandoned: TRUE or 1 if that caller hung up; FALSE or 0 if not. Takes a range, read
          whole; each cell TRUE or FALSE.
      family: exp, gamma, erlang, lognormal, weibull, triangular, table, or best. The
          default is table. Takes one of best, table, exp, gamma, lognormal, weibull,
          erlang, triangular; default "table".
      draws: To show the doubt, spill this many laws, each fitted to a resample of the data.
          Leave it out for the one law that fits the data. Takes a whole number from 0 to
          10,000; optional.

    A table is the Kaplan–Meier estimate, thinned to at most 30 points. Past the last hang-
    up it falls exponentially, at the rate of the last fifth of the hang-ups. The other
    families are by maximum likelihood, with answered callers censored. With draws,
    resamples are drawn with replacement and a fixed seed, and best chooses the family once,
    on all the data.

    Four callers waited 100 seconds in all, and two hung up. What is the mean patience?
      =FIT_PATIENCE({10,20,30,40}, {1,0,1,0}, "exp") gives "exp(50)"
    """
    return call_from_python(FUNCTIONS["FIT_PATIENCE"], [waits, abandoned, family, draws])


def queue_explain(name: str, *args: Any) -> str:
    """Describes a call in plain words: which argument is at fault and what to change, or how
    each input was read, the method and its accuracy. Give the function's name, then its
    arguments.

      name: The name of an xlfuncs function, in quotes: "ERLANG_LOSS". Takes text.

    For a range it describes the first cell with an error, or else the first result. The
    wording may change between versions.

    Why does ERLANG_LOSS(-1, 3) give an error?
      =QUEUE_EXPLAIN("ERLANG_LOSS", -1, 3) gives "ERLANG_LOSS gives #NUM! because of load.
          It is -1, but must be a number of 0 or more."
    """
    return call_from_python(FUNCTIONS["QUEUE_EXPLAIN"], [name, *args])


def queue_version() -> str:
    """The version of xlfuncs that calculates this workbook.

    If it shows #NAME?, the add-in is not loaded.

    Which version is installed?
      =QUEUE_VERSION() gives "0.2.0"
    """
    return call_from_python(FUNCTIONS["QUEUE_VERSION"], [])

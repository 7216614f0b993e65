"""Runs and searches cut to a few thousand visits, for tests that make many."""

from xlfuncs.queueing.simulation.networks import periods, steady
from xlfuncs.queueing.solvers import network, network_design


def shorten(put=setattr):
    put(network, "USUAL_VISITS", 2**14)
    put(network, "MOST_VISITS", 2**14)
    put(steady, "MOST_VISITS", 2**17)
    put(steady, "_RECOVERY", 2**17)
    put(periods, "MAX_CUSTOMERS", 5_000)
    put(network_design, "LENGTHS", (2**13,) * 5)
    put(network_design, "MOST_VISITS", 2**16)

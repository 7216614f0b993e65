"""Simulation by independent replications, for queues that have no steady state.

`driver` decides how many to run and what may be shown. `periods` and `burst` draw the customers of
each kind of queue, and the event core serves them.
"""

"""A simulator of queues with impatient customers. It uses no model, so it can check them.

`source` draws customers, and `system` passes them through `first_come` or the event `core`. `run`
decides how long to go on, and `estimates` and `histograms` turn the `sums` into measures with
intervals. `tails` widens those for what a run has missed, and `trust` decides what may be shown.
`replications` does the same for queues without a steady state, and `networks` for networks.
"""

"""The one event core: networks, orders of service, priorities, periods, bursts and replays.

`engine` sets up the `state` for a network, and feeds it customers. `events` moves it on, using
`lists` and `chance`. Those three are plain Python, which Numba compiles where it is installed.
"""

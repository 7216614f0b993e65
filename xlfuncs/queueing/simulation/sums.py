"""The columns of `sums[queue, row, column]`, which every run fills.

A row is a stretch of the run, and a visit counts in the one in which it began. `first_come` fills
the columns up to GONE_BY_X, and the event core fills all.
"""

ARRIVALS = 0
SERVED = 1
LOST = 2
DELAYED = 3  # found no server
OFFERED = 4  # the offered waits
OFFERED_BY_X = 5  # offered a wait of x or less
SERVED_BY_X = 6  # the same, and served
WAITED = 7  # time spent in the queue
WAITED_SERVED = 8  # the same, by those served
WORK = 9  # server time used
WORKLOAD = 10  # integral over time of the work still to be done
ELAPSED = 11  # the length of the row; under the first queue only
IDLE = 12  # by pool: time less BUSY_TIME; `first_come` keeps it right for one server only
CUT_SHORT = 13  # forgotten before their offered wait was known
CUT_SHORT_OF_X = 14  # the same, before it was known to pass x
OUT_OF_MEMORY = 15  # found no space in the simulator's own line
BLOCKED = 16  # found the room full; they also count as lost and delayed
GONE_BY_X = 17  # left served within x of entering here from outside
FAILED = 18  # lost, because no attempt worked
STRANDED = 19  # never to start or to leave
LINE_FOUND = 20  # the number found waiting; under the rule FORESEEN only

# Integrals over the time of the row.
QUEUE_TIME = 21  # of the customers waiting
LINE_TIME = 22  # of the line at the row's end, with the requests of those who timed out
BUSY_TIME = 23  # by pool: of the busy share of its servers

# Of customers who entered at this queue and in this row, wherever they went.
LEFT_SERVED = 24
LEFT_LOST = 25
TOTAL_TIME = 26  # of those who left served
COLUMNS = 27

"""Reading a call log or an interval report, as it was exported, into calls for each interval.

`reading` takes a file through these steps:

1. `sources` opens it, `layouts` finds the header, and `grids` turns a grid into rows.
2. `roles` decides from a `sample` of the rows which of the `columns` is which, and whether a row is
   a call. `counts` and `durations` go by the file's `arithmetic`, and ask about what it leaves
   unexplained. `starts`, `outcomes`, `directions` and `legs` judge the other values.
3. `records` collects those columns. `moments`, `zones` and `numbers` read them, by `spellings`.
4. `calls` makes a `History` of a log, and `reports` of a report, after `stacks` has sorted out
   rows that share an interval. `queues` settles whether they share agents.

Every step tells an `Account` what it assumes or leaves out. One that is in doubt asks the account
and goes on with its best guess, so that the user gets all the questions at once. The words that
exports use, in every language, are in vocabulary.toml.
"""

from xlfuncs.planner.exports.account import DoubtfulFileError
from xlfuncs.planner.exports.history import History
from xlfuncs.planner.exports.options import Options
from xlfuncs.planner.exports.reading import read_history

__all__ = ["DoubtfulFileError", "History", "Options", "read_history"]

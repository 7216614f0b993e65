"""`xlfuncs plan`: from a call log or an interval report to a staffing plan."""

import gc
import os
import re
import shlex
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any
from zoneinfo import ZoneInfo, available_timezones

from xlfuncs.commands import plan_request
from xlfuncs.commands.base import Command
from xlfuncs.errors import FileError, InputError
from xlfuncs.files import require_free, write_whole

if TYPE_CHECKING:
    from xlfuncs.planner.exports import DoubtfulFileError, Options
    from xlfuncs.planner.exports.account import Account

_COLUMNS = {
    "date": "the date",
    "time": "when the call came, or the interval starts",
    "wait": "time in the queue; in a report, the mean speed of answer",
    "handle": "handle time; or its mean in seconds, for a file that has none",
    "outcome": "how the call ended",
    "calls": "calls offered; this makes the file a report",
    "handled": "in a report, calls answered",
    "abandons": "in a report, calls abandoned",
    "abandon_wait": "in a report, the mean wait of those who hung up",
}


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", type=Path, help="a call log or interval report: text or a workbook")
    add("-o", "--output", metavar="PLAN.xlsx", type=Path, help="default: FILE-plan.xlsx, here")
    add("--csv", action="store_true", help="print the plan; write a workbook only with -o")
    add("--force", action="store_true", help="replace the workbook if it exists")
    add("--verbose", action="store_true", help="print all that was read, assumed and left out")
    add("--interval", metavar="MINUTES", help="default: 30, or a report's own")
    plan_request.configure(parser)
    about = (
        "Columns are found by their headers and values. These override that. A+B adds two columns,"
        " End-Start subtracts, none says that there is none, and without a header the columns are"
        " 1, 2, 3 and so on."
    )
    add = parser.add_argument_group("columns", about).add_argument
    for role, meaning in _COLUMNS.items():
        add("--" + role.replace("_", "-"), metavar="COLUMN", help=meaning)
    add = parser.add_argument_group("queues").add_mutually_exclusive_group().add_argument
    add("--pool", metavar="COLUMN", help="the queues in this column share all agents")
    add("--by", metavar="COLUMN", help="each queue has its own agents, and the hours are added")
    add = parser.add_argument_group("reading", "The first four may be repeated.").add_argument
    repeated: dict[str, Any] = {"action": "append", "default": []}
    add("--abandoned", metavar="VALUE", help="an outcome that means a hang-up", **repeated)
    add("--answered", metavar="VALUE", help="an outcome that means an agent answered", **repeated)
    add("--ignore", metavar="VALUE", help="an outcome whose calls are left out", **repeated)
    add("--where", metavar="COLUMN=VALUE", help="keep only these rows", **repeated)
    short = "leave out hang-ups that waited no longer (0: those that never queued)"
    add("--short-abandon", metavar="SECONDS", default="0", help=short)
    add("--date-order", choices=("dmy", "mdy", "ymd"), type=str.lower, help="of day, month, year")
    add("--decimal", choices=("point", "comma"), help="the decimal sign")
    units = ("seconds", "minutes", "hours", "ms", "days", "mm:ss")
    add("--unit", choices=units, help="of plain numbers; mm:ss if 3:00 was saved as 3 hours")
    add("--handle-is", choices=("average", "total"), help="what a report's handle time is")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--zone", metavar="NAME", help="read times in UTC or with offsets into, say, Europe/Paris")


def _options(given: Namespace) -> "Options":
    """What the user says about the file."""
    from xlfuncs.planner.exports import Options

    minutes = plan_request.option_value("interval", "interval_minutes", given.interval)
    if minutes is not None and (minutes % 1 or 1440 % minutes):
        raise InputError(
            "It must be whole minutes that divide a day, such as 15 or 30.", "--interval"
        )
    if any("=" not in text for text in given.where):
        raise InputError("Write it as COLUMN=VALUE.", "--where")
    columns = {role: getattr(given, role) for role in _COLUMNS} | {"queue": given.by or given.pool}
    zones = {name.lower(): name for name in available_timezones()} if given.zone else {}
    if given.zone and given.zone.lower() not in zones:
        raise InputError("Name a time zone, such as Europe/Paris or America/Chicago.", "--zone")
    return Options(
        columns={role: text for role, text in columns.items() if text},
        apart=bool(given.by),
        zone=ZoneInfo(zones[given.zone.lower()]) if given.zone else None,
        answered=given.answered,
        abandoned=given.abandoned,
        ignore=given.ignore,
        where=[text.partition("=")[::2] for text in given.where],
        interval=minutes and int(minutes),
        short_abandon=plan_request.option_value(
            "short_abandon", "answer_seconds", given.short_abandon
        ),
        date_order=given.date_order,
        decimal=given.decimal,
        unit=given.unit,
        handle_is=given.handle_is,
        sheet=given.sheet,
    )


def _show(progress: str) -> None:
    """Show progress on a terminal, in place of the last such line."""
    if sys.stderr.isatty():
        print(f"\r{progress:<60}\r", end="", file=sys.stderr, flush=True)


def _workbook_path(given: Namespace) -> Path | None:
    """Where the workbook goes, if one is wanted. A bad name is refused before the long work."""
    path: Path | None = given.output
    if path is None and given.csv:
        return None
    path = path or Path(f"{given.file.stem}-plan.xlsx")
    require_free(path, force=given.force or bool(given.by))
    if path.suffix.lower() != ".xlsx":
        raise FileError(f"Excel would not open {path}. Give a name that ends in .xlsx.")
    if path.exists() and given.file.exists() and path.samefile(given.file):
        raise FileError(f"{path} is the file to be read. Give the plan another name.")
    return path


def quoted_for_cmd(word: str) -> str:
    """A word as the command prompt of Windows needs it."""
    if re.fullmatch(r"[\w.:/\\-]+", word):
        return word
    # cmd fills in %NAME% even between quotes, but no variable has quotes in its name.
    pieces = word.split("%") if word.count("%") > 1 else [word]
    doubled = (re.sub(r'(\\+)(?="|$)', r"\1\1", piece).replace('"', '""') for piece in pieces)
    return "%".join(f'"{piece}"' if piece else "" for piece in doubled) or '""'


def _command_line(given: Namespace, advice: Sequence[tuple[str, str]]) -> str:
    """The command that the user gave, with the advice added."""
    parser = ArgumentParser()
    configure(parser)
    options = vars(parser.parse_args(["FILE"]))
    changed = {n: getattr(given, n) for n in options if getattr(given, n) != options[n]}
    undecided = [word for pair in advice if pair[0].isupper() for word in pair]
    for option, value in (pair for pair in advice if not pair[0].isupper()):
        name = option[2:].replace("-", "_")
        changed[name] = [*changed.get(name, []), value] if options[name] == [] else value
    words = ["xlfuncs", "plan", str(changed.pop("file", given.file))]
    for name, values in changed.items():
        option = "--" + name.replace("_", "-")
        for value in values if isinstance(values, list) else [values]:
            if value is True:
                words.append(option)
            else:  # after a space, a value that starts with - would be taken for an option
                words += [f"{option}={value}"] if str(value)[:1] == "-" else [option, str(value)]
    return " ".join(map(quoted_for_cmd if os.name == "nt" else shlex.quote, words + undecided))


def _with_command(error: "DoubtfulFileError", given: Namespace) -> FileError:
    """The doubts about a file, and then the command that answers them."""
    from xlfuncs.planner.exports.account import PLACEHOLDERS

    words = {word.rpartition("=")[2] for pair in error.advice for word in pair}
    blanks = [
        f", put {what} in place of {word}" for word, what in PLACEHOLDERS.items() if word in words
    ]
    lead = "This command has the answers that the file points to. Check them" + "".join(blanks)
    return FileError(f"{error}\n\n{lead}, and run it:\n\n{_command_line(given, error.advice)}")


def _report(answer: list[str], accounts: "list[Account]", given: Namespace) -> None:
    """Print the answer, then the warnings. With --csv, standard output is the table's alone."""
    print(*answer, sep="\n", file=sys.stderr if given.csv else sys.stdout, flush=True)
    remarks = [remark for account in accounts for remark in account.warnings]
    if given.verbose or given.csv:
        remarks += [remark for account in accounts for remark in account.remarks]
    for remark in dict.fromkeys(remarks):
        print(remark, file=sys.stderr)


@contextmanager
def _without_collections() -> Iterator[None]:
    """Pause the garbage collector. A long plan makes millions of objects, and keeps them."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_without_collections()
def run(given: Namespace) -> int:
    """Read the file, plan it, and write the workbook, the CSV or both."""
    from xlfuncs.planner import separate
    from xlfuncs.planner.exports import DoubtfulFileError, read_history
    from xlfuncs.planner.job import job_for

    path, request = _workbook_path(given), plan_request.request(given)
    try:
        file = read_history(given.file, _options(given), _show)
        account = file.account.summary()
        _show(f"Planning {len(file.calls):,} intervals")
        jobs = {name: job_for(own, request) for name, own in (file.queues or {"": file}).items()}
        summary = separate.summary(jobs) if given.by else jobs[""].summary()
        paths = separate.workbook_paths(path, list(jobs)) if path else {}
        for own_path in paths.values():
            require_free(own_path, force=given.force)
        # The workbook comes before any printing, which ends when a pipe's reader has seen enough.
        for name, own_path in paths.items():
            from xlfuncs.planner.workbook import plan_workbook

            write_whole(own_path, plan_workbook(jobs[name]), force=given.force)
    except DoubtfulFileError as error:
        raise _with_command(error, given) from error
    finally:
        _show("")
    written = [f"Wrote {own_path}" for own_path in paths.values()]
    _report(summary + account + written, [job.file.account for job in jobs.values()], given)
    if given.csv and given.by:
        separate.write_csv(jobs, sys.stdout)
    elif given.csv:
        jobs[""].plan.write_csv(sys.stdout)
    return 0


COMMAND = Command("plan", "Make a staffing plan from a call log or a report.", configure, run)

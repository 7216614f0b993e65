"""Queues that each have their own agents: a plan for each, and their sum."""

import csv
import io
import re
from collections import Counter
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from xlfuncs.files import csv_text
from xlfuncs.planner.job import Job


def summary(jobs: dict[str, Job]) -> list[str]:
    """The hours and the peak of all the queues together, and then each queue's own answer."""
    agents: Counter[Any] = Counter()
    for job in jobs.values():
        agents.update(
            dict(zip(job.plan.forecast.starts, map(int, job.plan.scheduled), strict=True))
        )
    ((start, most),) = agents.most_common(1)
    hours = sum(job.plan.hours for job in jobs.values())
    calls = sum(np.nansum(job.plan.forecast.calls) for job in jobs.values())
    return [
        f"Hours:  {hours:,.1f} agent hours to schedule, in {len(jobs)} separate queues",
        f"Peak:   {most:,} agent{'s' * (most != 1)}, at {job.file.written(start)}",
        f"Calls:  {calls:,.0f}",
        *(
            line
            for name, job in jobs.items()
            for line in (name, *("  " + s for s in job.summary()))
        ),
    ]


def workbook_paths(path: Path, queues: list[str]) -> dict[str, Path]:
    """A file for each queue, numbered so that no two are alike. A nameless queue gets `path`."""
    words = [re.sub(r"\W+", "-", name).strip("-")[:40] for name in queues]
    return {
        name: path.with_stem(f"{path.stem}-{place}-{word}") if name else path
        for place, (name, word) in enumerate(zip(queues, words, strict=True), 1)
    }


def write_csv(jobs: dict[str, Job], stream: TextIO) -> None:
    """Write the plans one below the other, with the queue in a last column."""
    writer = csv.writer(stream, lineterminator="\n")
    for place, (name, job) in enumerate(jobs.items()):
        job.plan.write_csv(text := io.StringIO())
        header, *rows = csv.reader(text.getvalue().splitlines())
        writer.writerows([[*header, "queue"]] * (place == 0))
        writer.writerows([*row, csv_text(name)] for row in rows)

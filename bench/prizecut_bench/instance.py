"""The peers' own reader, for JSON with whole numbers and for OPTW. It shares nothing with ours."""

import json
import math
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple


class Outcome(NamedTuple):
    prize: int | None  # None without a schedule
    bound: int | None
    seconds: float  # of solving; building the model is free


@dataclass(frozen=True)
class Task:
    duration: int
    prize: int
    starts: list[tuple[int, int]]  # the first and last start of each window that holds it
    required: bool = False
    resource: str | None = None
    before: int = 0
    after: int = 0

    @property
    def first(self) -> int:
        return min(first for first, _ in self.starts)

    @property
    def last(self) -> int:
        return max(last for _, last in self.starts)


@dataclass(frozen=True)
class Instance:
    tasks: list[Task]  # each has a start
    matrix: list[list[int]] | None

    def gap(self, i: int, j: int) -> int:
        """Return the least time from the start of i to the start of a later j."""
        a, b = self.tasks[i], self.tasks[j]
        held = a.after + b.before if a.resource and a.resource == b.resource else 0
        return a.duration + max(held, self.matrix[i][j] if self.matrix else 0)

    def can_precede(self, i: int, j: int) -> bool:
        return i != j and self.tasks[i].first + self.gap(i, j) <= self.tasks[j].last

    def neighbours_suffice(self) -> bool:
        every = range(len(self.tasks))
        gaps = [[self.gap(i, j) if i != j else 0 for j in every] for i in every]
        return all(
            direct <= row[j] + second
            for row in gaps
            for j in every
            for direct, second in zip(row, gaps[j], strict=True)
        )


def read(path: Path) -> Instance:
    text = path.read_text(encoding="utf-8-sig")
    try:
        tasks, matrix = _json(text) if text.lstrip().startswith("{") else _optw(text)
    except (IndexError, KeyError, TypeError, ValueError) as error:
        raise ValueError(f"{path}: the peers cannot read it: {error!r}") from error
    if any(task.duration == 0 or (task.required and not task.starts) for task in tasks):
        raise ValueError(f"{path}: the peers need durations above 0, and room for required tasks")
    kept = [i for i, task in enumerate(tasks) if task.starts]
    return Instance(
        [tasks[i] for i in kept], matrix and [[matrix[i][j] for j in kept] for i in kept]
    )


def _task(duration: int, prize: int, windows: list[tuple[int, int]]) -> Task:
    return Task(duration, prize, [(r, d - duration) for r, d in windows if d - r >= duration])


def _not_whole(number: str) -> None:
    raise ValueError(f"{number} is not a whole number")


def _json(text: str) -> tuple[list[Task], list[list[int]] | None]:
    data = json.loads(text, parse_float=_not_whole)
    tasks = []
    for entry in data["tasks"]:
        task = _task(entry["duration"], entry.get("prize", 1), entry["windows"])
        held = entry.get("resource") or {}
        tasks.append(
            replace(
                task,
                required=entry.get("required", False),
                resource=held.get("name"),
                before=held.get("before", 0),
                after=held.get("after", 0),
            )
        )
    return tasks, data.get("setups")


def _optw(text: str) -> tuple[list[Task], list[list[int]]]:
    rows = [[Fraction(word) for word in line.split()] for line in text.splitlines() if line.strip()]
    depot, *sites = rows[2:]
    scale = 10 if all(row[1] % 1 == 0 == row[2] % 1 for row in rows[2:]) else 100

    def travel(a: list[Fraction], b: list[Fraction]) -> int:
        return math.isqrt(int(((a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2) * scale**2))

    tasks = []
    for site in sites:
        service, opens, closes, day = (int(x * scale) for x in (site[3], *site[-2:], depot[-1]))
        home = travel(depot, site)
        window = (max(opens, home), min(closes + service, day - home))
        tasks.append(_task(service, int(site[4]), [window]))
    return tasks, [[travel(a, b) for b in sites] for a in sites]

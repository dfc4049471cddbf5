"""The peers' own reader, for JSON with whole numbers and for OPTW. It shares nothing with ours."""

import json
import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple


class Outcome(NamedTuple):
    prize: float | None  # None without a schedule
    bound: float | None
    seconds: float  # of solving; building the model is free


class Mode(NamedTuple):
    """A window that holds its task."""

    first: int  # start
    last: int
    duration: int
    prize: int
    machine: int | None = None  # None is any


@dataclass(frozen=True)
class Task:
    modes: list[Mode]
    required: bool = False
    resource: str | None = None
    before: int = 0
    after: int = 0
    warmup: int = 0
    cooldown: int = 0

    @cached_property
    def duration(self) -> int:
        return min(mode.duration for mode in self.modes)

    @cached_property
    def prize(self) -> int:
        return max(mode.prize for mode in self.modes)

    @cached_property
    def starts(self) -> list[tuple[int, int]]:
        return [(mode.first, mode.last) for mode in self.modes]

    @cached_property
    def first(self) -> int:
        return min(mode.first for mode in self.modes)

    @cached_property
    def last(self) -> int:
        return max(mode.last for mode in self.modes)


@dataclass(frozen=True)
class Instance:
    tasks: list[Task]  # each has a mode
    matrix: list[list[int]] | None
    machines: int = 1
    tour: bool = False  # read from an OPTW file

    @property
    def plain(self) -> bool:
        """Whether there is one machine, and each task has one duration and one prize."""
        return self.machines == 1 and not any(
            task.warmup or task.cooldown or len({mode[2:4] for mode in task.modes}) > 1
            for task in self.tasks
        )

    def setup(self, i: int, j: int) -> int:
        """Return the least time from the end of i to the start of a later j on its machine."""
        a, b = self.tasks[i], self.tasks[j]
        held = a.after + b.before if a.resource and a.resource == b.resource else 0
        return max(held, a.cooldown + b.warmup, self.matrix[i][j] if self.matrix else 0)

    def gap(self, i: int, j: int) -> int:
        return self.tasks[i].duration + self.setup(i, j)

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


def read(path: Path, machines: int = 1) -> Instance:
    """Read a file. One that has no machines of its own gets so many."""
    text = path.read_text(encoding="utf-8-sig")
    try:
        whole = _json(text, machines) if text.lstrip().startswith("{") else _optw(text, machines)
    except (IndexError, KeyError, TypeError, ValueError) as error:
        raise ValueError(f"{path}: the peers cannot read it: {error!r}") from error
    if any(task.duration == 0 if task.modes else task.required for task in whole.tasks):
        raise ValueError(f"{path}: the peers need durations above 0, and room for required tasks")
    kept = [i for i, task in enumerate(whole.tasks) if task.modes]
    matrix = whole.matrix and [[whole.matrix[i][j] for j in kept] for i in kept]
    return Instance([whole.tasks[i] for i in kept], matrix, whole.machines, whole.tour)


def _not_whole(number: str) -> None:
    raise ValueError(f"{number} is not a whole number")


def _mode(task: dict[str, Any], window: Any, machines: list[str]) -> Mode:
    if isinstance(window, list):
        window = {"release": window[0], "deadline": window[1]}
    own = {"prize": 1, "duration": window["deadline"] - window["release"]} | task | window
    machine = machines.index(own["machine"]) if "machine" in own else None
    last = own["deadline"] - own["duration"]
    return Mode(own["release"], last, own["duration"], own["prize"], machine)


def _json(text: str, count: int) -> Instance:
    data = json.loads(text, parse_float=_not_whole)
    machines = data.get("machines", count)
    if isinstance(machines, int):
        machines = [str(k + 1) for k in range(machines)]
    tasks = []
    for entry in data["tasks"]:
        modes = [_mode(entry, window, machines) for window in entry["windows"]]
        held = entry.get("resource") or {}
        tasks.append(
            Task(
                [mode for mode in modes if mode.first <= mode.last],
                entry.get("required", False),
                held.get("name"),
                held.get("before", 0),
                held.get("after", 0),
                entry.get("warmup", 0),
                entry.get("cooldown", 0),
            )
        )
    return Instance(tasks, data.get("setups"), len(machines))


def _optw(text: str, machines: int) -> Instance:
    rows = [[Fraction(word) for word in line.split()] for line in text.splitlines() if line.strip()]
    depot, *sites = rows[2:]
    scale = 10 if all(row[1] % 1 == 0 == row[2] % 1 for row in rows[2:]) else 100

    def travel(a: list[Fraction], b: list[Fraction]) -> int:
        return math.isqrt(int(((a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2) * scale**2))

    tasks = []
    for site in sites:
        service, opens, closes, day = (int(x * scale) for x in (site[3], *site[-2:], depot[-1]))
        home = travel(depot, site)
        mode = Mode(max(opens, home), min(closes, day - home - service), service, int(site[4]))
        tasks.append(Task([mode] if mode.first <= mode.last else []))
    return Instance(tasks, [[travel(a, b) for b in sites] for a in sites], machines, tour=True)

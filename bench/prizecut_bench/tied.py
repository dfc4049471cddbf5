"""The peers' own reader for JSON with ties and whole numbers. It shares nothing with ours."""

import itertools
import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

Json = dict[str, Any]

_KEYS = {"capacities", "limits", "links"}
_TASK_KEYS = {"needs", "together", "visits", "resources", "uses", "machine"}


class Way(NamedTuple):
    """A window on a machine, within one stretch of open time and one period of each limit."""

    first: int  # start
    last: int
    machine: str | None  # None where all machines are one pool
    paused: int  # the machine's closed time before it
    own: Json  # the task, with the window's keys in place of its own


@dataclass(frozen=True)
class Tied:
    data: Json
    closed: dict[str, list[list[int]]]  # for each machine, in order
    pooled: bool  # nothing tells the machines apart

    def capacity(self, name: str) -> int:
        return int(self.data.get("capacities", {}).get(name, 1))

    def ways(self, task: Json) -> Iterator[Way]:
        for window in task["windows"]:
            own = in_window(task, window)
            named = own.get("machine") or list(self.closed)
            for machine in [None] if self.pooled else [named] if isinstance(named, str) else named:
                for first, last, paused in self._open_starts(own, machine):
                    cuts = sorted({first, last + 1, *self._period_starts(first, last)})
                    for begin, end in itertools.pairwise(cuts):
                        yield Way(begin, end - 1, machine, paused, own)

    def _open_starts(self, own: Json, machine: str | None) -> Iterator[tuple[int, int, int]]:
        first, last, paused = own["release"], own["deadline"] - own["duration"], 0
        for begin, end in self.closed[machine] if machine else []:
            if first <= (until := min(last, begin - own["duration"] - own["cooldown"])):
                yield first, until, paused
            first, paused = max(first, end + own["warmup"]), paused + end - begin
        if first <= last:
            yield first, last, paused

    def _period_starts(self, first: int, last: int) -> Iterator[int]:
        for limit in self.data.get("limits", []):
            if every := limit.get("every"):
                yield from range(first + (limit.get("from", 0) - first) % every, last + 1, every)

    def bound(self, limit: Json, side: str, group: str | None) -> int:
        """Return a limit's min or max for a group."""
        if not isinstance(limit[side], str):
            return int(limit[side])
        asked = sum(
            amount(task, limit["of"]) * task.get("visits", {}).get("count", 1)
            for task in self.data["tasks"]
            if group in (None, task.get("group"))
        )
        share = asked * Fraction(limit[side].removesuffix("%")) / 100
        return math.ceil(share) if side == "min" else math.floor(share)


def in_window(task: Json, window: Any) -> Json:
    if isinstance(window, list):
        window = {"release": window[0], "deadline": window[1]}
    held = [task["resource"]] if task.get("resource") else []
    whole = window["deadline"] - window["release"]
    own = {"prize": 1, "duration": whole, "warmup": 0, "cooldown": 0} | task
    own |= {"resources": held + task.get("resources", [])} | window
    return own | {"uses": task.get("uses", {}) | window.get("uses", {})}


def amount(own: Json, of: str) -> int:
    if of in ("count", "time"):
        return int(own["duration"]) if of == "time" else 1
    return int(own.get("uses", {}).get(of, 0))


def _merged(stretches: list[list[int]]) -> list[list[int]]:
    merged: list[list[int]] = []
    for begin, end in sorted(stretches):
        if merged and begin <= merged[-1][1]:
            merged[-1][1] = max(merged[-1][1], end)
        elif begin < end:
            merged.append([begin, end])
    return merged


def read(path: Path) -> Tied | None:
    """Return None for a file without ties."""
    text = path.read_text(encoding="utf-8-sig")
    data = json.loads(text) if text.lstrip().startswith("{") else {"tasks": []}
    listed = data.get("machines", 1)
    entries = [str(k + 1) for k in range(listed)] if isinstance(listed, int) else listed
    machines: list[Json] = [each if isinstance(each, dict) else {"id": each} for each in entries]
    windows = [w for task in data["tasks"] for w in task["windows"] if isinstance(w, dict)]
    if not (
        _KEYS & data.keys()
        or any(_TASK_KEYS & task.keys() for task in data["tasks"])
        or any(len(each) > 1 for each in machines)
        or any("resources" in w or isinstance(w.get("machine"), list) for w in windows)
    ):
        return None
    owns = [in_window(task, w) for task in data["tasks"] for w in task["windows"]]
    if any("open" in each for each in machines) or any(own["duration"] == 0 for own in owns):
        raise ValueError(f"{path}: the peers need closed stretches, and durations above 0")
    closed = {each["id"]: _merged(each.get("closed", [])) for each in machines}
    apart = (
        data.get("setups")
        or any(closed.values())
        or any("machine" in own for own in owns)
        or any("machine" in [*limit, *limit.get("per", [])] for limit in data.get("limits", []))
    )
    return Tied(data, closed, not apart)

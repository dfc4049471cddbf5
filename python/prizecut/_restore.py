"""Give the engine's ids and times the types that the input had."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from typing import Any

from ._values import is_a, plain

Row = Mapping[str, Any]
Rows = Sequence[Row]


@dataclass(frozen=True)
class Types:
    ids: dict[str, Any] = field(default_factory=dict)
    machines: dict[str, Any] = field(default_factory=dict)
    sample: Any = None  # one of the input's times

    @classmethod
    def of(cls, rows: Rows, machines: Any, headings: Mapping[str, str]) -> "Types":
        rows = [*rows, *_windows(rows)]

        def values(*keys: str) -> list[Any]:
            found = (row.get(headings.get(key, key)) for key in keys for row in rows)
            return [value for value in found if plain(value) is not None]

        listed = _listed(machines) + [each for cell in values("machine") for each in _listed(cell)]
        listed = [each.get("id") if isinstance(each, Mapping) else each for each in listed]
        sample = next(iter(values("release", "deadline", "due", "latest_start")), None)
        return cls(_by_text(values("id")), _by_text(listed + values("machine")), sample)

    def beside(self, later: "Types") -> "Types":
        """Add the ids of an instance that was read with these types, and then edited."""
        return Types(later.ids | self.ids, later.machines | self.machines, self.sample)

    def id(self, text: str) -> Any:
        return self.ids.get(text, text)

    def machine(self, text: str | list[str] | None) -> Any:
        if isinstance(text, list):
            return [self.machine(each) for each in text]
        return None if text is None else self.machines.get(text, text)

    def time(self, value: Any) -> Any:
        if not isinstance(value, str) or isinstance(self.sample, str):
            return value
        return self._date(value) if "T" in value else self._clock(value)

    def exact_time(self, value: Any) -> Any:
        """Like `time`, but never in a type that would lose the day or the offset."""
        like = self.sample
        lossy = is_a(like, "astropy.time", "Time") or is_a(like, "numpy", "datetime64")
        return (Types() if lossy or isinstance(like, time) else self).time(value)

    def _date(self, text: str) -> Any:
        moment, like = datetime.fromisoformat(text), self.sample
        if moment.tzinfo and getattr(like, "tzinfo", None):
            moment = moment.astimezone(like.tzinfo)
        if is_a(like, "astropy.time", "Time"):
            return moment.replace(tzinfo=None)  # in UTC, as Time.datetime gives it
        if is_a(like, "numpy", "datetime64"):
            return type(like)(moment.replace(tzinfo=None))
        return type(like)(moment) if is_a(like, "pandas", "Timestamp") else moment

    def _clock(self, text: str) -> Any:
        hours, minutes, seconds = map(float, text.split(":"))
        since, like = timedelta(hours=hours, minutes=minutes, seconds=seconds), self.sample
        if isinstance(like, time):
            return (datetime.min + since).time().replace(tzinfo=like.tzinfo)
        if is_a(like, "pandas", "Timedelta") or is_a(like, "numpy", "timedelta64"):
            return type(like)(since)
        return since if isinstance(like, timedelta) else text


@dataclass(frozen=True)
class Origin:
    """What is known of an input, once the engine has read it."""

    types: Types
    summary: str = ""  # of a table
    rows: dict[str, list[Row]] = field(default_factory=dict)  # of each task's windows
    axes: Sequence[str] = ()  # the names of the coordinates
    places: dict[str, list[float]] = field(default_factory=dict)  # of tasks
    ends: dict[str, list[list[float] | None]] = field(default_factory=dict)  # of machines
    library: str = "pandas"  # whose frame it was


def length(value: Any) -> Any:
    """Beside dates and clock times, the engine writes a length in seconds."""
    is_timed = isinstance(value, str) and value.endswith("s")
    return timedelta(seconds=float(value[:-1])) if is_timed else value


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(plain(value), list) else []


def _windows(rows: Rows) -> Iterator[Mapping[str, Any]]:
    for row in rows:
        for window in row["windows"] if isinstance(plain(row.get("windows")), list) else []:
            ends = zip(("release", "deadline"), window, strict=False)
            yield window if isinstance(window, Mapping) else dict(ends)


def _by_text(values: list[Any]) -> dict[str, Any]:
    texts = (plain(value) for value in values)
    return {
        text if isinstance(text, str) else json.dumps(text): value
        for text, value in zip(texts, values, strict=True)
    }

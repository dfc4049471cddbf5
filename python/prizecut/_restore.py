"""Give the engine's ids and times the types that the input had."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from typing import Any

from ._values import is_a, plain

Rows = Sequence[Mapping[str, Any]]


@dataclass(frozen=True)
class Types:
    ids: dict[str, Any] = field(default_factory=dict)
    machines: dict[str, Any] = field(default_factory=dict)
    sample: Any = None  # one of the input's times

    @classmethod
    def of(cls, rows: Rows, machines: Any, reading: str) -> "Types":
        """`reading` is the engine's line on a table, which says what heading each key has."""
        headings = dict(re.findall(r'(\w+)="((?:[^"\\]|\\.)*)"', reading))
        rows = [*rows, *_windows(rows)]

        def values(*keys: str) -> list[Any]:
            found = (row.get(headings.get(key, key)) for key in keys for row in rows)
            return [value for value in found if plain(value) is not None]

        listed = list(machines) if isinstance(plain(machines), list) else []
        listed = [each.get("id") if isinstance(each, Mapping) else each for each in listed]
        sample = next(iter(values("release", "deadline")), None)
        return cls(_by_text(values("id")), _by_text(listed + values("machine")), sample)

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

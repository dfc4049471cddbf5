"""The keywords, which are the command's flags."""

import os
from collections.abc import Iterator, Mapping, Sequence
from datetime import timedelta, timezone, tzinfo
from typing import Any, Literal, TypedDict

from ._model import Capacity, Entry, Limit, Slew

File = str | os.PathLike[str]


class ReadFlags(TypedDict, total=False):
    column: Mapping[str, str | None] | Sequence[str] | str
    setups: Any  # a path, a frame, a list of dicts, a matrix, or a dict by family
    setup_rule: Literal["pairs", "next", "next-after-release"]
    setup_cost: float
    setup_costs: Any  # a matrix, or a dict by family
    makespan_cost: float
    slew: Slew | Entry
    machines: int | Sequence[Any]  # a count, or ids and Machines
    capacities: Mapping[str, Capacity]
    limits: Sequence[Limit | Entry]
    links: Any  # a list of Links, or a frame
    rules: File
    speed: float | str
    timezone: str | tzinfo
    times: str
    length_unit: str
    day_start: str
    date_order: Literal["dmy", "mdy", "ymd"]
    decimal: Literal["point", "comma"]
    encoding: str
    format: str
    sheet: str
    hidden: Literal["read", "skip"]
    round: bool
    optw_decimals: int
    config: File


class SolveFlags(ReadFlags, total=False):
    time_limit: float | str | timedelta | None
    work_limit: float
    gap: float
    memory_limit: float | str
    threads: int
    seed: int
    out: File | Sequence[File]
    start: Any  # a Result, or whatever `verify` takes for one
    now: Any
    keep: Any  # an id, or several
    redo: Any  # likewise
    stay: float
    explain: bool
    explain_cost: str | int
    method: Literal["auto", "benders", "sweep"]
    search: Literal["tree", "loop"]
    strengthen: Literal["gnn", "hooker", "random", "sorted", "marco"]
    subproblem: Literal["bnb", "mip"]
    network: Literal["adaptive", "always"]
    without: str | Sequence[str]
    model: File
    highs_lib: File
    onnxruntime_lib: File


def arguments(flags: Mapping[str, Any]) -> list[str]:
    return [f"-{name.replace('_', '-')}={word}" for name in flags for word in _words(flags[name])]


def _words(value: Any) -> Iterator[str]:
    if isinstance(value, Mapping):
        yield from (f"{key}={'' if each is None else each}" for key, each in value.items())
    elif isinstance(value, list | tuple):
        yield from (word for each in value for word in _words(each))
    elif isinstance(value, timedelta):
        yield str(value.total_seconds())
    elif isinstance(value, tzinfo):
        yield _zone(value)
    elif value is not None:
        yield os.fspath(value) if isinstance(value, os.PathLike) else str(value)


def _zone(zone: tzinfo) -> str:
    """A fixed zone goes by its offset, since its name may be that of one with summer time."""
    offset = zone.utcoffset(None)
    if offset is None:
        return str(zone)
    return str(timezone(offset)).removeprefix("UTC") or "UTC"

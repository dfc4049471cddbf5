"""Write what is in memory to files that the engine reads."""

import csv
import json
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ._instance import Instance
from ._restore import Rows, Types
from ._result import Result
from ._values import is_a, plain, records, table_records


@dataclass(frozen=True)
class Input:
    path: str
    rows: Rows = field(default_factory=list)
    machines: Any = None
    known: Types | None = None

    def types(self, reading: str) -> Types:
        return self.known or Types.of(self.rows, self.machines, reading)


def _is_frame(value: Any) -> bool:
    return is_a(value, "pandas", "DataFrame")


def _rows(value: Any, what: str) -> Rows:
    if _is_frame(value):
        return records(value)
    if is_a(value, "astropy.table", "Table"):
        return table_records(value)
    rows: list[Any] = list(value) if isinstance(value, Iterable) else [None]
    if not all(isinstance(row, Mapping) for row in rows):
        raise TypeError(f"{what} must be a DataFrame, a list of dicts or a path, not {value!r:.60}")
    return rows


def _path(value: str | os.PathLike[str]) -> str:
    path = os.fspath(value)
    return f".{os.sep}-" if path == "-" else path  # the engine's own input is taken


def _filled(value: Any) -> Any:
    """Drop the keys of missing values, as a task has defaults for them."""
    if isinstance(value, dict):
        return {key: _filled(each) for key, each in value.items() if each is not None}
    return [_filled(each) for each in value] if isinstance(value, list) else value


def _lines(rows: list[Any]) -> str:
    """Write row N on line N, which the engine's messages name."""
    return "[" + ",\n".join(map(json.dumps, rows)) + "]"


def write_tasks(tasks: Any, folder: Path, name: str) -> Input:
    if isinstance(tasks, str | os.PathLike):
        return Input(_path(tasks))
    path = folder / (re.sub(r"[/\\\0]", "_", name)[:60] + ".json")
    if isinstance(tasks, Instance):
        path.write_text(json.dumps(tasks.to_dict()))
        return Input(str(path), known=tasks._types)
    if isinstance(tasks, Mapping) and "tasks" in tasks:
        rows = _rows(tasks["tasks"], '"tasks"')
        rest = json.dumps(plain({key: tasks[key] for key in tasks if key != "tasks"}))[1:]
        comma = "" if rest == "}" else ", "
        path.write_text('{"tasks": ' + _lines(_filled(plain(rows))) + comma + rest)
        return Input(str(path), rows, tasks.get("machines"))
    rows = _from_columns(tasks) if isinstance(tasks, Mapping) else _rows(tasks, "the tasks")
    written = plain(rows)
    nested = any(map(_is_task, written))
    path.write_text(_lines(_filled(written) if nested else written))
    return Input(str(path), rows)


def _is_task(row: dict[str, Any]) -> bool:
    """Tell a task as JSON has it from the row of a table."""
    held = row.get("resources")
    resources = [row.get("resource"), *(held[:1] if isinstance(held, list) else [])]
    return "windows" in row or any(isinstance(each, dict) for each in resources)


def _from_columns(columns: Mapping[str, Any]) -> Rows:
    lengths = {len(each) if isinstance(plain(each), list) else -1 for each in columns.values()}
    if len(lengths) != 1 or lengths == {-1}:
        raise ValueError('a dict needs "tasks", or else a list of one length for each column')
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def write_table(table: Any, path: Path) -> str:
    """Write setups or a schedule, unless they are a file already."""
    if isinstance(table, str | os.PathLike):
        return _path(table)
    if isinstance(table, Result | Mapping):
        path.write_text(json.dumps(table.to_dict() if isinstance(table, Result) else plain(table)))
        return str(path)
    if _is_frame(table) and len(table) and set(table.index) <= set(table.columns):  # a matrix
        table = table.rename_axis(table.index.name or "id")
    rows = plain(_rows(table, path.name))
    headings = list(dict.fromkeys(key for row in rows for key in row))
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, headings or ["id", "start", "from", "to", "setup"])
        writer.writeheader()
        writer.writerows(rows)
    return str(path)


def take_rules(flags: dict[str, Any]) -> dict[str, Any]:
    """Remove and return the keywords that are an instance's own keys."""
    keys = ["capacities", "limits", "links"]
    if isinstance(plain(flags.get("machines")), list):
        keys.append("machines")
    rules = {key: value for key in keys if (value := flags.pop(key, None)) is not None}
    if rules and flags.get("rules") is not None:
        raise ValueError(f"give either rules, or {' and '.join(rules)}")
    return rules


def write_rules(rules: Mapping[str, Any], path: Path) -> str:
    path.write_text(json.dumps(plain(rules), indent=1))
    return str(path)

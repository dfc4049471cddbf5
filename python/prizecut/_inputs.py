"""Write what is in memory to files that the engine reads."""

import csv
import json
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ._amounts import Amounts
from ._instance import Instance
from ._model import Model, Task, entries
from ._restore import Origin, Rows, Types
from ._result import Result
from ._values import is_a, library_of, plain, records

FIRST_ROW = 2  # the line of a written file on which its rows begin


@dataclass(frozen=True)
class File:
    """One for the engine. If it was written here, `names` says in Python what each line holds."""

    path: str
    names: list[str] | None = None  # from line 0, which stands for all of it


@dataclass(frozen=True)
class Input:
    file: File
    rows: Rows = field(default_factory=list)
    machines: Any = None
    library: str = "pandas"
    earlier: Origin | None = None  # of an Instance
    setups: Any = None  # a table of them, which needs a file of its own

    def origin(self, summary: str, reading: Mapping[str, Any]) -> Origin:
        types = Types.of(self.rows, self.machines, reading.get("columns") or {})
        if self.earlier:
            return replace(self.earlier, types=self.earlier.types.beside(types))
        lines = reading.get("lines", {}) if self.rows else {}
        rows = {task: [self.rows[line - FIRST_ROW] for line in own] for task, own in lines.items()}
        axes, places, ends = (reading.get(key, {}) for key in ("axes", "places", "ends"))
        return Origin(types, summary, rows, axes, places, ends, self.library)


def _rows(value: Any, what: str) -> Rows:
    if library_of(value):
        return records(value)
    rows: list[Any] = entries(list(value)) if isinstance(value, Iterable) else [None]
    if not all(isinstance(row, Mapping) for row in rows):
        raise TypeError(f"{what} must be a DataFrame, a list of dicts or a path, not {value!r:.60}")
    return rows


def _row_names(what: str, table: Any, count: int) -> list[str]:
    if is_a(table, "pandas", "DataFrame"):
        return [f"{what}.loc[{label!r}]" for label in table.index.tolist()]
    return [f"{what}[{k}]" for k in range(count)]


def _own_file(value: str | os.PathLike[str]) -> File:
    path = os.fspath(value)
    return File(f".{os.sep}-" if path == "-" else path)  # the engine's own input is taken


def _filled(value: Any) -> Any:
    """Drop the keys of missing values, as a task has defaults for them."""
    if isinstance(value, dict):
        return {key: _filled(each) for key, each in value.items() if each is not None}
    return [_filled(each) for each in value] if isinstance(value, list) else value


def _lines(rows: list[Any]) -> list[str]:
    return [json.dumps(row) + "," * (k + 1 < len(rows)) for k, row in enumerate(rows)]


def write_keys(keys: Mapping[str, Any], path: Path, what: str, tasks: Any = None) -> File:
    """Write an instance or its rules, with a line for each entry of a list."""
    lines, names = [], [what]
    for k, (key, given) in enumerate(keys.items()):
        value, opening = plain(given), ("," if k else "{") + json.dumps(str(key)) + ": "
        if isinstance(value, list):
            lines += [opening + "[", *_lines(_filled(value) if key == "tasks" else value), "]"]
            names += [key, *_row_names(key, tasks if key == "tasks" else given, len(value)), key]
        else:
            lines.append(opening + json.dumps(value))
            names.append(key)
    path.write_text("\n".join(lines) + "}")
    return File(str(path), names)


def write_tasks(tasks: Any, folder: Path, name: str, amounts: Amounts) -> Input:
    if isinstance(tasks, str | os.PathLike):
        return Input(_own_file(tasks))
    path = folder / (re.sub(r"[/\\\0]", "_", name)[:60] + ".json")
    if isinstance(tasks, Instance):
        return replace(_write_instance(tasks._entries(), path, amounts), earlier=tasks._origin)
    if isinstance(tasks, Model):
        return _write_instance(tasks._entries(), path, amounts)
    if isinstance(tasks, Mapping) and "tasks" in tasks:
        return _write_instance(tasks, path, amounts)
    if isinstance(tasks, Mapping):
        tasks = _from_columns(tasks)
    elif isinstance(tasks, Iterable) and not library_of(tasks):
        tasks = list(tasks)
        if any(isinstance(task, Task) for task in tasks):
            return _write_instance({"tasks": tasks}, path, amounts)
    rows = _rows(tasks, "the tasks")
    written = plain(amounts.convert(rows))
    nested = any(map(_is_task, written))
    path.write_text("\n".join(["[", *_lines(_filled(written) if nested else written), "]"]))
    names = ["tasks"] * FIRST_ROW + _row_names("tasks", tasks, len(rows))
    return Input(File(str(path), names), rows, library=library_of(tasks) or "pandas")


def _write_instance(keys: Mapping[str, Any], path: Path, amounts: Amounts) -> Input:
    rows = _rows(keys["tasks"], '"tasks"')
    rest = {key: value if key == "setups" else entries(value) for key, value in keys.items()}
    table = rest.pop("setups") if library_of(rest.get("setups")) else None
    converted = {key: amounts.convert(rest[key]) for key in ["limits"] if key in rest}
    written = {"tasks": amounts.convert(rows)}
    file = write_keys(written | rest | converted | written, path, "tasks", keys["tasks"])
    return Input(file, rows, rest.get("machines"), setups=table)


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


def write_table(table: Any, path: Path) -> File:
    """Write setups or a schedule, unless they are a file already."""
    if isinstance(table, str | os.PathLike):
        return _own_file(table)
    if isinstance(table, Result | Mapping):
        path.write_text(json.dumps(table.to_dict() if isinstance(table, Result) else plain(table)))
        return File(str(path), [path.name])
    is_pandas = is_a(table, "pandas", "DataFrame")
    if is_pandas and len(table) and set(table.index) <= set(table.columns):  # a matrix
        table = table.rename_axis(table.index.name or "id")
    rows = plain(_rows(table, path.name))
    headings = list(dict.fromkeys(key for row in rows for key in row))
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, headings or ["id", "start", "from", "to", "setup"])
        writer.writeheader()
        writer.writerows(rows)
    return File(str(path), [path.name] * FIRST_ROW + _row_names(path.name, table, len(rows)))


def take_rules(flags: dict[str, Any]) -> dict[str, Any]:
    """Remove and return the keywords that are an instance's own keys."""
    keys = ["capacities", "limits", "links", "setup_rule", "setup_cost"]
    keys += ["setup_costs", "makespan_cost", "slew"]
    if isinstance(plain(entries(flags.get("machines"))), list):
        keys.append("machines")
    if not _is_table(flags.get("setups")):
        keys.append("setups")
    rules = {key: entries(value) for key in keys if (value := flags.pop(key, None)) is not None}
    if rules and flags.get("rules") is not None:
        raise ValueError(f"give either rules, or {' and '.join(rules)}")
    return rules


def _is_table(setups: Any) -> bool:
    """Tell a file or labelled rows from a bare matrix, and from a dict by family."""
    if isinstance(setups, list | tuple):
        return all(isinstance(row, Mapping) for row in setups)
    return not isinstance(setups, Mapping) and not is_a(setups, "numpy", "ndarray")

"""solve, verify and read."""

import json
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Unpack

from . import _engine
from ._errors import InputError, InputWarning, Interrupted
from ._flags import ReadFlags, SolveFlags, arguments
from ._inputs import Input, take_rules, write_rules, write_table, write_tasks
from ._instance import Instance
from ._progress import Observer, observer
from ._result import Result
from ._values import plain


def solve(
    tasks: Any,
    *,
    name: str = "tasks",
    progress: bool | Observer | None = None,
    **flags: Unpack[SolveFlags],
) -> Result:
    """Solve a DataFrame, a dict, a list of dicts, a path or an Instance.

    The keywords are the command's flags. `name` titles tasks that have none, and keeps their
    calendar apart from others. `progress` turns the bar on or off, or is called with each Progress.
    Ctrl-C raises Interrupted, which holds the best result so far.
    """
    with _call(tasks, name, flags) as call, observer(progress, _seconds(flags)) as observe:
        page = call.folder / "page.html"
        said = call.run(["-json", f"-out={page}"], [], observe)
        result = None
        if said.output:
            shown = page.read_text("utf-8") if page.exists() else ""
            result = Result(said.output, shown, said.reading, call.input.types(said.reading))
    _judge(said, result)
    assert result is not None
    return result


def verify(tasks: Any, result: Any, **flags: Unpack[ReadFlags]) -> float:
    """Return the prize of a Result, or of a table with id and start.

    An InputError names each rule that the schedule breaks.
    """
    with _call(tasks, "tasks", flags) as call:
        said = call.run(["verify"], [write_table(result, call.folder / "schedule")])
    _judge(said)
    prize: float = json.loads(said.output.split()[-1])
    return prize


def read(tasks: Any, *, name: str = "tasks", **flags: Unpack[ReadFlags]) -> Instance:
    """Return tasks as the engine understands them."""
    with _call(tasks, name, flags) as call:
        said = call.run(["read"], [])
    _judge(said)
    return Instance(said.output, said.reading, call.input.types(said.reading))


class _Call:
    """One run of the engine, with its files."""

    def __init__(self, folder: Path, tasks: Any, name: str, flags: Mapping[str, Any]) -> None:
        self.folder, self.flags = folder, dict(flags)
        self.input: Input = write_tasks(tasks, folder, name)
        for key in ("setups", "start"):
            if flags.get(key) is not None:
                self.flags[key] = write_table(flags[key], folder / key)
        if rules := take_rules(self.flags):
            self.flags["rules"] = write_rules(rules, folder / "rules.json")
            self.input = replace(self.input, machines=self.input.machines or rules.get("machines"))
        for key in ("now", "keep"):
            self.flags[key] = plain(flags.get(key))

    def run(
        self, first: list[str], files: list[str], observe: Observer = lambda _: None
    ) -> _engine.Run:
        words = [*first, "-attached", "-log-level=info", *arguments(self.flags)]
        return _engine.run([*words, "--", self.input.path, *files], self.folder, observe)


@contextmanager
def _call(tasks: Any, name: str, flags: Mapping[str, Any]) -> Iterator[_Call]:
    with TemporaryDirectory(prefix="prizecut-") as folder:
        yield _Call(Path(folder), tasks, name, flags)


def _judge(said: _engine.Run, result: Result | None = None) -> None:
    if said.interrupted:
        raise Interrupted(result)
    for message in said.warnings:
        warnings.warn(message, InputWarning, stacklevel=3)
    if said.status < 0 or (said.status and any("goroutine " in line for line in said.errors)):
        raise RuntimeError("\n".join([f"the engine died with status {said.status}", *said.errors]))
    if said.status:
        raise InputError("\n".join(said.errors), result)


def _seconds(flags: SolveFlags) -> float | None:
    """Return the time limit, where the bar can know it."""
    limit = flags.get("time_limit")
    if isinstance(limit, timedelta):
        return limit.total_seconds()
    with suppress(ValueError):
        return float(str(limit).removesuffix("s"))
    return None

"""solve, verify and read."""

import json
import os
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import timedelta
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Unpack

from . import _engine
from ._amounts import Amounts
from ._errors import InputError, InputWarning, Interrupted
from ._flags import ReadFlags, SolveFlags, arguments
from ._inputs import File, Input, take_rules, write_keys, write_table, write_tasks
from ._instance import Instance
from ._messages import Wording
from ._model import entries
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
    """Solve a Model, a frame, a dict, a list of tasks or a path.

    The keywords are the command's flags. `name` titles tasks that have none, and keeps their
    calendar apart from others. `progress` turns the bar on or off, or is called with each Progress.
    Ctrl-C raises Interrupted, which holds the best result so far.
    """
    with _call(tasks, name, flags) as call, observer(progress, _seconds(flags)) as observe:
        page = call.folder / "page.html"
        said = call.run(["-json", f"-out={page}", *call.calendar(tasks, name)], [], observe)
        result = None
        if said.output:
            shown = page.read_text("utf-8") if page.exists() else ""
            result = Result(said.output, shown, call.input.origin(said.summary, said.reading))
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
    """Return tasks as the engine understands them, in a Model that can be edited and solved."""
    with _call(tasks, name, flags) as call:
        said = call.run(["read"], [])
    _judge(said)
    return Instance(said.output, call.input.origin(said.summary, said.reading))


class _Call:
    """One run of the engine, with its files."""

    def __init__(self, folder: Path, tasks: Any, name: str, flags: Mapping[str, Any]) -> None:
        self.folder, self.flags = folder, dict(flags)
        own = tasks.get("limits") if isinstance(tasks, Mapping) else getattr(tasks, "limits", None)
        limits = [entries(each) for each in (own, flags.get("limits"))]
        amounts = Amounts([limit for each in limits if isinstance(each, list) for limit in each])
        self.input: Input = write_tasks(tasks, folder, name, amounts)
        self.files = [self.input.file]
        if self.input.setups is not None:
            if flags.get("setups") is not None:
                raise InputError("setups: the tasks have setups of their own")
            self.flags["setups"] = self.input.setups
        if rules := take_rules(self.flags):
            self._add("rules", write_keys(amounts.convert(rules), folder / "rules", "rules"))
            if "machines" in rules:
                self.input = replace(self.input, machines=rules["machines"])
        for key in ("setups", "start"):
            if self.flags.get(key) is not None:
                self._add(key, write_table(self.flags[key], folder / key))
        for key in ("now", "keep", "redo"):
            if key in flags:
                self.flags[key] = plain(flags[key])

    def calendar(self, tasks: Any, name: str) -> list[str]:
        """Name the plan of tasks in memory: by their own name, or else by their content."""
        if self.input.file.names is None:
            return []
        own = tasks.get("name") if isinstance(tasks, Mapping) else getattr(tasks, "name", None)
        name = own if isinstance(own, str) and own != "tasks" else name
        if name == "tasks":
            written = (Path(file.path).read_bytes() for file in self.files if file.names)
            name = "plan-" + sha256(b"".join(written)).hexdigest()[:20]
        return [f"-calendar={name.replace(chr(0), '_')}"]

    def _add(self, flag: str, file: File) -> None:
        self.flags[flag] = file.path
        self.files.append(file)

    def run(
        self, first: list[str], files: list[File], observe: Observer = lambda _: None
    ) -> _engine.Run:
        words = [*first, "-attached", "-log-level=info", *arguments(self.flags), "--"]
        paths = [file.path for file in [self.input.file, *files]]
        return _engine.run(
            words + paths, Wording(self.files + files, f"{self.folder}{os.sep}"), observe
        )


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

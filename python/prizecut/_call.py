"""One run of the engine, with its files."""

import os
import warnings
from collections.abc import Mapping
from dataclasses import replace
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Self

from ._amounts import Amounts
from ._engine import Engine, Run
from ._errors import InputError, InputWarning, Interrupted
from ._flags import arguments
from ._inputs import File, Input, take_rules, write_keys, write_table, write_tasks
from ._messages import Wording
from ._model import entries
from ._result import Result
from ._values import plain


class Call:
    """It writes its input into a folder of its own, which goes when its `with` ends."""

    def __init__(self, tasks: Any, name: str, flags: Mapping[str, Any]) -> None:
        self._temporary = TemporaryDirectory(prefix="prizecut-")
        self.folder, self.flags = Path(self._temporary.name), dict(flags)
        try:
            self._write(tasks, name, flags)
        except BaseException:
            self._temporary.cleanup()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._temporary.cleanup()

    def _write(self, tasks: Any, name: str, flags: Mapping[str, Any]) -> None:
        folder = self.folder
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

    def engine(self, first: list[str], files: list[File]) -> Engine:
        words = [*first, "-attached", "-log-level=info", *arguments(self.flags), "--"]
        paths = [file.path for file in [self.input.file, *files]]
        return Engine(words + paths, Wording(self.files + files, f"{self.folder}{os.sep}"))


def judge(said: Run, result: Result | None = None) -> None:
    """Raise and warn of what the engine said, in the name of the user's call."""
    if said.interrupted:
        raise Interrupted(result)
    for message in said.warnings:
        warnings.warn(message, InputWarning, stacklevel=3)
    if said.status < 0 or (said.status and any("goroutine " in line for line in said.errors)):
        raise RuntimeError("\n".join([f"the engine died with status {said.status}", *said.errors]))
    if said.status:
        raise InputError("\n".join(said.errors), result)

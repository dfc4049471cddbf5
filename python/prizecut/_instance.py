"""An instance as the engine understands it."""

import json
from dataclasses import dataclass
from datetime import timedelta
from typing import TYPE_CHECKING, Any

from ._frames import frame
from ._restore import Types

if TYPE_CHECKING:
    import pandas

Length = float | timedelta  # the latter beside dates and clock times


@dataclass(frozen=True)
class Window:
    release: Any
    deadline: Any  # None if it never closes
    duration: Length | None  # None if the task takes all of it
    prize: float
    machine: Any  # None if it is open on all, and a list if on several


@dataclass(frozen=True)
class Task:
    id: Any
    windows: list[Window]
    label: str | None
    required: bool
    warmup: Length | None
    cooldown: Length | None
    resource: str | None
    before: Length | None
    after: Length | None


class Instance:
    """`solve` and `verify` take it in place of the tasks."""

    def __init__(self, text: str, reading: str, types: Types) -> None:
        self._text, self._types = text, types
        data = self.to_dict()
        self.reading = reading
        self.name: str = data["name"]
        ids = (each["id"] if isinstance(each, dict) else each for each in data.get("machines", []))
        self.machines = [types.machine(machine) for machine in ids]
        self.tasks = [self._task(task) for task in data["tasks"]]

    def _task(self, task: dict[str, Any]) -> Task:
        held = task.get("resource", {})
        return Task(
            self._types.id(task["id"]),
            [self._window(task, window) for window in task["windows"]],
            task.get("label"),
            task.get("required", False),
            _length(task.get("warmup")),
            _length(task.get("cooldown")),
            held.get("name"),
            _length(held.get("before")),
            _length(held.get("after")),
        )

    def _window(self, task: dict[str, Any], window: Any) -> Window:
        if isinstance(window, list):
            window = {"release": window[0], "deadline": window[1]}
        own, types = task | window, self._types
        return Window(
            types.time(own["release"]),
            types.time(own["deadline"]),
            _length(own.get("duration")),
            own["prize"],
            types.machine(own.get("machine")),
        )

    def to_frame(self) -> "pandas.DataFrame":
        """Return a row for each window."""
        of_window = ["release", "deadline", "duration", "prize", "machine"]
        of_task = ["required", "label", "warmup", "cooldown", "resource", "before", "after"]
        rows = (
            [task.id, *(getattr(w, n) for n in of_window), *(getattr(task, n) for n in of_task)]
            for task in self.tasks
            for w in task.windows
        )
        optional = ["deadline", "duration", "machine", *of_task[1:]]
        return frame(rows, ["id", *of_window, *of_task], optional, self._types.sample)

    def to_dict(self) -> dict[str, Any]:
        """Return what `solver read` prints, which has the setups and the ties too."""
        return dict(json.loads(self._text))

    def __repr__(self) -> str:
        return (
            f"<Instance {self.name!r}, {len(self.tasks)} tasks, {len(self.machines) or 1} machines>"
        )


def _length(value: Any) -> Length | None:
    return timedelta(seconds=float(value[:-1])) if isinstance(value, str) else value

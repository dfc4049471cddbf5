"""An instance as the engine understands it."""

import json
from typing import Any

from ._frames import frame
from ._model import Break, Limit, Link, Machine, Model, Resource, Slew, Task, Visits, Window
from ._restore import Origin, length

MATRICES = ("setups", "setup_costs")
INHERITED = ("duration", "prize", "machine")
LENGTHS = {"duration", "warmup", "cooldown", "before", "after", "min_duration", "split"}
LENGTHS |= {"min_gap", "max_gap", "every", "min", "max", "initial"}


class Instance(Model):
    """A Model that `read` has made. Each window shows its duration, prize and machine.

    Where those are the task's, an edit of the task reaches the window when it is solved.
    """

    name: str

    def __init__(self, text: str, origin: Origin) -> None:
        self._text, self._origin = text, origin
        data = json.loads(text)
        super().__init__(
            [self._task(task, row) for row, task in enumerate(data["tasks"])],
            name=data["name"],
            machines=[self._machine(machine) for machine in data.get("machines", [])],
            capacities={name: self._timed(own) for name, own in data.get("capacities", {}).items()},
            limits=[self._limit(limit) for limit in data.get("limits", [])],
            links=[self._link(link) for link in data.get("links", [])],
            setups=data.get("setups"),
            setup_rule=data.get("setup_rule"),
            setup_cost=data.get("setup_cost"),
            setup_costs=data.get("setup_costs"),
            makespan_cost=data.get("makespan_cost"),
            slew=self._value("slew", data.get("slew")),
            timezone=data.get("timezone"),
        )
        self._matrices = {key: data[key] for key in MATRICES if isinstance(data.get(key), list)}
        self._count = len(self.tasks)

    @property
    def reading(self) -> str:
        """Say how a table was read."""
        return self._origin.summary

    def _value(self, key: str, value: Any) -> Any:
        types = self._origin.types
        match key:
            case _ if key in LENGTHS:
                return length(value)
            case "release" | "deadline" | "latest_start" | "due":
                return types.exact_time(value)
            case "closed" | "open":
                return [self._stretch(each) for each in value]
            case "prize" | "pointing":
                return self._timed(value)
            case "drains":
                return [(*map(types.exact_time, ends), rate) for *ends, rate in value]
            case "slew" if value:
                return Slew(
                    [(turn, length(time)) for turn, time in value["time"]], value.get("axes")
                )
            case "machine" | "with":
                return types.machine(value)
            case "needs":
                return [types.id(text) for text in value]
            case "resources":
                return [Resource(**self._fields(each)) for each in value]
            case "visits":
                return Visits(**self._fields(value))
        return value

    def _timed(self, value: Any) -> Any:
        """Restore the times with which some points begin. A number stays."""
        if not isinstance(value, list):
            return value
        return [(self._origin.types.exact_time(time), *rest) for time, *rest in value]

    def _stretch(self, entry: Any) -> Any:
        if isinstance(entry, dict):
            return Break(**self._fields(entry))
        return tuple(map(self._origin.types.exact_time, entry))

    def _fields(self, entry: dict[str, Any]) -> dict[str, Any]:
        reserved = {"from": "from_", "with": "with_"}
        return {reserved.get(key, key): self._value(key, value) for key, value in entry.items()}

    def _task(self, entry: dict[str, Any], row: int) -> Task:
        windows = [
            {"release": w[0], "deadline": w[1]} if isinstance(w, list) else w
            for w in entry.pop("windows")
        ]
        held = entry.pop("resource", {})
        entry |= {"resource": held.pop("name", None), **held}
        if len({str(w.get("machine")) for w in windows}) == 1:
            entry["machine"] = [w.pop("machine", None) for w in windows][0]
        task = Task(**self._fields(entry) | {"id": self._origin.types.id(entry["id"])}, _row=row)
        task.windows = [self._window(task, window) for window in windows]
        return task

    def _window(self, task: Task, entry: dict[str, Any]) -> Window:
        ends = {key: self._origin.types.time(entry[key]) for key in ("release", "deadline")}
        inherited = {key: getattr(task, key) for key in INHERITED if key not in entry}
        texts = {
            key: (end, entry[key])
            for key, end in ends.items()
            if end != self._origin.types.exact_time(entry[key])
        }
        return Window(**self._fields(entry) | inherited | ends, _texts=texts, _inherited=inherited)

    def _machine(self, entry: Any) -> Any:
        own = self._origin.types.machine
        if isinstance(entry, str):
            return own(entry)
        return Machine(**self._fields(entry) | {"id": own(entry["id"])})

    def _limit(self, entry: dict[str, Any]) -> Limit:
        begins = self._origin.types.exact_time(entry.get("from"))
        return Limit(**self._fields(entry) | {"from_": begins})

    def _link(self, entry: dict[str, Any]) -> Link:
        own = self._origin.types.id
        return Link(**self._fields(entry) | {"from_": own(entry["from"]), "to": own(entry["to"])})

    def _entries(self) -> dict[str, Any]:
        """A matrix that was read follows its tasks, when they are sorted or some are removed."""
        entries = super()._entries()
        rows: list[Any] = [getattr(task, "_row", None) for task in self.tasks]
        for key, matrix in self._matrices.items():
            if getattr(self, key) is not matrix or len(matrix) != self._count:
                continue
            if None in rows:
                raise ValueError(
                    f"tasks[{rows.index(None)}] has no row in the {key}: give `{key}` a new matrix"
                )
            entries[key] = [[matrix[i][j] for j in rows] for i in rows]
        return entries

    def to_frame(self) -> Any:
        """Return a row for each window."""
        of_window = ["release", "deadline", *INHERITED]
        of_task = ["required", "label", "warmup", "cooldown", "resource", "before", "after"]
        rows = (
            [
                task.id,
                *(_shown(task, w, n) for n in of_window),
                *(getattr(task, n) for n in of_task),
            ]
            for task in self.tasks
            for w in task.windows or []
        )
        optional = ["deadline", "duration", "machine", *of_task[1:]]
        return frame(rows, ["id", *of_window, *of_task], optional, self._origin.types.sample)

    def to_dict(self) -> dict[str, Any]:
        """Return what `solver read` prints, with the edits since."""
        as_read = Instance(self._text, self._origin)
        edited = super().to_dict()
        return dict(json.loads(self._text)) if edited == Model.to_dict(as_read) else edited

    def __repr__(self) -> str:
        count = self.machines if isinstance(self.machines, int) else len(self.machines) or 1
        return f"<Instance {self.name!r}, {len(self.tasks)} tasks, {count} machines>"


def _shown(task: Task, window: Any, key: str) -> Any:
    if not isinstance(window, Window):
        window = Window(**window) if isinstance(window, dict) else Window(*window)
    own = getattr(window, key)
    if key in INHERITED and own in (None, window._inherited.get(key)):
        return own if getattr(task, key) is None else getattr(task, key)
    return own

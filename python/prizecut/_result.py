"""The result of a solve. docs/result.schema.json describes each field."""

import html
import json
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, Literal

from ._frames import frame
from ._restore import Origin, length

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Placement:
    id: Any
    start: Any
    end: Any
    window: int
    machine: Any = None
    label: str | None = None
    prize: float | None = field(default=None, compare=False)
    part: int | None = None
    with_: tuple[Any, ...] = ()
    late: Any = None


@dataclass(frozen=True)
class Pause:
    """A break in its place."""

    machine: Any
    start: Any
    end: Any


@dataclass(frozen=True)
class Closest:
    """As many required tasks as were found to fit, and the ids of the others."""

    schedule: list[Placement]
    missing: list[Any]


@dataclass(frozen=True)
class Omission:
    id: Any
    cause: Literal["no window", "past", "closed", "stage", "no prize", "blocked", "costly", "fits"]
    blocked_by: list[Any]
    moves: list[Any] = field(default_factory=list)
    cost: float | None = None
    proved: bool | None = field(default=None, compare=False)
    minimal: bool | None = field(default=None, compare=False)
    limits: list[dict[str, Any]] = field(default_factory=list)
    links: list[dict[str, Any]] = field(default_factory=list)
    needs: list[Any] = field(default_factory=list)
    resources: list[str] = field(default_factory=list)
    stage_of: Any = None
    further: int = field(default=0, compare=False)


@dataclass(frozen=True)
class Changes:
    """The ids by which a schedule differs from the start plan."""

    added: list[Any]
    dropped: list[Any]
    moved: list[Any]
    unfinished: list[Any] = field(default_factory=list)


@dataclass(frozen=True)
class Forced:
    id: Any
    status: Status
    objective: float | None
    cost: float | None
    conflict: list[Any]
    loss: tuple[float, float] | None = field(default=None, compare=False)  # the least and the most
    schedule: list[Placement] = field(default_factory=list, compare=False)
    breaks: list[Pause] = field(default_factory=list, compare=False)


@dataclass(frozen=True)
class Stats:
    seconds: float
    iterations: int
    subproblems: int
    inferences: int
    cuts: int
    model: str
    master_seconds: float
    subproblem_seconds: float
    inference_seconds: float


class Result:
    """Ids, machines and times have the types that the input gave them."""

    def __init__(self, text: str, page: str, origin: Origin) -> None:
        self._text, self._page, self._origin, self._types = text, page, origin, origin.types
        data = self.to_dict()
        self.reading = origin.summary
        self.instance: str = data["instance"]
        self.status: Status = data["status"]
        self.objective: float | None = data["objective"]
        self.bound: float | None = data["bound"]
        self.gap: float | None = data["gap"]
        self.proved_by: str | None = data.get("proved_by")
        self.engine: str | None = data.get("engine")
        self.stopped: str | None = data.get("stopped")
        self.schedule = self._placements(data)
        self.breaks = self._breaks(data)
        self.conflict = self._ids(data, "conflict")
        self.conflict_minimal: bool | None = data.get("conflict_minimal")
        self.left_out = [self._omission(o) for o in data.get("left_out", [])]
        self.stats = Stats(*(data["stats"][each.name] for each in fields(Stats)))
        self.closest: Closest | None = None
        self.forced: Forced | None = None
        self.terms: dict[str, float] = data.get("terms", {})
        self.limits = self._limits(data, "limits")
        self.conflict_limits = self._limits(data, "conflict_limits")
        self.conflict_links = self._links(data, "conflict_links")
        self.changes: Changes | None = None
        if c := data.get("changes"):
            self.changes = Changes(*(self._ids(c, each.name) for each in fields(Changes)))
        if c := data.get("closest"):
            self.closest = Closest(self._placements(c), self._ids(c, "missing"))
        if f := data.get("forced"):
            self.forced = self._forced(f)

    def _forced(self, f: dict[str, Any]) -> Forced:
        return Forced(
            self._types.id(f["id"]),
            f["status"],
            f["objective"],
            f["cost"],
            self._ids(f, "conflict"),
            tuple(f["loss"]) if "loss" in f else None,
            self._placements(f),
            self._breaks(f),
        )

    def _breaks(self, data: dict[str, Any]) -> list[Pause]:
        own = self._types
        return [
            Pause(own.machine(p.get("machine")), own.time(p["start"]), own.time(p["end"]))
            for p in data.get("breaks", [])
        ]

    def _ids(self, data: dict[str, Any], key: str) -> list[Any]:
        return [self._types.id(text) for text in data.get(key, [])]

    def _limits(self, data: dict[str, Any], key: str) -> list[dict[str, Any]]:
        own = self._types
        restore: dict[str, Any] = {"machine": own.machine, "from": own.time, "to": own.time}
        restore |= dict.fromkeys(["total", "min", "max"], length)
        return [
            {
                name: restore[name](value) if name in restore else value
                for name, value in limit.items()
            }
            for limit in data.get(key, [])
        ]

    def _links(self, data: dict[str, Any], key: str) -> list[dict[str, Any]]:
        return [
            link | {end: self._types.id(link[end]) for end in ("from", "to")}
            for link in data.get(key, [])
        ]

    def _omission(self, o: dict[str, Any]) -> Omission:
        return Omission(
            self._types.id(o["id"]),
            o["cause"],
            self._ids(o, "blocked_by"),
            self._ids(o, "moves"),
            o.get("cost"),
            o.get("proved"),
            o.get("minimal"),
            self._limits(o, "limits"),
            self._links(o, "links"),
            self._ids(o, "needs"),
            o.get("resources", []),
            self._types.id(o["stage_of"]) if "stage_of" in o else None,
            o.get("further", 0),
        )

    def _placements(self, data: dict[str, Any]) -> list[Placement]:
        own = self._types
        return [
            Placement(
                own.id(p["id"]),
                own.time(p["start"]),
                own.time(p["end"]),
                p["window"],
                own.machine(p.get("machine")),
                p.get("label"),
                p.get("prize"),
                p.get("part"),
                tuple(own.machine(p.get("with", []))),
                length(p.get("late")),
            )
            for p in data.get("schedule", [])
        ]

    def to_frame(self, columns: bool | str | Sequence[str] = False) -> Any:
        """Return a row for each run, as a frame of the input's library or else of pandas.

        `columns` names columns of the input to carry along, from the row of each run's window.
        True is all those whose names the plan does not use.
        """
        own = [each.name.removesuffix("_") for each in fields(Placement)]
        carried = self._carried(columns, own)
        rows = []
        for run, raw in zip(self.schedule, self.to_dict()["schedule"], strict=True):
            windows = self._origin.rows.get(raw["id"], [])
            source = windows[min(run.window, len(windows) - 1)] if windows else {}
            cells = vars(run) | {"with_": list(run.with_) or None}
            rows.append([*cells.values(), *(source.get(name) for name in carried)])
        names = own + [f"input_{name}" if name in own else name for name in carried]
        return self._frame(rows, names, ["machine", "label", "part", "with", "late"])

    def _carried(self, columns: bool | str | Sequence[str], own: list[str]) -> list[str]:
        rows = (row for windows in self._origin.rows.values() for row in windows)
        known = list(dict.fromkeys(name for row in rows for name in row)) if columns else []
        if columns and self.schedule and not known:
            raise ValueError(
                "a file's columns cannot be carried: read it into a frame, and solve that"
            )
        if isinstance(columns, bool):
            return [name for name in known if name not in own]
        wanted = [columns] if isinstance(columns, str) else list(columns)
        if known and (unknown := [name for name in wanted if name not in known]):
            raise ValueError(f"the input has no column {unknown[0]!r}, only {known}")
        return wanted

    def limits_frame(self) -> Any:
        """Return each limit's total beside its bounds, for each group, machine and period."""
        optional = ["group", "machine", "from", "to", "stock"]
        names = ["limit", "of", *optional, "total", "min", "max"]
        return self._frame([[q.get(name) for name in names] for q in self.limits], names, optional)

    def changes_frame(self) -> Any:
        """Return the id of each task that differs from the start plan, and its change."""
        changes = vars(self.changes) if self.changes else {}
        rows = [[task, change] for change, tasks in changes.items() for task in tasks]
        return self._frame(rows, ["id", "change"], [])

    def _frame(self, rows: list[list[Any]], names: list[str], optional: list[str]) -> Any:
        return frame(rows, names, optional, self._types.sample, self._origin.library)

    def plot(self, kind: Literal["gantt", "map"] | None = None, ax: "Axes | None" = None) -> "Axes":
        """Draw the plan with matplotlib: as a map where tasks have places, or as a Gantt chart."""
        try:
            from ._plot import plot
        except ModuleNotFoundError as error:
            error.add_note('plot() needs matplotlib: pip install "prizecut[plot]"')
            raise
        return plot(self.to_dict(), self._origin, kind, ax)

    def to_dict(self) -> dict[str, Any]:
        """Return what `solver -json` prints."""
        return dict(json.loads(self._text))

    def to_html(self) -> str:
        """Return the page that `out="plan.html"` writes."""
        if not self._page:
            raise ValueError("only the result at the end of a solve has a page")
        return self._page

    def _repr_html_(self) -> str | None:
        if not self._page:
            return None
        return (
            '<iframe sandbox="allow-scripts allow-modals" style="width:100%;height:720px;border:0" '
            f'srcdoc="{html.escape(self._page)}"></iframe>'
        )

    def __repr__(self) -> str:
        return (
            f"<Result {self.status}, objective {self.objective}, bound {self.bound}, "
            f"{len(self.schedule)} scheduled>"
        )

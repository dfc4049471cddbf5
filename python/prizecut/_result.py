"""The result of a solve. docs/result.schema.json describes each field."""

import html
import json
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, Literal

from ._frames import frame
from ._restore import Types

if TYPE_CHECKING:
    import pandas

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


@dataclass(frozen=True)
class Closest:
    """As many required tasks as were found to fit, and the ids of the others."""

    schedule: list[Placement]
    missing: list[Any]


@dataclass(frozen=True)
class Omission:
    id: Any
    cause: Literal["no window", "no prize", "blocked", "costly", "fits", "unexplained"]
    blocked_by: list[Any]
    moves: list[Any] = field(default_factory=list)
    cost: float | None = None
    proved: bool | None = field(default=None, compare=False)
    minimal: bool | None = field(default=None, compare=False)
    limits: list[dict[str, Any]] = field(default_factory=list)
    links: list[dict[str, Any]] = field(default_factory=list)
    needs: list[Any] = field(default_factory=list)


@dataclass(frozen=True)
class Changes:
    """The ids by which a schedule differs from the start plan."""

    added: list[Any]
    dropped: list[Any]
    moved: list[Any]


@dataclass(frozen=True)
class Forced:
    id: Any
    status: Status
    objective: float | None
    cost: float | None
    conflict: list[Any]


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

    def __init__(self, text: str, page: str, reading: str, types: Types) -> None:
        self._text, self._page, self._types = text, page, types
        data = self.to_dict()
        self.reading = reading
        self.instance: str = data["instance"]
        self.status: Status = data["status"]
        self.objective: float | None = data["objective"]
        self.bound: float | None = data["bound"]
        self.gap: float | None = data["gap"]
        self.proved_by: str | None = data.get("proved_by")
        self.engine: str | None = data.get("engine")
        self.stopped: str | None = data.get("stopped")
        self.schedule = self._placements(data)
        self.conflict = self._ids(data, "conflict")
        self.conflict_minimal: bool | None = data.get("conflict_minimal")
        self.left_out = [self._omission(o) for o in data.get("left_out", [])]
        self.stats = Stats(*(data["stats"][each.name] for each in fields(Stats)))
        self.closest: Closest | None = None
        self.forced: Forced | None = None
        self.terms: dict[str, float] = data.get("terms", {})
        self.limits: list[dict[str, Any]] = data.get("limits", [])
        self.conflict_limits: list[dict[str, Any]] = data.get("conflict_limits", [])
        self.conflict_links: list[dict[str, Any]] = data.get("conflict_links", [])
        self.changes: Changes | None = None
        if c := data.get("changes"):
            self.changes = Changes(*(self._ids(c, key) for key in ("added", "dropped", "moved")))
        if c := data.get("closest"):
            self.closest = Closest(self._placements(c), self._ids(c, "missing"))
        if f := data.get("forced"):
            conflict = self._ids(f, "conflict")
            self.forced = Forced(
                types.id(f["id"]), f["status"], f["objective"], f["cost"], conflict
            )

    def _ids(self, data: dict[str, Any], key: str) -> list[Any]:
        return [self._types.id(text) for text in data.get(key, [])]

    def _omission(self, o: dict[str, Any]) -> Omission:
        return Omission(
            self._types.id(o["id"]),
            o["cause"],
            self._ids(o, "blocked_by"),
            self._ids(o, "moves"),
            o.get("cost"),
            o.get("proved"),
            o.get("minimal"),
            o.get("limits", []),
            o.get("links", []),
            self._ids(o, "needs"),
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
            )
            for p in data["schedule"]
        ]

    def to_frame(self) -> "pandas.DataFrame":
        """Return the schedule: id, start, end, window and, where given, machine, label and part."""
        names = [each.name for each in fields(Placement) if each.name != "prize"]
        rows = ([getattr(p, name) for name in names] for p in self.schedule)
        return frame(rows, names, ["machine", "label", "part"], self._types.sample)

    def to_dict(self) -> dict[str, Any]:
        """Return what `solver -json` prints."""
        return dict(json.loads(self._text))

    def to_html(self) -> str:
        """Return the page that `out="plan.html"` writes."""
        return self._page

    def _repr_html_(self) -> str:
        return (
            '<iframe sandbox="allow-scripts" style="width:100%;height:720px;border:0" '
            f'srcdoc="{html.escape(self._page)}"></iframe>'
        )

    def __repr__(self) -> str:
        return (
            f"<Result {self.status}, objective {self.objective}, bound {self.bound}, "
            f"{len(self.schedule)} scheduled>"
        )

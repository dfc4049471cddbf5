"""An instance as typed objects. Their fields are the keys of JSON: see docs/rules.md."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, MISSING, dataclass, field, fields
from datetime import time, timedelta
from typing import Any, Literal

from ._values import plain

Length = float | timedelta | str  # as text, such as "90min"
Prize = float | Sequence[tuple[Any, float]]  # or a curve: a start and a prize for each point
Capacity = int | Sequence[tuple[Any, int]]  # or a time and a level for each change
Pointing = Sequence[Sequence[Any]]  # a time and one to three angles for each point
Entry = Mapping[str, Any]  # a dict serves wherever an object does


@dataclass
class Resource:
    name: str
    before: Length | None = None
    after: Length | None = None
    amount: int | None = None


@dataclass
class Visits:
    count: int
    least: int | None = None
    min_gap: Length | None = None
    max_gap: Length | None = None


@dataclass
class Break:
    """A closed stretch that the solver places."""

    release: Any
    deadline: Any
    duration: Length


@dataclass
class Slew:
    time: Sequence[tuple[float, Length]]  # a turn and its time for each point
    axes: Literal["sum", "max"] | None = None


@dataclass(unsafe_hash=True)
class Window:
    """What it leaves None is its task's."""

    release: Any = None
    deadline: Any = None  # None if it never closes
    duration: Length | None = None
    prize: Prize | None = None
    machine: Any = None  # an id, or a list of them
    _: KW_ONLY
    latest_start: Any = None
    with_: Sequence[Any] | None = None
    family: str | None = None
    resources: Sequence[Resource | Entry | str] | None = None
    uses: Mapping[str, float] | None = None
    flows: Mapping[str, float] | None = None
    pointing: Pointing | None = None
    # From `read`: its ends with their exact texts, and the values that it took from its task.
    _texts: Entry = field(default_factory=dict, repr=False, compare=False)
    _inherited: Entry = field(default_factory=dict, repr=False, compare=False)


@dataclass
class Task:
    id: Any = None
    windows: list[Any] | None = None  # Windows or pairs. None is any time, and [] never.
    label: str | None = None
    required: bool = False
    warmup: Length | None = None
    cooldown: Length | None = None
    resource: Any = None  # a name, or a Resource
    before: Length | None = None
    after: Length | None = None
    _: KW_ONLY
    duration: Length | None = None
    prize: Prize | None = None
    release: Any = None
    deadline: Any = None
    latest_start: Any = None
    machine: Any = None
    rank: float | None = None
    amount: int | None = None  # of `resource`
    resources: Sequence[Resource | Entry | str] | None = None
    group: Any = None
    uses: Mapping[str, float] | None = None
    flows: Mapping[str, float] | None = None
    pointing: Pointing | None = None
    needs: list[Any] = field(default_factory=list)
    together: Any = None
    same_machine: Any = None
    visits: Visits | Entry | int | None = None
    min_duration: Length | None = None
    rate: float | None = None
    split: Length | None = None
    with_: Sequence[Any] | None = None
    due: Any = None
    penalty: float | None = None
    family: str | None = None
    meta: Any = None
    # Where `read` made it: its row in the matrix of setups.
    _row: int | None = field(default=None, repr=False, compare=False)


@dataclass
class Machine:
    id: Any
    _: KW_ONLY
    closed: list[Any] = field(default_factory=list)  # pairs and Breaks
    open: list[Any] | None = None
    setups: Mapping[str, Mapping[str, Length]] | None = None
    setup_costs: Mapping[str, Mapping[str, float]] | None = None
    slew: Slew | Entry | None = None
    cost: float | None = None
    from_: Any = None
    to: Any = None
    release: Any = None
    deadline: Any = None


@dataclass
class Limit:
    of: str
    _: KW_ONLY
    group: Any = None
    machine: Any = None
    per: Literal["machine", "group"] | Sequence[Literal["machine", "group"]] | None = None
    every: Length | None = None
    from_: Any = None
    min: Length | None = None  # or a share, such as "70%"
    max: Length | None = None
    penalty: float | None = None
    stock: bool = False
    initial: Length | None = None
    drains: Sequence[tuple[Any, Any, float]] | None = None  # from, to and rate


@dataclass
class Link:
    from_: Any
    to: Any
    min: Length | None = None
    max: Length | None = None


@dataclass(eq=False)
class Model:
    """`solve`, `verify` and `read` take it in place of the tasks."""

    tasks: list[Any] = field(default_factory=list)
    _: KW_ONLY
    name: str | None = None
    machines: Any = field(default_factory=list)  # ids and Machines, or a count
    capacities: dict[str, Capacity] = field(default_factory=dict)
    limits: list[Limit | Entry] = field(default_factory=list)
    links: list[Link | Entry] = field(default_factory=list)
    setups: Any = None  # a matrix in the tasks' order, a dict by family, or a labelled frame
    setup_rule: Literal["pairs", "next", "next-after-release"] | None = None
    setup_cost: float | None = None
    setup_costs: Any = None  # a matrix, or a dict by family
    makespan_cost: float | None = None
    slew: Slew | Entry | None = None
    timezone: str | None = None

    def to_dict(self) -> dict[str, Any]:
        """Return the instance as JSON has it."""
        return dict(plain(self._entries()))

    def _entries(self) -> dict[str, Any]:
        return {"tasks": []} | _given(self)


def entries(value: Any) -> Any:
    """Turn the objects within a value into dicts. Other values keep their types."""
    if isinstance(value, Task):
        return _task(value)
    if isinstance(value, Window):
        return _window(value, Task())
    if isinstance(value, Resource | Visits | Machine | Limit | Link | Break | Slew):
        return _given(value)
    if isinstance(value, Mapping):
        return {key: entries(each) for key, each in value.items()}
    return [entries(each) for each in value] if isinstance(value, list | tuple) else value


def _given(entry: Any) -> dict[str, Any]:
    """Return the fields that are not at their defaults, by their keys."""
    known = {each.name for each in fields(entry)}
    if unknown := [key for key in vars(entry) if key not in known and key[0] != "_"]:
        raise AttributeError(f"{type(entry).__name__} has no field {unknown[0]!r}")
    given = {}
    for each in fields(entry):
        value = getattr(entry, each.name)
        unused = (
            each.default_factory is not MISSING and isinstance(value, list | dict) and not value
        )
        if value is not None and value is not each.default and not unused and each.name[0] != "_":
            raw = each.name in ("windows", "setups", "setup_costs")
            given[each.name.removesuffix("_")] = value if raw else entries(value)
    return given


def _task(task: Task) -> dict[str, Any]:
    given = _given(task)
    if task.windows is not None:
        given["windows"] = [
            _window(w, task) if isinstance(w, Window) else entries(w) for w in task.windows
        ]
    if hold := {key: given.pop(key) for key in ("before", "after", "amount") if key in given}:
        held = given.get("resource")
        if held is None:
            raise ValueError(f"task {task.id!r} has {' and '.join(hold)}, but no resource")
        given["resource"] = (held if isinstance(held, dict) else {"name": held}) | hold
    return given


def _window(window: Window, task: Task) -> dict[str, Any]:
    given = _given(window)
    for key, value in window._inherited.items():
        if given.get(key) == value and getattr(task, key) is not None:
            given.pop(key, None)  # so that an edit of the task reaches it
    for key, (value, text) in window._texts.items():
        if given.get(key) == value:
            given[key] = text
        elif isinstance(value, time) and isinstance(given.get(key), time) and text >= "24":
            raise ValueError(
                f"the {key} of task {task.id!r} lies past midnight: write it as in '24:10'"
            )
    return given

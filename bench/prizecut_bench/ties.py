"""CP-SAT under ties: a start for each run, optional intervals, cumulatives and linear rows."""

import itertools
from collections import defaultdict
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from .tied import Json, Tied, Way, amount


class _Run(NamedTuple):
    task: int
    runs: cp_model.IntVar
    start: cp_model.IntVar
    end: Any
    choices: list[tuple[Way, cp_model.IntVar]]


class _Model:
    def __init__(self, tied: Tied) -> None:
        self.tied, self.model, self.tasks = tied, cp_model.CpModel(), tied.data["tasks"]
        self.visits = {task["id"]: self._visits(i, task) for i, task in enumerate(self.tasks)}
        self.runs = [run for visits in self.visits.values() for run in visits]
        self.choices = [choice for run in self.runs for choice in run.choices]

    def _run(self, task: int, ways: list[Way]) -> _Run:
        model, spans = self.model, [(way.first, way.last) for way in ways] or [(0, 0)]
        start = model.new_int_var_from_domain(cp_model.Domain.from_intervals(spans), "")
        runs = model.new_bool_var("")
        choices = [(way, runs if len(ways) == 1 else model.new_bool_var("")) for way in ways]
        if len(ways) != 1:
            model.add_exactly_one([~runs, *(chosen for _, chosen in choices)])
            for way, chosen in choices:
                model.add_linear_constraint(start, way.first, way.last).only_enforce_if(chosen)
        lengths = {way.own["duration"] for way in ways}
        length = sum(way.own["duration"] * chosen for way, chosen in choices)
        return _Run(
            task, runs, start, start + (min(lengths) if len(lengths) == 1 else length), choices
        )

    def _visits(self, index: int, task: Json) -> list[_Run]:
        ways, own = list(self.tied.ways(task)), task.get("visits", {})
        visits = [self._run(index, ways) for _ in range(own.get("count", 1))]
        if task.get("required"):
            self.model.add(visits[0].runs == 1)
        self.model.add_implication(visits[0].runs, visits[own.get("least", 1) - 1].runs)
        for a, b in itertools.pairwise(visits):
            self.model.add_implication(b.runs, a.runs)
            self.model.add(b.start - a.end >= own.get("min_gap", 0)).only_enforce_if(b.runs)
            if "max_gap" in own:
                self.model.add(b.start - a.end <= own["max_gap"]).only_enforce_if(b.runs)
        return visits

    def add_holds(self) -> None:
        """Ways of one run that hold a thing alike share an interval, which propagates best."""
        lines: dict[Any, list[Any]] = defaultdict(list)
        for run in self.runs:
            alike = defaultdict(list)
            for way, chosen in run.choices:
                own = way.own
                machine = ("machine", way.machine), own["warmup"], own["cooldown"], 1
                for hold in [machine, *map(_hold, own["resources"])]:
                    alike[(*hold, own["duration"])].append(chosen)
            for (line, before, after, held, duration), literals in alike.items():
                present = run.runs
                if len(literals) < len(run.choices):
                    self.model.add(sum(literals) == (present := self.model.new_bool_var("")))
                interval = self.model.new_optional_fixed_size_interval_var(
                    run.start - before, before + duration + after, present, ""
                )
                lines[line].append((interval, held))
        for (kind, name), holds in lines.items():
            machines = 1 if name else len(self.tied.closed)
            capacity = machines if kind == "machine" else self.tied.capacity(name)
            intervals, amounts = zip(*holds, strict=True)
            if capacity == 1:
                self.model.add_no_overlap(intervals)
            else:
                self.model.add_cumulative(intervals, amounts, capacity)

    def add_setups(self, matrix: list[list[int]]) -> None:
        for a, b in itertools.combinations(self.runs, 2):
            order = self.model.new_bool_var("")
            for (u, first), (v, second) in itertools.product(a.choices, b.choices):
                if a.task == b.task or u.machine != v.machine:
                    continue
                ahead = u.own["duration"] + matrix[a.task][b.task] + max(v.paused - u.paused, 0)
                behind = v.own["duration"] + matrix[b.task][a.task] + max(u.paused - v.paused, 0)
                if u.last + ahead > v.first and v.last + behind > u.first:
                    self.model.add(a.start + ahead <= b.start).only_enforce_if(first, second, order)
                    self.model.add(b.start + behind <= a.start).only_enforce_if(
                        first, second, ~order
                    )

    def add_needs(self) -> None:
        sets: dict[str, cp_model.IntVar] = {}
        for task in self.tasks:
            runs = self.visits[task["id"]][0].runs
            for other in task.get("needs", []):
                self.model.add_implication(runs, self.visits[other][0].runs)
            if name := task.get("together"):
                self.model.add(runs == sets.setdefault(name, runs))

    def add_link(self, link: Json) -> None:
        visits, to = self.visits[link["from"]], self.visits[link["to"]][0]
        for k, run in enumerate(visits):
            gap, both = to.start - run.end, [run.runs, to.runs]
            self.model.add(gap >= link.get("min", 0)).only_enforce_if(both)
            if "max" in link:
                last = [~later.runs for later in visits[k + 1 : k + 2]]
                self.model.add(gap <= link["max"]).only_enforce_if(*both, *last)

    def add_limit(self, limit: Json) -> Any:
        """Return its penalty."""
        per, penalty = limit.get("per", []), 0
        groups, machines = [limit.get("group")], [limit.get("machine")]
        if "group" in per and "group" not in limit:
            groups = sorted({task["group"] for task in self.tasks if "group" in task})
        if "machine" in per and "machine" not in limit:
            machines = list(self.tied.closed)
        for group, machine in itertools.product(groups, machines):
            periods: dict[int, list[Any]] = defaultdict(list, {0: []})
            for way, chosen in self.choices:
                if group in (None, way.own.get("group")) and machine in (None, way.machine):
                    since = way.first - limit.get("from", 0)
                    period = since // limit["every"] if "every" in limit else 0
                    periods[period].append(amount(way.own, limit["of"]) * chosen)
            for terms, (side, sign) in itertools.product(
                periods.values(), [("min", -1), ("max", 1)]
            ):
                if side in limit:
                    miss = self.model.new_int_var(0, 10**9 if "penalty" in limit else 0, "")
                    self.model.add(
                        sign * (sum(terms) - self.tied.bound(limit, side, group)) <= miss
                    )
                    penalty += limit.get("penalty", 0) * miss
        return penalty


def _hold(held: Json) -> tuple[tuple[str, Any], int, int, int]:
    name = "resource", held["name"]
    return name, held.get("before", 0), held.get("after", 0), held.get("amount", 1)


def build(tied: Tied) -> cp_model.CpModel:
    built = _Model(tied)
    built.add_holds()
    built.add_needs()
    if matrix := tied.data.get("setups"):
        built.add_setups(matrix)
    for link in tied.data.get("links", []):
        built.add_link(link)
    penalties = sum(built.add_limit(limit) for limit in tied.data.get("limits", []))
    prizes: Any = 0
    for run in built.runs:  # a prize that all ways share goes to the run, which bounds better
        least = min((way.own["prize"] for way, _ in run.choices), default=0)
        prizes += least * run.runs + sum((w.own["prize"] - least) * c for w, c in run.choices)
    built.model.maximize(prizes - penalties)
    return built.model

"""CP-SAT under varying rules: the runs, of free length, with their prizes, holds and links."""

import itertools
from collections import defaultdict
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from .tied import Json
from .varying import Varying

FAR = 2**30  # beyond any time


class Run(NamedTuple):
    """A run in one window, on one machine, in one stretch of open time."""

    own: Json
    chosen: cp_model.IntVar
    start: cp_model.IntVar
    length: Any
    end: Any
    first: int  # start
    last: int  # end
    leads: bool  # it is its task's first piece


def _shortest(task: Json) -> int:
    return int(task["min_duration" if "min_duration" in task else "duration"])


class Runs:
    def __init__(self, instance: Varying) -> None:
        self.instance, self.model, self.data = instance, cp_model.CpModel(), instance.data
        self.runs: list[Run] = []
        self.gains: list[Any] = []
        self.taken: dict[int, Any] = {}  # the time of each run, by its literal
        self.pieces: dict[str, list[list[Run]]] = {}  # of each task, with the ways to run each
        for task in self.data["tasks"]:
            self._add_task(task)

    def _stretches(self, own: Json) -> list[tuple[int, int]]:
        closed = [c for m in own["held"] for c in self.instance.closed(m)]
        first, stretches = own["release"], []
        for begin, end in sorted(closed):
            stretches.append((first, min(own["deadline"], begin - own["cooldown"])))
            first = max(first, end + own["warmup"])
        return [*stretches, (first, own["deadline"])]

    def _run(self, own: Json, first: int, last: int, least: int, leads: bool) -> Run:
        model = self.model
        start = model.new_int_var(first, last - least, "")
        length: Any = least
        end: Any = start + least
        if least < (most := min(own["duration"], last - first)):
            length, end = model.new_int_var(least, most, ""), model.new_int_var(first, last, "")
        return Run(own, model.new_bool_var(""), start, length, end, first, last, leads)

    def _taken(self, run: Run) -> Any:
        """Return its length if it is chosen, and otherwise 0."""
        if isinstance(run.length, int):
            self.taken[run.chosen.index] = run.length * run.chosen
            return self.taken[run.chosen.index]
        taken = self.taken[run.chosen.index] = self.model.new_int_var(0, run.own["duration"], "")
        self.model.add(taken == run.length).only_enforce_if(run.chosen)
        self.model.add(taken == 0).only_enforce_if(~run.chosen)
        self.model.add(taken <= run.own["duration"] * run.chosen)
        return taken

    def _add_task(self, task: Json) -> None:
        model, pieces = self.model, []
        count = max(task["duration"] // task["split"], 1) if "split" in task else 1
        for k in range(count):
            runs = []
            for own in self.instance.windows(task):
                least = _shortest(own)
                if count > 1:
                    least = task["split"] if k else min(least, task["split"])
                runs += [
                    self._run(own, first, last, least, k == 0)
                    for first, last in self._stretches(own)
                    if first + least <= last and least <= own["duration"]
                ]
            model.add_at_most_one(run.chosen for run in runs)
            pieces.append(runs)
        present = [sum(run.chosen for run in runs) for runs in pieces]
        lengths = [sum(self._taken(run) for run in runs) for runs in pieces]
        if task.get("required"):
            model.add(present[0] == 1)
        for k in range(1, count):
            model.add(present[k] <= present[k - 1])
            model.add(lengths[k - 1] >= task["split"] * present[k])
            for a, b in itertools.product(pieces[k - 1], pieces[k]):
                if a.last > b.first:
                    model.add(a.end <= b.start).only_enforce_if(a.chosen, b.chosen)
        if count > 1:
            model.add(sum(lengths) <= task["duration"] * present[0])
            model.add(sum(lengths) >= _shortest(task) * present[0])
        self.pieces[task["id"]] = pieces
        self.runs += itertools.chain(*pieces)
        self.gains += [task.get("rate", 0) * sum(lengths), *map(self._prize, pieces[0])]
        if task.get("penalty"):
            runs = list(itertools.chain(*pieces))
            late = model.new_int_var(0, max([0, *(r.last - task["due"] for r in runs)]), "")
            for run in runs:
                model.add(late >= run.end - task["due"]).only_enforce_if(run.chosen)
            self.gains.append(-task["penalty"] * late)

    def _prize(self, run: Run) -> Any:
        curve = run.own["prize"]
        if not isinstance(curve, list):
            return curve * run.chosen
        values = [_on_curve(curve, start) for start in range(run.first, run.last + 1)]
        model = self.model
        prize, earned = (model.new_int_var(min(*values, 0), max(*values, 0), "") for _ in "ab")
        model.add_element(run.start - run.first, values, prize)
        model.add(earned == prize).only_enforce_if(run.chosen)
        model.add(earned == 0).only_enforce_if(~run.chosen)
        model.add(earned <= max(values) * run.chosen)
        return earned

    def add_holds(self) -> None:
        lines: dict[Any, list[Any]] = defaultdict(list)
        for run in self.runs:
            own = run.own
            holds = [((m,), own["warmup"], own["cooldown"], 1) for m in own["held"]] + [
                (r["name"], r.get("before", 0), r.get("after", 0), r.get("amount", 1))
                for r in own["resources"]
            ]
            for line, before, after, held in holds:
                interval = self.model.new_optional_interval_var(
                    run.start - before, run.length + before + after, run.end + after, run.chosen, ""
                )
                lines[line].append((interval, held))
        for line, both in lines.items():
            intervals, amounts = zip(*both, strict=True)
            capacity = self.data.get("capacities", {}).get(line, 1)
            if capacity == 1:
                self.model.add_no_overlap(intervals)
            elif isinstance(capacity, list):
                self._add_levels(list(intervals), list(amounts), capacity)
            else:
                self.model.add_cumulative(intervals, amounts, capacity)

    def _add_levels(self, intervals: list[Any], amounts: list[int], levels: list[Any]) -> None:
        """What is missing of the highest level is held by nothing."""
        most = max(level for _, level in levels)
        for (begin, level), (end, _) in itertools.pairwise([(-FAR, 0), *levels, (FAR, 0)]):
            intervals.append(self.model.new_fixed_size_interval_var(begin, end - begin, ""))
            amounts.append(most - level)
        self.model.add_cumulative(intervals, amounts, most)

    def add_sets(self) -> None:
        present = {name: sum(run.chosen for run in own[0]) for name, own in self.pieces.items()}
        together: dict[str, Any] = {}
        teams: dict[str, list[Run]] = defaultdict(list)
        for task in self.data["tasks"]:
            own = present[task["id"]]
            for other in task.get("needs", []):
                self.model.add(own <= present[other])
            if name := task.get("together"):
                self.model.add(own == together.setdefault(name, own))
            if name := task.get("same_machine"):
                teams[name] += itertools.chain(*self.pieces[task["id"]])
        for runs in teams.values():
            seats = {machine: self.model.new_bool_var("") for machine in self.instance.machines}
            self.model.add_exactly_one(seats.values())
            for run in runs:
                self.model.add_implication(run.chosen, seats[run.own["held"][0]])

    def add_links(self) -> None:
        ends = {name: self._ends(name) for name in self.pieces} if self.data.get("links") else {}
        for link in self.data.get("links", []):
            (first, _, end), (second, start, _) = ends[link["from"]], ends[link["to"]]
            lags = link.get("min", 0), link.get("max", FAR)
            self.model.add_linear_constraint(start - end, *lags).only_enforce_if(first, second)

    def _ends(self, task: str) -> tuple[Any, Any, Any]:
        """Return whether a task runs, and if so its first start and its last end."""
        pieces, model = self.pieces[task], self.model
        if len(runs := list(itertools.chain(*pieces))) == 1:
            return runs[0].chosen, runs[0].start, runs[0].end
        span = min((r.first for r in runs), default=0), max((r.last for r in runs), default=0)
        present, start, end = model.new_bool_var(""), *(model.new_int_var(*span, "") for _ in "ab")
        model.add(sum(run.chosen for run in pieces[0]) == present)
        model.add(end >= start + min((_shortest(run.own) for run in runs), default=0) * present)
        for run in pieces[0]:
            model.add(start == run.start).only_enforce_if(run.chosen)
        for own, later in zip(pieces, [*pieces[1:], []], strict=True):
            for run in own:
                model.add(end == run.end).only_enforce_if(run.chosen, *(~r.chosen for r in later))
        return present, start, end

    def add_costs(self) -> None:
        makespan = self.model.new_int_var(0, max([0, *(run.last for run in self.runs)]), "")
        self.gains.append(-self.data.get("makespan_cost", 0) * makespan)
        for run in self.runs if self.data.get("makespan_cost") else []:
            self.model.add(makespan >= run.end).only_enforce_if(run.chosen)


def _on_curve(curve: list[list[int]], start: int) -> int:
    for (a, low), (b, high) in itertools.pairwise(curve):
        if a <= start < b:
            return low + (high - low) * (start - a) // (b - a)
    return curve[0][1] if start < curve[0][0] else curve[-1][1]

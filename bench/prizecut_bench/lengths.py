"""CP-SAT under varying rules: intervals of free length, circuits for neighbours, and levels."""

import itertools
from collections import defaultdict
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from .tied import Json, Tied, amount
from .varying import Varying


class _Run(NamedTuple):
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


class _Model:
    def __init__(self, instance: Varying) -> None:
        self.instance, self.model, self.data = instance, cp_model.CpModel(), instance.data
        self.runs: list[_Run] = []
        self.gains: list[Any] = []
        self.taken: dict[int, Any] = {}  # the time of each run, by its literal
        for task in self.data["tasks"]:
            self._add_task(task)

    def _stretches(self, own: Json) -> list[tuple[int, int]]:
        closed = [c for m in own["held"] for c in self.instance.machines[m].get("closed", [])]
        first, stretches = own["release"], []
        for begin, end in sorted(closed):
            stretches.append((first, min(own["deadline"], begin - own["cooldown"])))
            first = max(first, end + own["warmup"])
        return [*stretches, (first, own["deadline"])]

    def _run(self, own: Json, first: int, last: int, least: int, leads: bool) -> _Run:
        model = self.model
        start = model.new_int_var(first, last - least, "")
        length: Any = least
        end: Any = start + least
        if least < (most := min(own["duration"], last - first)):
            length, end = model.new_int_var(least, most, ""), model.new_int_var(first, last, "")
        return _Run(own, model.new_bool_var(""), start, length, end, first, last, leads)

    def _taken(self, run: _Run) -> Any:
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
        self.runs += itertools.chain(*pieces)
        self.gains += [task.get("rate", 0) * sum(lengths), *map(self._prize, pieces[0])]
        if task.get("penalty"):
            runs = list(itertools.chain(*pieces))
            late = model.new_int_var(0, max([0, *(r.last - task["due"] for r in runs)]), "")
            for run in runs:
                model.add(late >= run.end - task["due"]).only_enforce_if(run.chosen)
            self.gains.append(-task["penalty"] * late)

    def _prize(self, run: _Run) -> Any:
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
            if (capacity := self.data.get("capacities", {}).get(line, 1)) == 1:
                self.model.add_no_overlap(intervals)
            else:
                self.model.add_cumulative(intervals, amounts, capacity)

    def _closed_before(self, machine: str, time: int) -> int:
        closed = self.instance.machines[machine].get("closed", [])
        return sum(max(min(end, time) - begin, 0) for begin, end in closed)

    def _follows(self, machine: str, a: _Run, b: _Run) -> Any:
        paused = max(
            self._closed_before(machine, b.first) - self._closed_before(machine, a.first), 0
        )
        return a.end + self.instance.setup(machine, a.own, b.own) + paused <= b.start

    def add_pairs(self, machine: str, runs: list[_Run]) -> None:
        for a, b in itertools.combinations(runs, 2):
            longest = max(
                self.instance.setup(machine, *pair) for pair in [(a.own, b.own), (b.own, a.own)]
            )
            if longest and a.last + longest > b.first and b.last + longest > a.first:
                order = self.model.new_bool_var("")
                for first, second, holds in (a, b, order), (b, a, ~order):
                    follows = self._follows(machine, first, second)
                    self.model.add(follows).only_enforce_if(a.chosen, b.chosen, holds)

    def add_circuit(self, machine: str, runs: list[_Run]) -> None:
        model, terms = self.model, self.instance.machines[machine]
        arcs: list[Any] = [(0, 0, model.new_bool_var(""))]

        def arc(i: int, j: int, setup: int, *conditions: Any) -> None:
            arcs.append((i, j, taken := model.new_bool_var("")))
            self.gains.append(-self.data.get("setup_cost", 0) * setup * taken)
            for condition in conditions:
                model.add(condition).only_enforce_if(taken)

        def since(time: int, setup: int, run: _Run) -> Any:
            return (
                time
                + setup
                + self._closed_before(machine, run.first)
                - self._closed_before(machine, time)
                <= run.start
            )

        def released(setup: int, run: _Run) -> list[Any]:
            waits = self.data.get("setup_rule") == "next-after-release"
            return [since(run.own["release"], setup, run)] if waits else []

        for j, b in enumerate(runs, 1):
            arcs.append((j, j, ~b.chosen))
            setup = self.instance.setup(machine, terms.get("from"), b.own)
            arc(0, j, setup, since(terms.get("release", 0), setup, b), *released(setup, b))
            setup, deadline = (
                self.instance.setup(machine, b.own, terms.get("to")),
                terms.get("deadline", 2**40),
            )
            arc(
                j,
                0,
                setup,
                b.end
                + setup
                + self._closed_before(machine, deadline)
                - self._closed_before(machine, b.first)
                <= deadline,
            )
            for i, a in enumerate(runs, 1):
                setup = self.instance.setup(machine, a.own, b.own)
                if i != j and a.first + setup < b.last:
                    arc(i, j, setup, self._follows(machine, a, b), *released(setup, b))
        model.add_circuit(arcs)

    def add_stock(self, limit: Json, runs: list[_Run]) -> None:
        """A run that lowers it may lower it by less, which is how the level stops at 0."""
        changes, room = [], limit["max"] - limit.get("initial", 0)
        for run in runs:
            change = amount(run.own, limit["of"])
            changes.append(self.model.new_int_var(change, 0, "") if change < 0 else change)
        starts, chosen = [run.start for run in runs], [run.chosen for run in runs]
        self.model.add_reservoir_constraint_with_active(
            starts, changes, chosen, room - limit["max"], room
        )

    def add_limit(self, limit: Json) -> None:
        per = limit.get("per", [])
        groups, machines = [limit.get("group")], [limit.get("machine")]
        if "group" in per:
            groups = sorted({task["group"] for task in self.data["tasks"] if "group" in task})
        if "machine" in per:
            machines = list(self.instance.machines)
        for group, machine in itertools.product(groups, machines):
            runs = [
                r
                for r in self.runs
                if group in (None, r.own.get("group")) and machine in (None, *r.own["held"])
            ]
            if limit.get("stock"):
                self.add_stock(limit, [run for run in runs if run.leads])
                continue
            total = sum(self._counted(run, limit["of"]) for run in runs)
            for side, sign in ("min", -1), ("max", 1):
                if side in limit:
                    miss = self.model.new_int_var(0, 10**9 if "penalty" in limit else 0, "")
                    self.model.add(
                        sign * (total - Tied(self.data, {}, False).bound(limit, side, group))
                        <= miss
                    )
                    self.gains.append(-limit.get("penalty", 0) * miss)

    def _counted(self, run: _Run, of: str) -> Any:
        if of != "time":
            return amount(run.own, of) * run.chosen * run.leads
        return self.taken[run.chosen.index]


def _on_curve(curve: list[list[int]], start: int) -> int:
    for (a, low), (b, high) in itertools.pairwise(curve):
        if a <= start < b:
            return low + (high - low) * (start - a) // (b - a)
    return curve[0][1] if start < curve[0][0] else curve[-1][1]


def build(instance: Varying) -> cp_model.CpModel:
    built, data = _Model(instance), instance.data
    built.add_holds()
    for machine, terms in instance.machines.items():
        runs = [run for run in built.runs if machine in run.own["held"]]
        if data.get("setup_rule", "pairs") != "pairs":
            built.add_circuit(machine, runs)
        elif data.get("setup_cost") or terms.keys() - {"id", "closed"}:
            raise ValueError(
                "the peers take a machine's terms and setup_cost only between neighbours"
            )
        elif data.get("setups"):
            built.add_pairs(machine, runs)
    for limit in data.get("limits", []):
        built.add_limit(limit)
    built.model.maximize(sum(built.gains))
    return built.model

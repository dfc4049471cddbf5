"""CP-SAT under varying rules: what one machine does between its runs."""

import itertools
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from .lengths import FAR, Run, Runs
from .tied import Json, amount


class Line:
    def __init__(self, built: Runs, machine: str) -> None:
        self.built, self.model, self.instance = built, built.model, built.instance
        self.machine, self.terms = machine, built.instance.machines[machine]
        self.runs = [run for run in built.runs if machine in run.own["held"]]
        self.used = self.model.new_bool_var("")
        self.leaves, self.returns = (self.model.new_int_var(-FAR, FAR, "") for _ in "ab")
        self.rested = {run.chosen.index: 0 for run in self.runs}  # the breaks' time before each
        self.rest = sum(each["duration"] for each in self.instance.breaks(machine))

    def add_rules(self) -> None:
        data = self.instance.data
        self._add_breaks()
        if data.get("setup_rule", "pairs") != "pairs":
            self._add_neighbours()
        elif {"setup_cost", "setup_costs"} & data.keys() or {"from", "to"} & self.terms.keys():
            raise ValueError("the peers take depots and costs of setups only between neighbours")
        elif data.get("setups"):
            self._add_pairs()
        if slew := self.terms.get("slew", data.get("slew")):
            self._add_slews(slew)
        self.built.gains.append(-self.terms.get("cost", 0) * self.used)
        opens, closes = self.terms.get("release", -FAR), self.terms.get("deadline", FAR)
        for run in self.runs:
            self.model.add_implication(run.chosen, self.used)
            self.model.add(run.start - run.own["warmup"] >= opens).only_enforce_if(run.chosen)
            self.model.add(run.end + run.own["cooldown"] <= closes).only_enforce_if(run.chosen)

    def _add_breaks(self) -> None:
        model = self.model
        closed = self.instance.closed(self.machine)
        taken = [model.new_fixed_size_interval_var(a, b - a, "") for a, b in closed]
        for own in self.instance.breaks(self.machine):
            first, length = max(own["release"], self.terms.get("release", -FAR)), own["duration"]
            last = min(own["deadline"], self.terms.get("deadline", FAR)) - length
            start = model.new_int_var(first, last, "")
            taken.append(model.new_optional_fixed_size_interval_var(start, length, self.used, ""))
            model.add_no_overlap(taken)
            for run in self.runs:
                after, own = model.new_bool_var(""), run.own
                model.add(run.start - own["warmup"] >= start + length).only_enforce_if(
                    run.chosen, after
                )
                model.add(run.end + own["cooldown"] <= start).only_enforce_if(run.chosen, ~after)
                self.rested[run.chosen.index] += length * after

    def _closed_before(self, time: int) -> int:
        closed = self.instance.closed(self.machine)
        return sum(max(min(end, time) - begin, 0) for begin, end in closed)

    def _paused(self, run: Run) -> Any:
        """Return the time before a run in which no setup goes on."""
        return self._closed_before(run.first) + self.rested[run.chosen.index]

    def _follows(self, a: Run, b: Run) -> Any:
        setup = self.instance.setup(self.machine, a.own, b.own)
        return a.end + setup + self._paused(b) - self._paused(a) <= b.start

    def _add_pairs(self) -> None:
        for a, b in itertools.combinations(self.runs, 2):
            pairs = (a.own, b.own), (b.own, a.own)
            longest = max(self.instance.setup(self.machine, *pair) for pair in pairs)
            reach = longest + self.rest + self._closed_before(FAR)
            if longest and a.last + reach > b.first and b.last + reach > a.first:
                order = self.model.new_bool_var("")
                for first, second, holds in (a, b, order), (b, a, ~order):
                    both = a.chosen, b.chosen, holds
                    self.model.add(self._follows(first, second)).only_enforce_if(*both)
                    self.model.add(first.end <= second.start).only_enforce_if(*both)

    def _circuit(self, runs: list[Run]) -> Iterator[tuple[Run | None, Run | None, Any]]:
        """Yield each pair that may be neighbours among some runs. None is an end of the line."""
        arcs: list[Any] = [(0, 0, self.model.new_bool_var(""))]
        arcs += [(k, k, ~run.chosen) for k, run in enumerate(runs, 1)]
        for (i, a), (j, b) in itertools.permutations(enumerate([None, *runs]), 2):
            if a is None or b is None or a.first < b.last or a.first == b.last == b.first:
                arcs.append((i, j, taken := self.model.new_bool_var("")))
                if a and b:
                    self.model.add(a.end <= b.start).only_enforce_if(taken)
                    self.model.add_implication(taken, ~arcs[0][2])
                yield a, b, taken
        self.model.add_circuit(arcs)

    def _add_neighbours(self) -> None:
        terms, waits = self.terms, self.instance.data["setup_rule"] == "next-after-release"

        def since(time: int, setup: int, run: Run) -> Any:
            return time + setup + self._paused(run) - self._closed_before(time) <= run.start

        for a, b, taken in self._circuit(self.runs):
            ends = a.own if a else terms.get("from"), b.own if b else terms.get("to")
            setup, holds = self.instance.setup(self.machine, *ends), []
            if a and b:
                holds.append(self._follows(a, b))
            elif b:
                holds.append(since(terms.get("release", 0), setup, b))
                holds.append(self.leaves <= b.start - max(setup, b.own["warmup"]))
            elif a:
                deadline = terms.get("deadline", FAR)
                paused = self._closed_before(deadline) + self.rest - self._paused(a)
                holds.append(a.end + setup + paused <= deadline)
                holds.append(self.returns >= a.end + max(setup, a.own["cooldown"]))
            if b and waits:
                holds.append(since(b.own["release"], setup, b))
            for condition in holds:
                self.model.add(condition).only_enforce_if(taken)
            self.built.gains.append(-self.instance.cost(self.machine, *ends) * taken)

    def span(self) -> Any:
        for run in self.runs:
            self.model.add(self.leaves <= run.start - run.own["warmup"]).only_enforce_if(run.chosen)
            self.model.add(self.returns >= run.end + run.own["cooldown"]).only_enforce_if(
                run.chosen
            )
        return self.returns - self.leaves

    def _add_slews(self, slew: Json) -> None:
        """A table has the earliest start for each end."""
        pointed = [run for run in self.runs if "pointing" in run.own]
        angles = {run.chosen.index: _angles(run) for run in pointed}
        longest, combine = slew["time"][-1][1], max if slew.get("axes") == "max" else sum
        for a, b, taken in self._circuit(pointed):
            if a is None or b is None or a.last + longest <= b.first:
                continue
            table, start, aims = [], b.first, angles[b.chosen.index]
            for end, aim in angles[a.chosen.index].items():
                start = max(start - 1, end, b.first)
                while start <= b.last and start - end < _between(
                    slew["time"], combine(abs(x - y) for x, y in zip(aim, aims[start], strict=True))
                ):
                    start += 1
                table.append(start)
            earliest = self.model.new_int_var(min(table), max(table), "")
            self.model.add_element(a.end - a.first, table, earliest)
            self.model.add(b.start >= earliest).only_enforce_if(taken)

    def add_stock(self, limit: Json, runs: list[Run]) -> None:
        model, of, most, first = self.model, limit["of"], limit["max"], limit.get("initial", 0)
        if "drains" not in limit and not any(of in run.own.get("flows", {}) for run in runs):
            # A run that lowers it may lower it by less, which is how the level stops at 0.
            amounts = [amount(run.own, of) for run in runs]
            changes = [model.new_int_var(each, 0, "") if each < 0 else each for each in amounts]
            starts, chosen = [run.start for run in runs], [run.chosen for run in runs]
            model.add_reservoir_constraint_with_active(
                starts, changes, chosen, -first, most - first
            )
            return
        levels = {run.chosen.index: model.new_int_var(0, most, "") for run in runs}
        drained = {run.chosen.index: self._drained(limit, run) for run in runs}
        for a, b, taken in self._circuit(runs):
            if b:
                own = b.chosen.index
                before = levels[a.chosen.index] + drained[a.chosen.index] if a else first
                change = amount(b.own, of) + b.own.get("flows", {}).get(of, 0) * b.length
                model.add(levels[own] >= before - drained[own] + change).only_enforce_if(taken)
                if not a:
                    model.add(levels[own] >= change).only_enforce_if(b.chosen)

    def _drained(self, limit: Json, run: Run) -> Any:
        total = 0
        for begin, end, rate in limit.get("drains", []):
            if begin < run.last and run.first < end:
                until, since = (self.model.new_int_var(-FAR, FAR, "") for _ in "ab")
                self.model.add_min_equality(until, [run.start, end])
                self.model.add_max_equality(since, [until - begin, 0])
                total += rate * since
            elif end <= run.first:
                total += rate * (end - begin)
        return total


def _between(points: list[Any], x: Any, column: int = 1) -> Any:
    """Return the value of a line through some points, which is level beyond them."""
    for low, high in itertools.pairwise(points):
        if low[0] <= x < high[0]:
            return low[column] + Fraction(high[column] - low[column], high[0] - low[0]) * (
                x - low[0]
            )
    return points[0 if x < points[0][0] else -1][column]


def _angles(run: Run) -> dict[int, list[Any]]:
    points = run.own["pointing"]
    axes = range(1, len(points[0]))
    return {t: [_between(points, t, k) for k in axes] for t in range(run.first, run.last + 1)}

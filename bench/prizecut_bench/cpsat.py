"""CP-SAT: no-overlap for the machine and the resources, and pairs or a circuit for a matrix."""

import itertools
import math
from collections import defaultdict

from ortools.sat.python import cp_model

from . import fleet
from .instance import Instance, Outcome


class _Model:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.model = instance, cp_model.CpModel()
        model, tasks = self.model, instance.tasks
        self.runs = [model.new_bool_var("") for _ in tasks]
        self.starts = [
            model.new_int_var_from_domain(cp_model.Domain.from_intervals(task.starts), "")
            for task in tasks
        ]
        lanes = defaultdict(list)
        for i, (task, runs, start) in enumerate(zip(tasks, self.runs, self.starts, strict=True)):
            if task.required:
                model.add(runs == 1)
            # The shortest setup that can follow a task is as good as part of it.
            gaps = (instance.gap(i, j) for j in range(len(tasks)) if j != i)
            length = min(gaps, default=task.duration) if instance.matrix else task.duration
            lanes[""].append(model.new_optional_fixed_size_interval_var(start, length, runs, ""))
            if task.resource:
                hold = task.before + task.duration + task.after
                lanes[task.resource].append(
                    model.new_optional_fixed_size_interval_var(start - task.before, hold, runs, "")
                )
        for lane in lanes.values():
            model.add_no_overlap(lane)
        model.maximize(sum(task.prize * runs for task, runs in zip(tasks, self.runs, strict=True)))

    def order(self, i: int, j: int) -> cp_model.IntVar:
        """Return a literal that puts i before j."""
        literal = self.model.new_bool_var("")
        gap = self.instance.gap(i, j)
        self.model.add(self.starts[i] + gap <= self.starts[j]).only_enforce_if(literal)
        return literal

    def add_pairs(self) -> None:
        instance, tasks = self.instance, self.instance.tasks
        for i, j in itertools.combinations(range(len(tasks)), 2):
            ways = [way for way in ((i, j), (j, i)) if instance.can_precede(*way)]
            if not any(tasks[a].last + instance.gap(a, b) <= tasks[b].first for a, b in ways):
                orders = [self.order(*way) for way in ways]
                self.model.add_bool_or([~self.runs[i], ~self.runs[j], *orders])

    def add_circuit(self) -> None:
        depot = len(self.runs)
        arcs = [(depot, depot, self.model.new_bool_var(""))]
        for i in range(depot):
            arcs += [
                (depot, i, self.model.new_bool_var("")),
                (i, depot, self.model.new_bool_var("")),
            ]
            arcs += [
                (i, j, self.order(i, j)) for j in range(depot) if self.instance.can_precede(i, j)
            ]
        self.model.add_circuit([*arcs, *((i, i, ~runs) for i, runs in enumerate(self.runs))])


def _build(instance: Instance, circuit: bool) -> cp_model.CpModel:
    if not instance.plain:
        return fleet.build(instance)
    built = _Model(instance)
    if circuit:
        built.add_circuit()
    elif instance.matrix:
        built.add_pairs()
    return built.model


def solve(instance: Instance, limit: float, workers: int, circuit: bool) -> Outcome | None:
    if circuit and not (instance.plain and instance.matrix and instance.neighbours_suffice()):
        return None
    return solve_model(_build(instance, circuit), limit, workers)


def solve_model(model: cp_model.CpModel, limit: float, workers: int) -> Outcome:
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = limit, workers
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Outcome(None, None, solver.wall_time)
    bound = math.floor(solver.best_objective_bound + 1e-6)
    return Outcome(round(solver.objective_value), bound, solver.wall_time)

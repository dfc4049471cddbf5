"""CP-SAT for several machines: an optional interval for each mode, and an order for each pair."""

import itertools
from collections import defaultdict
from typing import NamedTuple

from ortools.sat.python import cp_model

from .instance import Instance, Mode


class _Choice(NamedTuple):
    task: int
    mode: Mode
    runs: cp_model.IntVar
    start: cp_model.IntVar


def build(instance: Instance) -> cp_model.CpModel:
    model, tasks = cp_model.CpModel(), instance.tasks
    # Like machines without a matrix are one pool, which leaves no symmetry to search.
    named = any(mode.machine is not None for task in tasks for mode in task.modes)
    pooled = instance.machines > 1 and not named and not instance.matrix
    lanes: list[list[_Choice]] = [[] for _ in range(1 if pooled else instance.machines)]
    holds = defaultdict(list)
    for i, task in enumerate(tasks):
        own = []
        for mode in task.modes:
            start = model.new_int_var(mode.first, mode.last, "")
            for lane in lanes if mode.machine is None else [lanes[mode.machine]]:
                own.append(runs := model.new_bool_var(""))
                lane.append(_Choice(i, mode, runs, start))
                if task.resource:
                    length = task.before + mode.duration + task.after
                    holds[task.resource].append(
                        model.new_optional_fixed_size_interval_var(
                            start - task.before, length, runs, ""
                        )
                    )
        (model.add_exactly_one if task.required else model.add_at_most_one)(own)
    for hold in holds.values():
        model.add_no_overlap(hold)
    for lane in lanes:
        busy = [
            model.new_optional_fixed_size_interval_var(
                start - tasks[i].warmup,
                tasks[i].warmup + mode.duration + tasks[i].cooldown,
                runs,
                "",
            )
            for i, mode, runs, start in lane
        ]
        if pooled:
            model.add_cumulative(busy, [1] * len(busy), instance.machines)
        else:
            model.add_no_overlap(busy)
        if instance.matrix:
            _order_pairs(model, instance, lane)
    model.maximize(sum(choice.mode.prize * choice.runs for lane in lanes for choice in lane))
    return model


def _order_pairs(model: cp_model.CpModel, instance: Instance, lane: list[_Choice]) -> None:
    for pair in itertools.combinations(lane, 2):
        ways = [
            (a, b, a.mode.duration + instance.setup(a.task, b.task)) for a, b in (pair, pair[::-1])
        ]
        if pair[0].task == pair[1].task or any(
            a.mode.last + gap <= b.mode.first for a, b, gap in ways
        ):
            continue
        orders = []
        for a, b, gap in ways:
            if a.mode.first + gap <= b.mode.last:
                orders.append(order := model.new_bool_var(""))
                model.add(a.start + gap <= b.start).only_enforce_if(order)
        model.add_bool_or([~pair[0].runs, ~pair[1].runs, *orders])

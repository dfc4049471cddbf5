"""CP-SAT under varying rules: the limits, and the whole model."""

import itertools
from typing import Any

from ortools.sat.python import cp_model

from .lengths import Run, Runs
from .lines import Line
from .tied import Json, Tied, amount
from .varying import Varying


def _counted(built: Runs, run: Run, of: str) -> Any:
    flow = 1 if of == "time" else run.own.get("flows", {}).get(of, 0)
    once = 0 if of == "time" else amount(run.own, of) * run.leads
    return once * run.chosen + flow * built.taken[run.chosen.index]


def _add_limit(built: Runs, lines: dict[str, Line], limit: Json) -> None:
    per, data = limit.get("per", []), built.data
    groups, machines = [limit.get("group")], [limit.get("machine")]
    if "group" in per:
        groups = sorted({task["group"] for task in data["tasks"] if "group" in task})
    if "machine" in per:
        machines = list(lines)
    for group, machine in itertools.product(groups, machines):
        runs = lines[machine].runs if machine else built.runs
        runs = [run for run in runs if group in (None, run.own.get("group"))]
        if machine and limit.get("stock"):
            lines[machine].add_stock(limit, [run for run in runs if run.leads])
            continue
        if machine and limit["of"] == "span":
            total = lines[machine].span()
        else:
            total = sum(_counted(built, run, limit["of"]) for run in runs)
        for side, sign in ("min", -1), ("max", 1):
            if side in limit:
                miss = built.model.new_int_var(0, 10**9 if "penalty" in limit else 0, "")
                bound = Tied(data, {}, False).bound(limit, side, group)
                built.model.add(sign * (total - bound) <= miss)
                built.gains.append(-limit.get("penalty", 0) * miss)


def build(instance: Varying) -> cp_model.CpModel:
    built = Runs(instance)
    built.add_holds()
    built.add_sets()
    built.add_links()
    built.add_costs()
    lines = {machine: Line(built, machine) for machine in instance.machines}
    for line in lines.values():
        line.add_rules()
    for limit in instance.data.get("limits", []):
        _add_limit(built, lines, limit)
    built.model.maximize(sum(built.gains))
    return built.model

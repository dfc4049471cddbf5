"""PyJobShop, for tasks with one window under capacities, budgets, closed times and links.

It has no prizes. So each task gets a flag: a job that is tardy unless the task runs.
"""

import math
from typing import Any

from pyjobshop import Model

from .instance import Outcome
from .tied import Json, Tied, amount, in_window


def _can_state(tied: Tied, owns: list[Json]) -> bool:
    return not (
        tied.data.get("setups")
        or any(limit.keys() != {"of", "max"} for limit in tied.data.get("limits", []))
        or any("max" in link for link in tied.data.get("links", []))
        or any(len(own["windows"]) != 1 or "visits" in own or "together" in own for own in owns)
        or any(own["warmup"] or own["prize"] < 0 or own.get("required") for own in owns)
        or any(held.get("before") or held.get("after") for own in owns for held in own["resources"])
    )


class _Shop:
    def __init__(self, tied: Tied) -> None:
        self.tied, self.model = tied, Model()
        self.idle = self.model.add_renewable(1)
        self.machines: dict[Any, Any] = {None: self.model.add_renewable(len(tied.closed))}
        for name, closed in tied.closed.items():
            breaks = [(max(begin, 0), end) for begin, end in closed if end > 0]
            self.machines[name] = self.model.add_machine(breaks)
        self.budgets = [
            (limit["of"], self.model.add_consumable(tied.bound(limit, "max", None)))
            for limit in tied.data.get("limits", [])
        ]
        self.resources: dict[str, Any] = {}

    def add(self, own: Json) -> Any:
        model, length = self.model, own["duration"] + own["cooldown"]
        starts = {
            "earliest_start": own["release"],
            "latest_start": own["deadline"] - own["duration"],
        }
        task = model.add_task(optional=True, **starts)
        held = [(self._resource(r["name"]), r.get("amount", 1)) for r in own["resources"]]
        if held and own["cooldown"]:  # for which they are not held
            twin = model.add_task(optional=True, **starts)
            model.add_mode(twin, [r for r, _ in held], own["duration"], [n for _, n in held])
            model.add_select_all_or_none([task, twin])
            model.add_start_before_start(task, twin)
            model.add_start_before_start(twin, task)
            held = []
        held += [(budget, amount(own, of)) for of, budget in self.budgets]
        modes = []
        for name in dict.fromkeys(way.machine for way in self.tied.ways(own)):
            taken = [(self.machines[name], 0 if name else 1), *held]
            modes.append(model.add_mode(task, [r for r, _ in taken], length, [n for _, n in taken]))
        flag = model.add_task(model.add_job(weight=own["prize"], due_date=0))
        model.add_mode(flag, self.idle, 1, 0)
        model.add_mode_dependency(model.add_mode(flag, self.idle, 0, 0), modes)
        return task

    def _resource(self, name: str) -> Any:
        if name not in self.resources:
            self.resources[name] = self.model.add_renewable(self.tied.capacity(name))
        return self.resources[name]


def solve(tied: Tied, limit: float) -> Outcome | None:
    owns = {task["id"]: in_window(task, task["windows"][0]) for task in tied.data["tasks"]}
    if not _can_state(tied, list(owns.values())) or not all(
        any(tied.ways(o)) for o in owns.values()
    ):
        return None
    shop = _Shop(tied)
    tasks = {name: shop.add(own) for name, own in owns.items()}
    for name, own in owns.items():
        for other in own.get("needs", []):
            shop.model.add_select_at_least_one([tasks[other]], tasks[name])
    for link in tied.data.get("links", []):
        delay = link.get("min", 0) - owns[link["from"]]["cooldown"]
        shop.model.add_end_before_start(tasks[link["from"]], tasks[link["to"]], delay)
    shop.model.set_objective(weight_tardy_jobs=1)
    result = shop.model.solve(time_limit=limit, display=False, num_workers=8)
    total = sum(own["prize"] for own in owns.values())
    if math.isinf(result.objective):
        return Outcome(None, None, result.runtime)
    lost = round(result.objective), math.ceil(result.lower_bound - 1e-6)
    return Outcome(total - lost[0], total - lost[1], result.runtime)

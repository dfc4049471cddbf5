"""PyVRP on field service, in open time: a task on either side of a break is a group of clients."""

import itertools

import pyvrp
from pyvrp.stop import MaxRuntime

from .instance import Outcome
from .tied import Json
from .varying import Varying

_BARRED = 10**6  # the distance to a client whose skill a vehicle lacks


def suits(instance: Varying) -> bool:
    terms = [{k: v for k, v in m.items() if k != "id"} for m in instance.machines.values()]
    plain = {"id", "index", "duration", "prize", "family", "windows", "uses", "required"}
    return (
        instance.data.get("setup_rule") == "next"
        and {"from", "to", "release", "deadline"} <= terms[0].keys()
        and all(each == terms[0] for each in terms)
        and all(task.keys() <= plain for task in instance.data["tasks"])
        and not any(map(instance.breaks, instance.machines))
        and not {"links", "setup_costs", "makespan_cost"} & instance.data.keys()
        and all(_is_stated(limit, terms[0]) for limit in instance.data.get("limits", []))
    )


def _is_stated(limit: Json, terms: Json) -> bool:
    """It knows loads, and overtime where nothing is closed."""
    plain = limit.get("per") == ["machine"] and limit.keys() - {"penalty"} == {"of", "per", "max"}
    if limit["of"] == "span":
        return plain and "penalty" in limit and not terms.get("closed")
    return plain and "penalty" not in limit and limit["of"] not in ("count", "time")


def solve(instance: Varying, limit: float) -> Outcome:
    model, (machine, terms) = pyvrp.Model(), next(iter(instance.machines.items()))
    closed, cost = sorted(terms.get("closed", [])), instance.data.get("setup_cost", 0)

    limits = {limit["of"]: limit for limit in instance.data.get("limits", [])}
    shift, overtime = limits.pop("span", None), {}
    if shift:
        overtime = {
            "shift_duration": shift["max"],
            "max_overtime": terms["deadline"] - terms["release"],
            "unit_overtime_cost": shift["penalty"],
        }

    def opened(time: int) -> int:
        return int(time - sum(max(min(end, time) - begin, 0) for begin, end in closed))

    places = [(model.add_location(0, 0), terms["from"], set(instance.machines))]
    depot = model.add_depot(places[0][0])
    edges = [terms["release"], *itertools.chain(*closed), terms["deadline"]]
    for task in instance.data["tasks"]:
        owns, required = instance.windows(task), task.get("required", False)
        group = model.add_client_group(required=required) if closed else None
        places.append((model.add_location(0, 0), task["family"], {own["held"][0] for own in owns}))
        for begin, end in zip(edges[::2], edges[1::2], strict=True):
            first, last = max(owns[0]["release"], begin), min(owns[0]["deadline"], end)
            if first + task["duration"] <= last:
                model.add_client(
                    places[-1][0],
                    service_duration=task["duration"],
                    tw_early=opened(first),
                    tw_late=opened(last) - task["duration"],
                    prize=task["prize"],
                    delivery=[task.get("uses", {}).get(of, 0) for of in limits],
                    required=required and not closed,
                    group=group,
                )
    skills = [tuple(m in allowed for _, _, allowed in places) for m in instance.machines]
    for own in dict.fromkeys(skills):
        profile = model.add_profile()
        model.add_vehicle_type(
            skills.count(own),
            start_depot=depot,
            end_depot=depot,
            profile=profile,
            tw_early=opened(terms["release"]),
            tw_late=opened(terms["deadline"]),
            capacity=[limit["max"] for limit in limits.values()],
            fixed_cost=terms.get("cost", 0),
            **overtime,
        )
        for (a, origin, _), (k, (b, target, _)) in itertools.product(places, enumerate(places)):
            if a is not b:
                travel = instance.setup(machine, origin, target if k else terms["to"])
                model.add_edge(a, b, cost * travel if own[k] else _BARRED, travel, profile)
    result = model.solve(MaxRuntime(limit), collect_stats=False, display=False)
    best = result.best
    value = best.prizes() - best.distance() - best.fixed_vehicle_cost() - best.duration_cost()
    return Outcome(value if result.is_feasible() else None, None, result.runtime)

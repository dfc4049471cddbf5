"""didppy: a dynamic program over the last site, the time and the open sites, solved by CABS."""

import math

import didppy as dp

from .instance import Instance, Outcome


def solve(instance: Instance, limit: float) -> Outcome | None:
    """Return None unless the instance is an OPTW: one window each, setups between neighbours."""
    tasks, n = instance.tasks, len(instance.tasks)
    plain = all(len(task.starts) == 1 and not task.required and task.prize >= 0 for task in tasks)
    if not (instance.plain and instance.matrix and plain and instance.neighbours_suffice()):
        return None
    model = dp.Model(maximize=True)
    site = model.add_object_type(n + 1)  # site n is the start
    unseen = model.add_set_var(site, list(range(n)))
    last = model.add_element_var(site, n)
    time = model.add_int_resource_var(min(task.first for task in tasks), less_is_better=True)
    gaps = [[instance.gap(i, j) for j in range(n)] for i in range(n)] + [[0] * n]
    gap = model.add_int_table([[*row, 0] for row in gaps])
    prize = model.add_int_table([*(task.prize for task in tasks), 0])

    for j, task in enumerate(tasks):
        arrival, rest = time + gap[last, j], dp.IntExpr.state_cost()
        here, gone = unseen.contains(j), (unseen, unseen.remove(j))
        effects = [gone, (last, j), (time, dp.max(arrival, task.first))]
        model.add_transition(
            dp.Transition(f"visit {j}", task.prize + rest, [here, arrival <= task.last], effects)
        )
        model.add_transition(
            dp.Transition(f"drop {j}", rest, [here, arrival > task.last], [gone]), forced=True
        )
    model.add_base_case([unseen.is_empty()])

    # Besides the open prizes: a knapsack of the time left, with each site's quickest way in.
    loads = [min(gaps[i][j] for i in range(n) if i != j) if n > 1 else 1 for j in range(n)]
    ratio = model.add_float_table([*(t.prize / w for t, w in zip(tasks, loads, strict=True)), 0.0])
    left = max(task.last for task in tasks) - time + (last == n).if_then_else(max(loads), 0)
    model.add_dual_bound(prize[unseen])
    model.add_dual_bound(
        unseen.is_empty().if_then_else(0, math.floor(left * ratio.max(unseen) + 1e-6))
    )

    found = dp.CABS(model, time_limit=limit, quiet=True).search()
    return Outcome(found.cost, found.cost if found.is_optimal else found.best_bound, found.time)

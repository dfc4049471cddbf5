"""PyVRP on (team) orienteering. It proves nothing, so it has no bound."""

import itertools

import pyvrp
from pyvrp.stop import MaxRuntime

from .instance import Instance, Outcome


def solve(instance: Instance, limit: float) -> Outcome | None:
    """Return None unless the instance is a tour."""
    if not (instance.tour and instance.matrix):
        return None
    model = pyvrp.Model()
    home = model.add_location(0, 0)
    model.add_depot(home)
    model.add_vehicle_type(instance.machines)
    # Travel only breaks ties: a unit of prize outweighs that of all tours. The windows already hold
    # the way from the depot and back.
    weight = instance.machines * max(task.last for task in instance.tasks) + 1
    places = [model.add_location(0, 0) for _ in instance.tasks]
    for place, task in zip(places, instance.tasks, strict=True):
        model.add_client(
            place,
            service_duration=task.duration,
            tw_early=task.first,
            tw_late=task.last,
            prize=task.prize * weight,
            required=False,
        )
        model.add_edge(home, place, 0)
        model.add_edge(place, home, 0)
    for i, j in itertools.permutations(range(len(places)), 2):
        model.add_edge(places[i], places[j], instance.matrix[i][j], instance.matrix[i][j])
    result = model.solve(MaxRuntime(limit), collect_stats=False, display=False)
    prize = result.best.prizes() // weight if result.is_feasible() else None
    return Outcome(prize, None, result.runtime)

from datetime import datetime, timedelta

import pandas as pd
import prizecut
import pytest


def test_rules_beside_a_frame_and_planning_again():
    dusk = datetime(2027, 3, 14, 20)
    tasks = pd.DataFrame(
        {
            "id": [1, 2, 3],
            "group": ["A", "A", "B"],
            "needs": [[], [3], []],
            "machine": [["north", "south"], ["north"], ["south"]],
            "duration": timedelta(hours=2),
            "prize": [8, 9, 0],
            "release": dusk,
            "deadline": dusk + timedelta(hours=8),
        }
    )
    rules = {
        "limits": [{"of": "time", "group": "A", "max": timedelta(hours=3)}],
        "links": [{"from": 3, "to": 2, "min": timedelta(minutes=-30)}],
        "machines": ["north", {"id": "south", "closed": [(dusk, dusk + timedelta(hours=1))]}],
    }
    first = prizecut.solve(tasks, explain=True, **rules)
    assert [run.id for run in first.schedule] == [3, 2]
    assert first.limits == [
        {
            "limit": 0,
            "of": "time",
            "group": "A",
            "total": timedelta(hours=2),
            "max": timedelta(hours=3),
        }
    ]
    assert first.left_out[0].blocked_by == [2] and first.left_out[0].limits
    assert prizecut.verify(tasks, first, **rules) == 9
    assert prizecut.solve(prizecut.read(tasks, **rules)).objective == 9

    tasks["prize"] = [20, 9, 0]
    assert prizecut.solve(tasks, start=first, **rules).changes.dropped == [2, 3]
    assert prizecut.solve(tasks, start=first, keep=2, stay=0.5, **rules).objective == 10
    late = prizecut.solve(tasks, start=first, now=dusk + timedelta(hours=7), **rules)
    assert late.schedule == first.schedule


def test_ties_in_a_dict():
    task = {"duration": 5, "windows": [[0, 20]], "resources": [{"name": "crew", "amount": 2}]}
    tasks = [task | {"id": "a", "visits": {"count": 3, "min_gap": 5}}, task | {"id": "b"}]
    result = prizecut.solve({"tasks": tasks, "machines": 2, "capacities": {"crew": 3}})
    assert [run.part for run in result.schedule if run.id == "a"] == [1, 2]
    with pytest.raises(prizecut.InputError, match="above its capacity of 1"):
        prizecut.solve({"tasks": tasks})

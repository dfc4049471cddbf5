import json
import pickle
import subprocess
import sys
from dataclasses import fields, replace
from datetime import datetime, time, timedelta
from pathlib import Path

import matplotlib
import prizecut
import pytest
from prizecut import Limit, Link, Machine, Model, Resource, Task, Visits, Window

matplotlib.use("agg")
SOLVER = Path(sys.executable).with_name("solver")
DUSK, HOUR = datetime(2027, 3, 14, 20), timedelta(hours=1)


def test_the_objects_have_every_key_of_the_schema(root):
    schema = json.loads((root / "docs/instance.schema.json").read_text())
    parts = schema["$defs"] | {"model": schema, "window": schema["$defs"]["window"]["anyOf"][1]}
    for kind in Model, Task, Window, Machine, Limit, Link, Resource, Visits:
        keys = parts[kind.__name__.lower()]["properties"].keys() - {"meta", "$schema"}
        assert keys <= {field.name.removesuffix("_") for field in fields(kind)}, kind


def test_a_model_is_built_solved_and_changed():
    model = Model(machines=[Machine(1, closed=[(DUSK, DUSK + HOUR)])], capacities={"crew": 2})
    night = [Window(DUSK, DUSK + 5 * HOUR)]
    model.tasks.append(
        Task("flat", night, duration=HOUR, prize=0, resources=[Resource("crew", amount=2)])
    )
    model.tasks.append(
        Task(5, night, duration=HOUR, prize=70, group="A", needs=["flat"], visits=Visits(3))
    )
    model.tasks.append({"id": "dict", "duration": HOUR, "windows": night})
    model.links.append(Link("flat", 5, max=HOUR / 2))
    model.limits.append(Limit("time", group="A", max=2 * HOUR))
    first = prizecut.solve(model)
    assert (first.objective, first.schedule[0].start, first.schedule[0].machine) == (
        141,
        DUSK + HOUR,
        1,
    )
    assert first.to_frame().query("id == 5")[["prize", "part"]].to_numpy().tolist() == [
        [70, 1],
        [70, 2],
    ]
    assert first.limits_frame()[["total", "max"]].to_numpy().tolist() == [[2 * HOUR, 2 * HOUR]]
    model.limits[0].max = 3 * HOUR
    again = prizecut.solve(model, start=first)
    assert again.objective == prizecut.verify(model, again) == 210
    assert ["dict", "dropped"] in again.changes_frame().to_numpy().tolist()


@pytest.mark.filterwarnings("ignore:.*no setup names one")
def test_a_list_of_tasks_takes_rules_as_keywords():
    tasks = [Task(k, duration=2, deadline=4, prize=k, family="ab"[k % 2]) for k in (1, 2, 3)]
    assert prizecut.solve(tasks).objective == 5
    assert prizecut.solve(tasks, limits=[Limit("count", max=1)]).objective == 3
    assert (
        prizecut.solve(tasks, setups={"a": {"b": 1}, "b": {"a": 1}}, setup_rule="next").objective
        == 4
    )


def test_a_slip_in_a_model_is_named():
    with pytest.raises(prizecut.InputError, match=r'^limits\[1\]: .*unknown group "B"'):
        prizecut.solve(
            Model(
                [Task(duration=1, group="A")], limits=[Limit("count", group=g, max=1) for g in "AB"]
            )
        )
    task = Task("a", duration=1)
    task.price = 3
    with pytest.raises(AttributeError, match="no field 'price'"):
        prizecut.solve([task])


FAMILIES = "crew queue imaging downlink campaign recorder airmass desk service lines"


@pytest.mark.parametrize("family", FAMILIES.split())
def test_what_is_read_is_written_back_whole(family):
    made = subprocess.check_output([SOLVER, "generate", "-family", family, "-tasks=12"])
    instance = pickle.loads(pickle.dumps(prizecut.read(json.loads(made))))
    assert prizecut.read(instance).to_dict() == instance.to_dict()


def test_edits_of_what_is_read_count():
    rows = [{"id": k, "duration": 2, "prize": k, "deadline": 5, "machine": "m"} for k in (1, 2, 3)]
    instance = prizecut.read(rows, setups=[[0, 9, 9], [9, 0, 1], [9, 9, 0]])
    assert instance.tasks[0].windows == [Window(0, 5, 2, 1, "m")]
    instance.tasks.reverse()
    assert [run.id for run in prizecut.solve(instance).schedule] == [2, 3]
    instance.tasks[2].prize = 10
    assert prizecut.solve(instance).objective == instance.to_frame()["prize"].max() == 10
    instance.machines.append("n")
    instance.tasks[0] = replace(instance.tasks[0], machine="n")
    instance.tasks[1].windows[0].deadline = 1
    with pytest.warns(prizecut.InputWarning, match="fits none"):
        assert prizecut.solve(instance).objective == 13
    instance.tasks.append(Task(4, duration=1))
    with pytest.raises(ValueError, match=r"tasks\[3\] has no row in the setups"):
        prizecut.solve(instance)


@pytest.mark.filterwarnings("ignore::prizecut.InputWarning")
def test_an_edit_keeps_the_times_past_midnight():
    rows = [
        {"duration": HOUR, "release": time(a), "deadline": time(b)} for a, b in ((23, 1), (1, 2))
    ]
    instance = prizecut.read(rows)
    instance.tasks[0].prize = 2
    assert prizecut.solve(instance).to_dict()["schedule"][1]["start"] == "25:00:00"
    instance.tasks[1].windows[0].release = time(0, 30)
    with pytest.raises(ValueError, match="past midnight"):
        prizecut.solve(instance)


@pytest.mark.parametrize("release", [0, time(8), DUSK, DUSK.astimezone()])
def test_a_gantt_chart_has_a_bar_for_each_run(release):
    length = 5 if release == 0 else HOUR
    tasks = [
        Task(f"${k}_$", duration=length, release=release, machine=f"$^{k % 2}^$") for k in range(3)
    ]
    axes = prizecut.solve(tasks, name="$$").plot()
    axes.figure.canvas.draw()
    assert [len(lane.get_paths()) for lane in axes.collections] == [2, 1]
    assert [label.get_text() for label in axes.get_yticklabels()] == ["$^0^$", "$^1^$"]
    assert sorted(text.get_text() for text in axes.texts) == ["$0_$", "$1_$", "$2_$"]


def test_a_map_has_each_route_from_its_depot(root):
    result = prizecut.solve(
        root / "examples/calls.csv", rules=root / "examples/vans.yaml", speed="40km/h"
    )
    routes = [
        line.get_xydata().tolist() for line in result.plot().lines if line.get_marker() == "o"
    ]
    assert all(route[0] == route[-1] == [0, 0] for route in routes)
    assert sum(len(route) - 2 for route in routes) == len(result.schedule)
    assert result.plot("gantt").collections
    with pytest.raises(ValueError, match="a map needs places"):
        prizecut.solve([Task(duration=1)]).plot("map")

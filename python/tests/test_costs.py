"""Costs, breaks, shifts, flows and slews, through typed objects."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pandas as pd
import prizecut
import pytest
from prizecut import Break, Limit, Machine, Model, Pause, Slew, Task, Window

DAWN, MINUTE = datetime(2027, 3, 15, 8, tzinfo=ZoneInfo("Europe/Vienna")), timedelta(minutes=1)


def at(minutes):
    return DAWN + minutes * MINUTE


def van():
    lunch = Break(at(30), at(90), 30 * MINUTE)
    tasks = [Task(k, [(at(0), at(150))], duration=60 * MINUTE, prize=500, family=k) for k in "ab"]
    return Model(
        tasks,
        machines=[Machine("van", closed=[lunch], cost=100)],
        setup_costs={"a": {"b": 7}, "b": {"a": 9}},
        makespan_cost=1,
        limits=[Limit("span", per="machine", max=120 * MINUTE, penalty=2)],
    )


def satellite():
    def image(name, angle):
        window = Window(at(0), at(45), pointing=[(at(0), angle), (at(45), angle)])
        return Task(name, [window], duration=10 * MINUTE, flows={"charge": 1}, resource="camera")

    battery = Limit("charge", machine="s", stock=True, max=10, drains=[(at(0), at(45), 1)])
    return Model(
        [image("near", 0), image("next", 10), image("far", 90)],
        machines=["s"],
        slew=Slew([(0, MINUTE), (90, 46 * MINUTE)]),
        capacities={"camera": [(at(5), 1), (at(45), 0)]},
        limits=[battery],
    )


def test_each_cost_is_a_term_and_a_break_is_placed():
    result = prizecut.solve(van())
    assert result.breaks == [Pause("van", at(60), at(90))]
    terms = {name: value for name, value in result.terms.items() if value}
    assert terms == {
        "prizes": 1000,
        "penalties": 60,
        "setup_costs": 7,
        "machines": 100,
        "makespan": 150,
    }
    assert result.limits[0]["total"] == 150 * MINUTE
    assert [each.get_label() for each in result.plot().collections].count("break") == 1


def test_a_slew_and_a_shift_keep_a_task_out():
    result = prizecut.solve(satellite(), explain=True)
    assert {run.id for run in result.schedule} == {"near", "next"}
    assert result.schedule[0].start >= at(5) and result.left_out[0].cause == "blocked"


@pytest.mark.parametrize("make", [van, satellite])
def test_what_is_read_is_solved_alike_after_an_edit(make):
    model, instance = make(), prizecut.read(make())
    assert instance.slew == model.slew and instance.capacities == model.capacities
    assert instance.machines == model.machines
    instance.name = "edited"
    result = prizecut.solve(instance)
    assert result.objective == prizecut.solve(model).objective == prizecut.verify(model, result)


def test_the_rules_beside_a_frame():
    tasks = pd.DataFrame({"id": ["a", "b"], "duration": 5, "prize": 20, "same_machine": "pair"})
    result = prizecut.solve(tasks, machines=2, makespan_cost=1)
    assert result.objective == 30 and len({run.machine for run in result.schedule}) == 1


def test_the_causes_and_the_plan_with_a_task_forced_in():
    tasks = [Task("in", [(10, 15)], prize=9, resource="crew", machine="m")]
    tasks += [Task("crewed", [(10, 15)], prize=4, resource="crew", machine="n")]
    tasks += [Task("over", [(0, 5)], machine="m"), Task("shut", [(20, 25)], machine="m")]
    tasks += [Task("stage", [(40, 45)], prize=0, together="o")]
    tasks += [Task("order", [(10, 15)], machine="m", together="o")]
    machines = [Machine("m", closed=[(20, 30)]), "n"]
    result = prizecut.solve(tasks, machines=machines, now=6, explain=True, explain_cost="crewed")
    crewed, over, shut, stage, _ = result.left_out
    assert (crewed.resources, over.cause, shut.cause) == (["crew"], "past", "closed")
    assert (stage.cause, stage.stage_of) == ("stage", "order")
    assert result.forced.loss == (4, 4) and result.forced.cost == 4
    assert {run.id for run in result.forced.schedule} == {"crewed", "stage", "order"}

import pickle
from datetime import UTC, datetime, time, timedelta, timezone
from decimal import Decimal
from zoneinfo import ZoneInfo

import narwhals as nw
import numpy as np
import pandas as pd
import polars as pl
import prizecut
import pyarrow as pa
import pytest
from astropy import units as u
from astropy.table import Column, MaskedColumn, Table
from astropy.time import Time, TimeDelta

pytestmark = pytest.mark.filterwarnings("error")
SIZES = {"large": 2 * u.GB, "small": 400_000 * u.kB}
VIENNA = ZoneInfo("Europe/Vienna")


@pytest.mark.parametrize("zone", [None, "UTC", "Europe/Vienna"])
@pytest.mark.parametrize("unit", ["s", "ns"])
def test_a_frame_comes_back_in_its_own_types(zone, unit):
    opens = pd.Timestamp("2027-03-28 01:45", tz=zone).as_unit(unit)  # Vienna's clocks change at 2
    tasks = pd.DataFrame(
        {
            "Job": np.array([10, 20, 30], dtype="int32"),
            "duration": pd.to_timedelta(["30min", "30min", "45min"]),
            "prize": np.array([0.1, 0.7, 0.6], dtype="float32"),
            "AOS": opens,
            "LOS": opens + pd.Timedelta("1h"),
            "machine": pd.Categorical([7, 7, 7]),
            "required": pd.array([None, True, False], dtype="boolean"),
        }
    )
    result = prizecut.solve(tasks, time_limit=timedelta(seconds=5))
    plan = result.to_frame()
    assert (result.status, result.objective, result.bound) == ("optimal", 0.8, 0.8)
    assert sorted(plan["id"]) == [10, 20] and list(plan["machine"]) == [7, 7]
    assert plan["start"].dtype == tasks["AOS"].dtype
    assert list(plan["end"] - opens) == [pd.Timedelta("30min"), pd.Timedelta("1h")]
    assert prizecut.verify(tasks, result) == prizecut.verify(tasks, plan) == 0.8
    assert pickle.loads(pickle.dumps(result)).to_frame().equals(plan)
    assert prizecut.solve(prizecut.read(tasks), start=result).to_frame().equals(plan)


@pytest.mark.parametrize(
    ("release", "duration", "end"),
    [
        (np.int64(3), Decimal("1.5"), 4.5),
        (datetime(2027, 3, 14, 8), timedelta(hours=1), datetime(2027, 3, 14, 9)),
        (datetime(2027, 3, 14, tzinfo=VIENNA), "1h", datetime(2027, 3, 14, 1, tzinfo=VIENNA)),
        (datetime(2027, 3, 14, 0, 0, 0, 1, UTC), "1s", datetime(2027, 3, 14, 0, 0, 1, 1, UTC)),
        (
            np.datetime64("2027-03-14", "ns"),
            np.timedelta64(9, "m"),
            np.datetime64("2027-03-14T00:09"),
        ),
        (time(8), timedelta(seconds=0.5), time(8, 0, 0, 500000)),
        (timedelta(days=2), timedelta(minutes=10), timedelta(days=2, minutes=10)),
        (pd.Timedelta("1h"), pd.Timedelta("1h"), pd.Timedelta("2h")),
        ("2027-03-14T08:00:00", "1h", "2027-03-14T09:00:00"),
    ],
)
def test_each_kind_of_time_in_each_kind_of_input(release, duration, end):
    row = {"duration": duration, "release": release, "deadline": None}
    nested = {"duration": duration, "prize": np.nan, "windows": [(release, np.inf)]}
    for tasks in [row], {"tasks": [row]}, [nested], {key: [row[key]] for key in row}:
        [run] = prizecut.solve(tasks).schedule
        assert (run.end, type(run.end)) == (end, type(end))
        assert getattr(run.end, "tzinfo", None) == getattr(end, "tzinfo", None)


def test_missing_cells_and_an_index_of_ids():
    tasks = pd.DataFrame(
        {
            "duration": [pd.Timedelta("5min"), pd.NaT],
            "release": [pd.NaT, pd.Timestamp("2027-03-14")],
            "deadline": [pd.NaT, pd.Timestamp("2027-03-14 00:10")],
            "prize": pd.array([pd.NA, 4], dtype="Int64"),
        },
        index=["a", "b"],
    )
    with pytest.raises(prizecut.InputError, match=r"tasks.loc\['a'\]: the prize is empty"):
        prizecut.solve(tasks)
    tasks = tasks.fillna({"prize": 1, "duration": pd.Timedelta("20min")})
    with pytest.warns(prizecut.InputWarning, match=r"tasks.loc\['b'\]: 1 task fits none") as said:
        result = prizecut.solve(tasks)
    assert [run.id for run in result.schedule] == ["a"]
    assert said[0].filename == __file__


def test_an_integer_index_gives_the_ids():
    tasks = pd.DataFrame({"duration": 1, "deadline": [1, 2, 3]}, index=[0, 7, 3])
    assert [run.id for run in prizecut.solve(tasks).schedule] == [0, 7, 3]


def test_verify_accepts_a_plan_across_midnight():
    tasks = pd.DataFrame(
        {"id": ["a", "b"], "duration": timedelta(hours=2), "release": time(22), "deadline": time(2)}
    )
    assert prizecut.verify(tasks, prizecut.solve(tasks).to_frame()) == 2


def test_amounts_are_converted_or_refused():
    tasks = [prizecut.Task(k, duration=1, uses={"data": size}) for k, size in SIZES.items()]
    result = prizecut.solve(tasks, limits=[prizecut.Limit("data", max=500 * u.MB)])
    assert [run.id for run in result.schedule] == ["small"]
    for most in (500, 500 * u.W):
        with pytest.raises(prizecut.InputError, match="data is given in"):
            prizecut.solve(prizecut.Model(tasks, limits=[prizecut.Limit("data", max=most)]))


def test_unnamed_plans_and_long_names_keep_their_calendars_apart():
    def plan(hour, **flags):
        tasks = [{"id": "a", "duration": "1h", "release": datetime(2027, 3, 14, hour)}]
        return prizecut.solve(tasks, **flags).to_dict()["plan"]

    assert plan(8) != plan(9) and plan(8, name="day") == plan(9, name="day")
    assert plan(8, name="x" * 70 + "1") != plan(8, name="x" * 70 + "2")


def test_no_tasks_give_an_empty_frame():
    plan = prizecut.solve(pd.DataFrame(columns=["id", "duration"])).to_frame()
    assert list(plan.columns) == ["id", "start", "end", "window", "prize"] and plan.empty


def test_setups_as_a_matrix_or_as_rows():
    tasks = pd.DataFrame({"id": ["a", "b"], "duration": 1, "deadline": 4})
    matrix = pd.DataFrame([[0, 9], [2, 0]], index=["a", "b"], columns=["a", "b"])
    rows = [{"from": "a", "to": "b", "setup": np.inf}, {"from": "b", "to": "a", "setup": 2}]
    results = [prizecut.solve(tasks, setups=setups) for setups in (matrix, rows)]
    results.append(prizecut.solve({"tasks": tasks, "setups": matrix.to_numpy()}))
    results.append(prizecut.solve({"tasks": tasks, "setups": matrix}))
    results.append(prizecut.solve(tasks, setups=matrix.to_numpy()))
    by_family = {"a": {"b": 9}, "b": {"a": 2}}
    results.append(prizecut.solve(tasks.assign(family=["a", "b"]), setups=by_family))
    for result in results:
        assert [(run.id, run.start) for run in result.schedule] == [("b", 0), ("a", 3)]


def test_read_gives_a_row_for_each_window(root):
    instance = prizecut.read(root / "examples/stations.csv", column={"machine": "station"})
    table = instance.to_frame()
    assert (len(instance.tasks), len(table), len(instance.machines)) == (84, 341, 3)
    assert table["warmup"].eq(timedelta(minutes=5)).all() and str(table["release"].dt.tz) == "UTC"
    assert 'machine="station"' in instance.reading
    assert prizecut.solve(table).objective == prizecut.solve(instance).objective == 3492


def test_explanations_and_overload():
    tasks = [{"id": k, "duration": 4, "deadline": 5, "prize": k} for k in (1, 2)]
    result = prizecut.solve(tasks, explain=True, explain_cost=1)
    assert result.left_out == [prizecut.Omission(1, "blocked", [2])]
    assert result.forced == prizecut.Forced(1, "optimal", 1, 1, [])
    result = prizecut.solve([task | {"required": True} for task in tasks])
    assert (result.status, result.conflict, result.conflict_minimal) == ("infeasible", [1, 2], True)
    assert {result.closest.schedule[0].id, *result.closest.missing} == {1, 2}


def test_a_fixed_zone_keeps_its_offset_whatever_its_name():
    tasks = [{"duration": "5min", "release": "2027-07-14 10:00"}]
    result = prizecut.solve(tasks, timezone=timezone(timedelta(hours=1), "CET"))
    assert result.schedule[0].start == "2027-07-14T10:00:00+01:00"


@pytest.mark.filterwarnings("ignore:leap-second", "ignore:ERFA")
def test_astropy_tables_keep_their_units():
    start = Time(["2027-03-14 10:00"] * 2)
    end = Time(["2027-03-14 11:00:37"] * 2, scale="tai")
    table = Table({"id": ["a", "b"], "release": start, "deadline": end})
    table["duration"] = TimeDelta([0.0125, 0.0125], format="jd")
    table["warmup"] = Column([0.9, 0.9], unit="ks")
    table["prize"] = MaskedColumn([5, 999], mask=[False, True])
    table["x"], table["y"] = Column([0, 3], unit="km"), Column([0, 4000], unit="m")
    with pytest.raises(prizecut.InputError, match="the prize is empty"):
        prizecut.read(table, speed="10km/h")
    table["prize"] = [5, 1]
    read = prizecut.read(table, speed="10km/h").to_dict()
    assert read["setups"][0][1] == "1800s"
    assert read["tasks"][1] == {
        "id": "b",
        "duration": "1080s",
        "prize": 1,
        "warmup": "900s",
        "windows": [["2027-03-14T10:00:00Z", "2027-03-14T11:00:00Z"]],
    }
    result = prizecut.solve(table["id", "duration", "release"][:1])
    assert result.schedule[0].start == datetime(2027, 3, 14, 10)


@pytest.mark.parametrize("make", [pl.DataFrame, pl.LazyFrame, pa.table, pd.DataFrame])
def test_each_library_gets_its_own_frame_with_the_inputs_columns(make):
    dusk, hour = datetime(2027, 3, 14, 20, tzinfo=VIENNA), timedelta(hours=1)
    columns = {
        "id": [7, 7, 8],
        "duration": [hour, hour, hour],
        "prize": [1.0, 2.5, 4.0],
        "release": [dusk, dusk + 24 * hour, dusk],
        "deadline": [dusk + hour, dusk + 25 * hour, dusk + hour],
        "airmass": [1.1, 1.4, None],
    }
    result = prizecut.solve(make(columns))
    plan = result.to_frame(columns="airmass")
    assert type(plan).__module__.split(".")[0] == type(make(columns)).__module__.split(".")[0]
    first, second = nw.from_native(plan).iter_rows(named=True)
    assert (first["id"], first["prize"], first["start"]) == (8, 4, dusk)
    assert (second["id"], second["prize"], second["airmass"]) == (7, 2.5, 1.4)
    assert "airmass" in nw.from_native(result.to_frame(columns=True)).columns
    assert prizecut.verify(make(columns), plan) == 6.5
    with pytest.raises(ValueError, match="no column 'seeing'"):
        result.to_frame(columns=["seeing"])

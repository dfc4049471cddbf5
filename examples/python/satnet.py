"""Plan a week of the Deep Space Network from SatNet's own files, and print its four measures.

    python satnet.py problems.json maintenance.csv W10_2018 [SECONDS]

SatNet is by Goh and others. Its times are Unix seconds, its durations hours, and its setups
minutes. Here all are whole minutes, rounded so as to lose time and never gain it.
"""

import csv
import json
import math
import sys
from collections import Counter
from pathlib import Path
from typing import Any

import prizecut

# Three soft floors for each mission: its share of what it asks, and the fine for a minute short.
FLOORS = [("50%", 4), ("65%", 2), ("80%", 1)]


def task(request: dict[str, Any]) -> dict[str, Any]:
    mission, duration = str(request["subject"]), math.floor(round(request["duration"] * 60, 6))
    windows = [
        {
            "machine": antennas.split("_")[0],
            "with": antennas.split("_")[1:],
            "release": math.ceil(max(view["TRX ON"], request["time_window_start"]) / 60),
            "deadline": min(view["TRX OFF"], request["time_window_end"]) // 60,
        }
        for antennas, views in request["resource_vp_dict"].items()
        for view in views
    ]
    return {
        "id": request["track_id"],
        "group": mission,
        "resource": mission,  # a mission has one track at a time
        "duration": duration,
        "min_duration": min(math.ceil(round(request["duration_min"] * 60, 6)), duration),
        "split": 240 if duration >= 480 else None,
        "rate": 1,
        "warmup": request["setup_time"],
        "cooldown": request["teardown_time"],
        "windows": [w for w in windows if w["release"] < w["deadline"]],
    }


def instance(requests: list[dict[str, Any]], maintenance: Path) -> dict[str, Any]:
    tasks = [task(request) for request in requests]
    held = {name for t in tasks for w in t["windows"] for name in [w["machine"], *w["with"]]}
    closed: dict[str, list[list[int]]] = {name: [] for name in sorted(held)}
    with maintenance.open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            stretch = [
                math.floor(float(row["starttime"]) / 60),
                math.ceil(float(row["endtime"]) / 60),
            ]
            closed.get(row["antenna"], []).append(stretch)
    return {
        "machines": [{"id": name, "closed": stretches} for name, stretches in closed.items()],
        "limits": [{"of": "time", "per": "group", "min": s, "penalty": p} for s, p in FLOORS],
        "tasks": tasks,
    }


def measures(tasks: list[dict[str, Any]], result: prizecut.Result) -> str:
    missions = {t["id"]: t["group"] for t in tasks}
    asked: Counter[str] = Counter()
    given: Counter[str] = Counter()
    for t in tasks:
        asked[t["group"]] += t["duration"]
    for run in result.schedule:
        given[missions[run.id]] += run.end - run.start
    unmet = [1 - given[mission] / minutes for mission, minutes in asked.items()]
    spread = math.sqrt(sum(share**2 for share in unmet) / len(unmet))
    met = len({run.id for run in result.schedule})
    return (
        f"{given.total() / 60:.0f} hours, {met} requests; "
        f"unmet shares: root mean square {spread:.2f}, maximum {max(unmet):.2f}"
    )


if __name__ == "__main__":
    problems, maintenance, week, *seconds = sys.argv[1:]
    plan = instance(json.loads(Path(problems).read_bytes())[week], Path(maintenance))
    result = prizecut.solve(plan, name=week, time_limit=float(*seconds or ["30"]))
    print(measures(plan["tasks"], result))

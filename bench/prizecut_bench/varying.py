"""The peers' own reader for lengths, stocks, values and families, in JSON and in OAS files."""

import json
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from .tied import Json, in_window

_TASK_KEYS = {"min_duration", "split", "rate", "penalty", "family", "flows", "same_machine"}
_KEYS = {"makespan_cost", "setup_costs", "slew"}


@dataclass(frozen=True)
class Varying:
    data: Json  # with whole numbers
    machines: dict[str, Json]  # by id
    scale: int = 1  # of the prizes

    def windows(self, task: Json) -> list[Json]:
        """Return the task as it is in each window, on each machine that it may take."""
        owns = [in_window(task, window) for window in task["windows"]]
        return [
            own | {"held": [machine, *own.get("with", [])]}
            | ({"prize": 0} if "rate" in task and "prize" not in task and own["prize"] == 1 else {})
            for own in owns
            for machine in _listed(own.get("machine") or list(self.machines))
            if machine not in own.get("with", [])
        ]  # fmt: skip

    def closed(self, machine: str) -> list[list[int]]:
        return [each for each in self.machines[machine].get("closed", []) if isinstance(each, list)]

    def breaks(self, machine: str) -> list[Json]:
        return [each for each in self.machines[machine].get("closed", []) if isinstance(each, dict)]

    def cost(self, machine: str, a: Json | str | None, b: Json | str | None) -> int:
        """Return that of a change between neighbours."""
        timed = self.data.get("setup_cost", 0) * self.setup(machine, a, b)
        return int(timed + self.setup(machine, a, b, "setup_costs"))

    def setup(
        self, machine: str, a: Json | str | None, b: Json | str | None, key: str = "setups"
    ) -> int:
        """Return that between two runs, or families."""
        setups: Any = self.machines[machine].get(key, self.data.get(key, {}))
        if isinstance(setups, dict):
            names = [each.get("family") if isinstance(each, dict) else each for each in (a, b)]
            return int(setups.get(names[0], {}).get(names[1], 0))
        if isinstance(a, dict) and isinstance(b, dict) and a["index"] != b["index"]:
            return int(setups[a["index"]][b["index"]])
        return 0


def _listed(names: Any) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _orders(text: str) -> Varying:
    rows = [[Fraction(cell) for cell in line.strip(" ,").split(",")] for line in text.split()]
    scale, orders = 10**6, range(1, len(rows[0]) - 1)
    tasks = [
        {
            "id": str(j),
            "index": j,
            "family": str(j),
            "windows": [[int(rows[0][j]), int(rows[3][j])]],
            "duration": int(rows[1][j]),
            "due": int(rows[2][j]),
            "prize": round(rows[4][j] * scale),
            "penalty": round(rows[5][j] * scale),
        }
        for j in orders
    ]
    setups = {str(i): {str(j): int(rows[6 + i][j]) for j in orders} for i in [0, *orders]}
    data = {"tasks": tasks, "setups": setups, "setup_rule": "next-after-release"}
    return Varying(data, {"1": {"from": "0"}}, scale)


def read(path: Path) -> Varying | None:
    """Return None for a file without such rules."""
    text = path.read_text(encoding="utf-8-sig")
    if text.startswith("0,"):
        return _orders(text)
    data = json.loads(text) if text.lstrip().startswith("{") else {"tasks": []}
    windows = [w for task in data["tasks"] for w in task["windows"] if isinstance(w, dict)]
    if not (
        any(_TASK_KEYS & task.keys() for task in data["tasks"])
        or _KEYS & data.keys()
        or any("with" in w or isinstance(w.get("prize"), list) for w in windows)
        or any(limit.get("stock") for limit in data.get("limits", []))
    ):
        return None
    if any("visits" in task for task in data["tasks"]) or any(
        "every" in limit for limit in data.get("limits", [])
    ):
        raise ValueError(f"{path}: the peers do not mix such rules with visits or periods")
    data["tasks"] = [task | {"index": i} for i, task in enumerate(data["tasks"])]
    listed = data.get("machines", 1)
    listed = [str(k + 1) for k in range(listed)] if isinstance(listed, int) else listed
    entries = [each if isinstance(each, dict) else {"id": each} for each in listed]
    if isinstance(data.get("setups"), dict):
        data.setdefault("setup_rule", "next")
    return Varying(data, {each["id"]: each for each in entries})

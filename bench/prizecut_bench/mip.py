"""HiGHS on a time-indexed program: a binary for each task and each start."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator

import highspy

from .instance import Instance, Outcome

MAX_ENTRIES = 4_000_000


def _rows(instance: Instance, columns: list[dict[int, int]]) -> Iterator[list[int]]:
    """Yield sets of columns of which at most one may be chosen."""
    users: dict[tuple[str, int], list[int]] = defaultdict(list)
    for task, starts in zip(instance.tasks, columns, strict=True):
        for start, column in starts.items():
            for time in range(start, start + task.duration):
                users["", time].append(column)
            if task.resource:
                for time in range(start - task.before, start + task.duration + task.after):
                    users[task.resource, time].append(column)
    yield from users.values()
    for i, j in itertools.permutations(range(len(columns)), 2) if instance.matrix else ():
        for start, column in columns[i].items():
            if clash := [
                c for t in range(instance.gap(i, j)) if (c := columns[j].get(start + t)) is not None
            ]:
                yield [column, *clash]


def solve(instance: Instance, limit: float) -> Outcome | None:
    """Return None for a fleet, and where the program would be too large."""
    if not instance.plain:
        return None
    tasks = instance.tasks
    entries = sum(
        (last - first + 1) * (task.before + task.duration + task.after)
        for task in tasks
        for first, last in task.starts
    )
    # The rows of a matrix are dense, and on many of them HiGHS overruns any limit.
    if entries * (10 * len(tasks) if instance.matrix else 1) > MAX_ENTRIES:
        return None
    highs, index = highspy.Highs(), itertools.count()
    for option, value in {"output_flag": False, "mip_rel_gap": 0.0, "time_limit": limit}.items():
        highs.setOptionValue(option, value)
    columns = [
        {t: next(index) for t in sorted({t for a, b in task.starts for t in range(a, b + 1)})}
        for task in tasks
    ]
    for task, starts in zip(tasks, columns, strict=True):
        for column in starts.values():
            highs.addCol(task.prize, 0, 1, 0, [], [])
            highs.changeColIntegrality(column, highspy.HighsVarType.kInteger)
        highs.addRow(int(task.required), 1, len(starts), list(starts.values()), [1] * len(starts))
    for row in _rows(instance, columns):
        highs.addRow(0, 1, len(row), row, [1] * len(row))
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    highs.run()
    info = highs.getInfo()
    prize, bound = info.objective_function_value, info.mip_dual_bound
    return Outcome(
        round(prize) if math.isfinite(prize) else None,
        math.floor(bound + 1e-4) if math.isfinite(bound) else None,
        highs.getRunTime(),
    )

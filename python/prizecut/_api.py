"""solve, start, verify and read."""

import json
from typing import Any, Unpack

from ._call import Call, judge
from ._flags import ReadFlags, SolveFlags
from ._inputs import write_table
from ._instance import Instance
from ._job import Job, Listener, Search
from ._progress import Observer
from ._result import Result


def solve(
    tasks: Any,
    *,
    name: str = "tasks",
    progress: bool | Observer | None = None,
    on_schedule: Listener | None = None,
    **flags: Unpack[SolveFlags],
) -> Result:
    """Solve a Model, a frame, a dict, a list of tasks or a path.

    The keywords are the command's flags. `name` titles tasks that have none, and keeps their
    calendar apart from others. `progress` turns the bar on or off, or is called with each Progress.
    `on_schedule` is called with each better Result. If it raises, the solve stops, and the
    exception has the best as its `result`. So has Interrupted, which Ctrl-C raises.
    """
    search = Search(tasks, name, flags, progress, on_schedule, follow=on_schedule is not None)
    search.run()
    judge(search.said, search.best())
    return search.outcome()


def start(
    tasks: Any,
    *,
    name: str = "tasks",
    progress: bool | Observer = False,
    on_schedule: Listener | None = None,
    **flags: Unpack[SolveFlags],
) -> Job:
    """Begin what `solve` does, and return without waiting. Later edits of the tasks do not count.

    `progress` and `on_schedule` are called from a thread of the job's own.
    """
    return Job(Search(tasks, name, flags, progress, on_schedule, follow=True))


def verify(tasks: Any, result: Any, **flags: Unpack[ReadFlags]) -> float:
    """Return the prize of a Result, or of a table with id and start.

    An InputError names each rule that the schedule breaks.
    """
    with Call(tasks, "tasks", flags) as call:
        said = call.engine(["verify"], [write_table(result, call.folder / "schedule")]).run()
    judge(said)
    prize: float = json.loads(said.output.split()[-1])
    return prize


def read(tasks: Any, *, name: str = "tasks", **flags: Unpack[ReadFlags]) -> Instance:
    """Return tasks as the engine understands them, in a Model that can be edited and solved."""
    with Call(tasks, name, flags) as call:
        said = call.engine(["read"], []).run()
    judge(said)
    return Instance(said.output, call.input.origin(said.summary, said.reading))

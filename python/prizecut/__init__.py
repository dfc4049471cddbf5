"""Choose and time tasks on one machine or several, with a proof or a tight bound."""

from ._api import read, solve, start, verify
from ._errors import InputError, InputWarning, Interrupted
from ._instance import Instance
from ._job import Job
from ._model import Break, Limit, Link, Machine, Model, Resource, Slew, Task, Visits, Window
from ._progress import Progress
from ._result import Changes, Closest, Forced, Omission, Pause, Placement, Result, Stats

__all__ = [
    "Break",
    "Changes",
    "Closest",
    "Forced",
    "InputError",
    "InputWarning",
    "Instance",
    "Interrupted",
    "Job",
    "Limit",
    "Link",
    "Machine",
    "Model",
    "Omission",
    "Pause",
    "Placement",
    "Progress",
    "Resource",
    "Result",
    "Slew",
    "Stats",
    "Task",
    "Visits",
    "Window",
    "read",
    "solve",
    "start",
    "verify",
]

"""Choose and time tasks on one machine or several, with a proof or a tight bound."""

from ._api import read, solve, verify
from ._errors import InputError, InputWarning, Interrupted
from ._instance import Instance
from ._model import Limit, Link, Machine, Model, Resource, Task, Visits, Window
from ._progress import Progress
from ._result import Changes, Closest, Forced, Omission, Placement, Result, Stats

__all__ = [
    "Changes",
    "Closest",
    "Forced",
    "InputError",
    "InputWarning",
    "Instance",
    "Interrupted",
    "Limit",
    "Link",
    "Machine",
    "Model",
    "Omission",
    "Placement",
    "Progress",
    "Resource",
    "Result",
    "Stats",
    "Task",
    "Visits",
    "Window",
    "read",
    "solve",
    "verify",
]

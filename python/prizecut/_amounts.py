"""Bring astropy's amounts of each limited quantity into one unit."""

import sys
from collections.abc import Mapping
from typing import Any

from ._errors import InputError
from ._values import is_a

BOUNDS = ("min", "max", "initial")


class Amounts:
    """Each quantity gets the unit of its first limit that has one."""

    def __init__(self, limits: list[Any]) -> None:
        self.units: dict[str, Any] = {}
        self.bare: set[str] = set()  # a limit on these is a plain number
        for limit in limits:
            if not isinstance(limit, Mapping) or limit.get("of") in ("time", "count"):
                continue
            name = str(limit.get("of"))
            for bound in (limit.get(key) for key in BOUNDS):
                if _is_quantity(bound):
                    self.units.setdefault(name, bound.unit)  # type: ignore[union-attr]
                elif bound and not isinstance(bound, str):
                    self.bare.add(name)

    def convert(self, value: Any, name: str = "") -> Any:
        """Return a copy of tasks or limits in which those amounts are plain numbers."""
        if "astropy.units" not in sys.modules or not (self.units or self.bare):
            return value
        if isinstance(value, Mapping):
            names = {key: value["of"] for key in BOUNDS if "of" in value}
            return {
                key: self.convert(each, str(names.get(key, key))) for key, each in value.items()
            }
        if isinstance(value, list | tuple):
            return [self.convert(each, name) for each in value]
        name = name.removeprefix("uses.")
        if not _is_quantity(value) or name not in self.bare | self.units.keys():
            return value
        unit = self.units.setdefault(name, value.unit)
        if not value.unit.is_equivalent(unit) or (name in self.bare and value.unit != unit):
            raise InputError(
                f"{name} is given in {unit} and in {value.unit}: "
                "give all its amounts and limits units that convert into each other"
            )
        return float(value.to_value(unit))


def _is_quantity(value: Any) -> bool:
    return is_a(value, "astropy.units", "Quantity") and not getattr(value, "mask", False)

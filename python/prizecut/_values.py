"""Python's, NumPy's and astropy's values as JSON, and frames as rows. None of their libraries is
imported: whoever has such a value has done that."""

import math
import sys
from collections.abc import Iterable, Mapping
from datetime import date, time, timedelta
from decimal import Decimal
from importlib import import_module
from numbers import Integral, Real
from typing import Any

import narwhals.stable.v2 as nw


def is_a(value: Any, library: str, kind: str) -> bool:
    return library in sys.modules and isinstance(value, getattr(sys.modules[library], kind))


def plain(value: Any) -> Any:
    """Return what JSON can hold. A missing value is None, and a length names its unit."""
    if value is None or isinstance(value, str | bool) or type(value) is int:
        return value
    if isinstance(value, list):
        return [plain(each) for each in value]
    if type(value).__name__ in ("NAType", "NaTType", "MaskedConstant"):
        return None
    if is_a(value, "numpy", "generic"):
        return plain(_from_numpy(value))
    if getattr(value, "isscalar", False) and type(value).__module__.startswith("astropy"):
        return _from_astropy(value)
    if isinstance(value, timedelta):
        return _length(value)
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real | Decimal):
        return _number(float(value))
    if isinstance(value, Mapping):
        return {str(key): plain(each) for key, each in value.items()}
    if library_of(value):
        return plain(records(value))
    if is_a(value, "numpy", "ndarray") and value.dtype.kind in "iu":
        return value.tolist()
    if is_a(value, "pyarrow", "Scalar"):
        return plain(value.as_py())
    if isinstance(value, Iterable) and getattr(value, "shape", None) != ():
        return [plain(each) for each in value]
    return str(value)  # the reader judges it


def _length(value: timedelta) -> str:
    """Write one in the largest unit that it is whole in, as its user will have thought of it."""
    for name, unit in [("h", timedelta(hours=1)), ("min", timedelta(minutes=1))]:
        if value and not value % unit:
            return f"{value // unit}{name}"
    return f"{Decimal(value // timedelta(microseconds=1)).scaleb(-6).normalize():f}s"


def _number(value: float) -> float | None:
    if math.isnan(value):
        return None
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def _from_numpy(value: Any) -> Any:
    if value.dtype.kind in "mM":
        return value.astype(f"{value.dtype.kind}8[us]").item()
    return float(str(value)) if value.dtype.kind == "f" else value.item()


def _from_astropy(value: Any) -> Any:
    """Write a Time in UTC, a length in seconds, an angle in degrees, a distance with its unit."""
    if getattr(value, "mask", False):
        return None
    if is_a(value, "astropy.time", "Time"):
        # A change of scale would otherwise look for new leap seconds on the network.
        with import_module("astropy.utils.iers").conf.set_temp("auto_download", False):
            return f"{type(value)(value.utc, precision=3).isot}Z"
    if is_a(value, "astropy.time", "TimeDelta") or value.unit.is_equivalent("s"):
        seconds = float(value.to_value("s"))
        return None if math.isnan(seconds) else plain(timedelta(seconds=seconds))
    if value.unit.is_equivalent("deg"):
        return _number(float(value.to_value("deg")))
    if value.unit.is_equivalent("km"):
        unit, name = ("km", "km") if value.unit == "km" else ("m", "metres")  # m would be minutes
        return f"{float(value.to_value(unit))} {name}"
    if value.unit.is_equivalent("1/h"):
        return f"{float(value.to_value('1/h'))}/h"
    if value.unit.is_equivalent(""):
        return _number(float(value.to_value("")))
    return str(value)  # the reader refuses it, unless its column is not read


def library_of(value: Any) -> str | None:
    """Return the name of the library that a frame is of, or None if the value is no frame."""
    if is_a(value, "astropy.table", "Table"):
        return "astropy"
    if is_a(value, "pandas", "DataFrame"):
        return "pandas"
    frame = nw.from_native(value, pass_through=True)
    return str(frame.implementation) if isinstance(frame, nw.DataFrame | nw.LazyFrame) else None


def records(frame: Any) -> list[dict[str, Any]]:
    """Return the rows of a frame."""
    if library_of(frame) == "astropy":
        return _table_records(frame)
    if library_of(frame) == "pandas":
        return _pandas_records(frame)
    return list(nw.from_native(frame).lazy().collect().iter_rows(named=True))


def _table_records(table: Any) -> list[dict[str, Any]]:
    """Return the rows of astropy's Table, each number with the unit of its column."""
    table = sys.modules["astropy.table"].QTable(table, copy=False)
    return [dict(zip(table.colnames, row, strict=True)) for row in table.iterrows()]


def _pandas_records(frame: Any) -> list[dict[str, Any]]:
    """An index counts as columns if it has a name, or holds text or numbers of its own."""
    index = frame.index
    if any(name is not None and name not in frame.columns for name in index.names):
        frame = frame.reset_index(allow_duplicates=True)
    elif index.name is None and index.inferred_type == "string" and "label" not in frame.columns:
        frame = frame.reset_index(names="label")  # which is the id, unless there is another
    elif index.name is None and index.inferred_type == "integer" and _names_rows(index):
        frame = frame.reset_index(names="frame_index")  # likewise
    headings = [str(heading) for heading in frame.columns]
    if twice := [heading for heading in headings if headings.count(heading) > 1]:
        raise ValueError(f"two columns are named {twice[0]!r}: remove or rename one")
    columns = [column.array for _, column in frame.items()]
    return [dict(zip(headings, row, strict=True)) for row in zip(*columns, strict=True)]


def _names_rows(index: Any) -> bool:
    return bool(index.is_unique) and index.tolist() != list(range(len(index)))

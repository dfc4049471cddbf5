"""Make frames, for those who have a library of them."""

from collections.abc import Iterable, Sequence
from typing import Any

import narwhals.stable.v2 as nw

from ._values import is_a, plain


def frame(
    rows: Iterable[Sequence[Any]],
    columns: list[str],
    optional: list[str],
    sample: Any,
    library: str = "pandas",
) -> Any:
    """Optional columns are left out where they are empty. Times get the dtype of the sample."""
    cells = [list(row) for row in rows]
    if library in ("polars", "pyarrow"):
        data = {name: [row[k] for row in cells] for k, name in enumerate(columns)}
        for name, column in list(data.items()):
            if name in optional and all(cell is None for cell in column):
                del data[name]
            elif len(kinds := {type(cell) for cell in column} - {type(None)}) > 1:
                data[name] = [_alike(cell, kinds) for cell in column]
        return nw.from_dict(data, backend=nw.Implementation.from_string(library)).to_native()  # type: ignore[arg-type]
    import pandas

    table = pandas.DataFrame(cells, columns=columns)
    if is_a(sample, "pandas", "Timestamp") or is_a(sample, "pandas", "Timedelta"):
        wanted = pandas.Series([sample]).dtype
        for name in {"start", "end", "release", "deadline"}.intersection(columns):
            if table.empty:
                table[name] = table[name].astype(wanted)
            elif table[name].dtype.kind in "mM":
                fitted = table[name].dt.as_unit(sample.unit)
                if fitted.eq(table[name]).all():
                    table[name] = fitted
    return table.drop(columns=[name for name in optional if table[name].isna().all()])


def _alike(cell: Any, kinds: set[type]) -> Any:
    """A column of Arrow has one type: floats for mixed numbers, and otherwise text."""
    if cell is None:
        return None
    return float(cell) if kinds <= {int, float} else str(plain(cell))

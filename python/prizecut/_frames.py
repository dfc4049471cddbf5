"""Make DataFrames, for those who have pandas."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from ._values import is_a

if TYPE_CHECKING:
    import pandas


def frame(
    rows: Iterable[Sequence[Any]], columns: list[str], optional: list[str], sample: Any
) -> "pandas.DataFrame":
    """Optional columns are left out where they are empty. Times get the dtype of the sample."""
    import pandas

    table = pandas.DataFrame([list(row) for row in rows], columns=columns)
    if is_a(sample, "pandas", "Timestamp") or is_a(sample, "pandas", "Timedelta"):
        wanted = pandas.Series([sample]).dtype
        for name in {"start", "end", "release", "deadline"}.intersection(columns):
            if table.empty:
                table[name] = table[name].astype(wanted)
            elif (fitted := table[name].dt.as_unit(sample.unit)).eq(table[name]).all():
                table[name] = fitted
    return table.drop(columns=[name for name in optional if table[name].isna().all()])

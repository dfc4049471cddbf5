"""Show how a long solve is going."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

QUIET_SECONDS = 1  # a solve that ends sooner shows no bar


@dataclass(frozen=True)
class Progress:
    seconds: float
    objective: float | None
    bound: float | None


Observer = Callable[[Progress], None]


@contextmanager
def observer(wanted: bool | Observer | None, time_limit: float | None) -> Iterator[Observer]:
    """By default there is a bar on a terminal and in a notebook."""
    if wanted is None:
        wanted = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    if callable(wanted) or not wanted:
        yield wanted or (lambda _: None)
        return
    from tqdm import tqdm

    shape = "{desc} |{bar}| {elapsed}" if time_limit else "{desc} {elapsed}"
    with tqdm(total=time_limit, bar_format=shape, delay=QUIET_SECONDS, leave=False) as bar:

        def show(now: Progress) -> None:
            prize = "no schedule yet" if now.objective is None else f"prize {now.objective}"
            bar.desc = prize if now.bound is None else f"{prize}, bound {now.bound}"
            bar.miniters = 0
            bar.update(min(now.seconds, time_limit or now.seconds) - bar.n)

        yield show

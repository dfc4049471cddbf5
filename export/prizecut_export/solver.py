"""Run the solver command."""

import subprocess
from collections.abc import Sequence


def run(
    solver: str, arguments: Sequence[str], show_progress: bool = False, quiet: bool = False
) -> None:
    errors = None if show_progress else subprocess.PIPE
    output = subprocess.DEVNULL if quiet else None
    done = subprocess.run(
        [solver, *arguments], stdout=output, stderr=errors, text=True, check=False
    )
    if done.returncode != 0:
        raise RuntimeError(
            f"solver {arguments[0]} ended with status {done.returncode} {done.stderr or ''}".strip()
        )

"""Run the solver command."""

import subprocess
from collections.abc import Sequence


def run(solver: str, arguments: Sequence[str], show_progress: bool = False) -> None:
    errors = None if show_progress else subprocess.PIPE
    done = subprocess.run([solver, *arguments], stderr=errors, text=True, check=False)
    if done.returncode != 0:
        raise RuntimeError(
            f"solver {arguments[0]} ended with status {done.returncode} {done.stderr or ''}".strip()
        )

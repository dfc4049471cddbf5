"""Run one solver on one file, in a process of its own."""

import json
import subprocess
import sys
from pathlib import Path

from . import tied, varying
from .instance import Instance, Outcome, read

OURS = "prizecut"
# Each solver, with the peer that it counts for and whether it uses all cores.
SOLVERS = {
    OURS: (OURS, True),
    "cpsat-1": ("CP-SAT", False),
    "cpsat-8": ("CP-SAT", True),
    "circuit-1": ("CP-SAT", False),
    "circuit-8": ("CP-SAT", True),
    "didppy": ("didppy", False),
    "mip": ("HiGHS", False),
    "pyjobshop": ("PyJobShop", True),
    "pyvrp": ("PyVRP", False),
}


def run(solver: str, path: Path, machines: int, limit: float, binary: str) -> Outcome | None:
    """Return None if the solver has no model of the instance."""
    if solver != OURS and not _may_model(solver, path):
        return None  # which is not worth a process
    command = [sys.executable, "-m", __name__, solver, str(limit), str(path), str(machines)]
    if solver == OURS:
        fleet = ["-machines", str(machines)] if machines > 1 else []
        command = [binary, "-json", "-time-limit", str(limit), *fleet, "--", str(path)]
    try:
        done = subprocess.run(
            command, capture_output=True, text=True, timeout=limit + 90, check=False
        )
    except subprocess.TimeoutExpired:
        return Outcome(None, None, limit)
    if done.returncode != 0:
        raise RuntimeError(f"{solver} failed on {path}: {done.stderr.strip().splitlines()[-1:]}")
    answer = json.loads(done.stdout.splitlines()[-1])
    if solver == OURS:
        return Outcome(answer["objective"], answer["bound"], answer["stats"]["seconds"])
    return Outcome(*answer) if answer else None


def _may_model(solver: str, path: Path) -> bool:
    if varying.read(path):
        return solver.startswith(("cpsat", "pyvrp"))
    if tied.read(path):
        return solver.startswith(("cpsat", "pyjobshop"))
    if solver.startswith(("circuit", "didppy", "pyvrp")):
        return bool(read(path).matrix)
    return solver != "pyjobshop"


def _tied_peer(solver: str, limit: float, instance: tied.Tied) -> Outcome | None:
    if solver == "pyjobshop":
        from . import jobshop

        return jobshop.solve(instance, limit)
    from . import cpsat, ties

    return cpsat.solve_model(ties.build(instance), limit, int(solver.removeprefix("cpsat-")))


def _varying_peer(solver: str, limit: float, instance: varying.Varying) -> Outcome | None:
    if solver == "pyvrp":
        from . import field

        return field.solve(instance, limit) if field.suits(instance) else None
    from . import cpsat, totals

    workers = int(solver.removeprefix("cpsat-"))
    prize, bound, seconds = cpsat.solve_model(totals.build(instance), limit, workers)
    if instance.scale > 1:
        prize, bound = (each and each / instance.scale for each in (prize, bound))
    return Outcome(prize, bound, seconds)


def _peer(solver: str, limit: float, instance: Instance) -> Outcome | None:
    # Imported on need: OR-Tools and highspy each bring a HiGHS, and cannot share a process.
    if solver == "mip":
        from . import mip

        return mip.solve(instance, limit)
    if solver == "didppy":
        from . import didp

        return didp.solve(instance, limit)
    if solver == "pyvrp":
        from . import vrp

        return vrp.solve(instance, limit)
    from . import cpsat

    model, workers = solver.split("-")
    return cpsat.solve(instance, limit, int(workers), model == "circuit")


def _main(solver: str, limit: float, path: Path, machines: int) -> Outcome | None:
    if rich := varying.read(path):
        return _varying_peer(solver, limit, rich)
    if instance := tied.read(path):
        return _tied_peer(solver, limit, instance)
    return _peer(solver, limit, read(path, machines))


if __name__ == "__main__":
    print(json.dumps(_main(sys.argv[1], float(sys.argv[2]), Path(sys.argv[3]), int(sys.argv[4]))))

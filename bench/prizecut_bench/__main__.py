"""The command line: `python -m prizecut_bench FOLDER_OR_FILE...`."""

import argparse
import hashlib
import json
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from prizecut_export.files import write_atomically
from tqdm import tqdm

from . import compare
from .instance import Outcome
from .runs import OURS, SOLVERS, run


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m prizecut_bench")
    parser.add_argument("paths", nargs="+", type=Path, help="instances, or folders of them")
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument("--machines", type=int, default=1, help="for files that have none")
    parser.add_argument("--out", type=Path, default=Path("runs/bench"), help="resumes from there")
    parser.add_argument("--peers", nargs="*", choices=list(SOLVERS)[1:], default=list(SOLVERS)[1:])
    parser.add_argument("--solver", default="bin/solver", help="our binary")
    return parser.parse_args()


def _outcome(args: argparse.Namespace, solver: str, path: Path) -> Outcome | None:
    digest = hashlib.sha256(path.read_bytes()).hexdigest()[:8]
    fleet = f".{args.machines}m" if args.machines > 1 else ""
    stored = args.out / "cache" / f"{path.stem}.{digest}{fleet}.{solver}.{args.time_limit:g}s.json"
    if not stored.exists():
        outcome = run(solver, path, args.machines, args.time_limit, args.solver)
        write_atomically(stored, json.dumps(outcome).encode())
    answer = json.loads(stored.read_text())
    return Outcome(*answer) if answer else None


def _measure(args: argparse.Namespace) -> compare.Results:
    files = [
        file
        for path in args.paths
        for file in (
            sorted([*path.glob("*.json"), *path.glob("*.txt")]) if path.is_dir() else [path]
        )
    ]
    results: compare.Results = {file.stem: {} for file in files}
    if not files or len(results) < len(files):
        raise ValueError("give at least one instance, and no two of one name")
    # A solver that uses all cores runs alone. The others get a core each.
    for alone in (True, False):
        jobs = [(s, f) for s in [OURS, *args.peers] if SOLVERS[s][1] == alone for f in files]
        with ThreadPoolExecutor(1 if alone else os.cpu_count()) as pool:
            outcomes = pool.map(lambda job: _outcome(args, *job), jobs)
            for (solver, file), outcome in zip(tqdm(jobs, disable=None), outcomes, strict=True):
                if outcome:
                    results[file.stem][solver] = outcome
    return results


def main() -> None:
    args = _arguments()
    try:
        results = _measure(args)
        table = compare.table(results, args.time_limit)
        write_atomically(args.out / "results.json", json.dumps(results, indent=1).encode())
        write_atomically(args.out / "summary.md", table.encode())
        write_atomically(args.out / "proved.png", compare.picture(results, args.time_limit))
    except (OSError, RuntimeError, ValueError) as error:
        sys.exit(f"error: {error}")
    print(table)
    if found := compare.contradictions(results):
        sys.exit("\n".join(["error: the solvers disagree", *found]))


if __name__ == "__main__":
    main()

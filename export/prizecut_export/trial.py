"""Time a new model beside the built-in ways, and say whether to use it."""

import csv
import glob
import json
import shlex
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from . import solver
from .files import write_atomically

TIME_LIMIT = 5  # seconds
CLEAR_GAIN = 0.95  # a smaller one is within the noise of some dozen runs


def run(
    binary: str, model: Path, files: list[Path], search: str, flags: Sequence[str]
) -> dict[str, Any]:
    """Return each way's proofs, and the geometric mean of its times."""
    folder = model.with_suffix(".work").absolute() / "trial"
    variants = [
        {"name": "hooker", "search": search, "strengthen": "hooker"},
        {"name": "general", "search": search, "model": "general"},
        {"name": "new", "search": search, "model": str(model.absolute())},
        {"name": "auto", "method": "auto"},
    ]
    sets = [{"name": "kept back", "instances": [glob.escape(str(f.absolute())) for f in files]}]
    config = {"out": ".", "time-limit": TIME_LIMIT, "sets": sets, "variants": variants}
    write_atomically(folder / "trial.yaml", json.dumps(config, ensure_ascii=False).encode())
    arguments = ["experiment", "-config", str(folder / "trial.yaml"), *flags]
    solver.run(binary, arguments, show_progress=True, quiet=True)
    rows = defaultdict(list)
    with (folder / "rows.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            rows[row["variant"]].append(row)
    ways = {
        name: {
            "proved": sum(row["status"] in ("optimal", "infeasible") for row in own),
            "seconds": round(geometric_mean(float(row["seconds"]) for row in own), 6),
        }
        for name, own in rows.items()
    }
    return {"instances": len(files), "search": search, "ways": ways}


def verdict(trial: dict[str, Any], model: Path) -> str:
    ways = trial["ways"]
    lines = [f"On the {trial['instances']} instances kept back, on one thread for {TIME_LIMIT} s:"]
    for name, way in ways.items():
        title = model.name if name == "new" else name
        lines.append(f"  {title:16} proves {way['proved']:3}, in {1000 * way['seconds']:9.1f} ms")
    new, rival = ways["new"], min(("hooker", "general"), key=lambda name: ways[name]["seconds"])
    ratios = (f"{new['seconds'] / ways[n]['seconds']:.0%} of {n}'s" for n in ("general", "hooker"))
    lines.append(f"Its time is {' and '.join(ratios)}.")
    if (
        new["seconds"] < CLEAR_GAIN * ways[rival]["seconds"]
        and new["proved"] >= ways[rival]["proved"]
    ):
        method = "-search loop" if trial["search"] == "loop" else "-method benders"
        lines.append(
            f"Under Benders, use it: solver {method} -model {shlex.quote(str(model))} FILE"
        )
    else:
        lines.append(f"Do not use it: it is not clearly better than {rival}.")
    if ways["auto"]["seconds"] < new["seconds"]:
        lines.append("The default method, auto, is faster here than Benders with this model.")
    return "\n".join(lines)

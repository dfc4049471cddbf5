"""Check that all solvers agree, and sum up their results."""

import io
import re
from collections import defaultdict
from statistics import geometric_mean

from matplotlib.figure import Figure

from .instance import Outcome
from .runs import OURS, SOLVERS

Results = dict[str, dict[str, Outcome]]  # by instance and solver

PEERS = ["CP-SAT", "didppy", "HiGHS", "PyJobShop"]


def contradictions(results: Results) -> list[str]:
    return [
        f"{name}: {finder} found {found.prize}, above {bounder}'s bound of {bounded.bound}"
        for name, outcomes in results.items()
        for finder, found in outcomes.items()
        for bounder, bounded in outcomes.items()
        if found.prize is not None and bounded.bound is not None and found.prize > bounded.bound
    ]


def losses(results: Results) -> list[str]:
    """List each higher prize, lower bound and quicker proof of a peer."""
    found = []
    for name, outcomes in results.items():
        prize, bound, seconds = outcomes[OURS]
        for solver, peer in outcomes.items():
            if peer.prize is not None and (prize is None or peer.prize > prize):
                found.append(f"{name}: {solver} has the prize {peer.prize} against {prize}")
            elif peer.bound is not None and bound is not None and peer.bound < bound:
                found.append(f"{name}: {solver} has the bound {peer.bound} against {bound}")
            elif peer.prize is not None and peer.prize == peer.bound and peer.seconds < seconds:
                found.append(f"{name}: {solver} takes {peer.seconds:.3f} s against {seconds:.3f}")
    return found


def times(results: Results, peer: str, limit: float) -> dict[str, float]:
    """Return a peer's best time to a proof on each instance that it ran, or else the limit."""
    best: dict[str, float] = {}
    for name, outcomes in results.items():
        for solver, (prize, bound, seconds) in outcomes.items():
            if SOLVERS[solver][0] == peer:
                proved = prize is not None and prize == bound
                best[name] = min(best.get(name, limit), seconds if proved else limit)
    return best


def group_of(name: str) -> tuple[str, int]:
    if generated := re.fullmatch(r"([a-z]+)-(\d+)-\d+", name):
        return generated[1], int(generated[2])
    if orders := re.match(r"(\d+)orders", name):
        return "orders accepted", int(orders[1])
    if re.fullmatch(r"(c|r|rc)\d\d\d", name):
        return "Solomon", 0
    return "Cordeau" if re.fullmatch(r"pr\d\d", name) else "other", 0


def table(results: Results, limit: float) -> str:
    groups = defaultdict(list)
    for name in results:
        groups[group_of(name)].append(name)
    ours, theirs = times(results, OURS, limit), [times(results, peer, limit) for peer in PEERS]
    lines = [
        f"| Instances | Proved | Time (ms) | {' | '.join(PEERS)} |",
        "|---" * (3 + len(PEERS)) + "|",
    ]
    for (family, tasks), names in sorted(groups.items()):
        proved = sum(ours[name] < limit for name in names)
        mean = 1000 * geometric_mean(ours[name] for name in names)
        cells = [f"{family} {tasks or ''}".strip(), f"{proved} of {len(names)}", f"{mean:.2f}"]
        for peer in theirs:
            if ran := [name for name in names if name in peer]:
                ratio = geometric_mean(max(peer[name], 1e-6) / ours[name] for name in ran)
                cells.append(f"{sum(peer[n] < limit for n in ran)} of {len(ran)}, {ratio:.1f}x")
            else:
                cells.append("")
        lines.append(f"| {' | '.join(cells)} |")
    lines += ["", "A peer's cell has its proofs, and its time over ours.", "", "A peer wins:", ""]
    lines += [f"- {loss}" for loss in losses(results)] + ["", "Left open by us:", ""]
    for name, outcomes in results.items():
        if ours[name] >= limit:
            found = ", ".join(f"{s} {o.prize} to {o.bound}" for s, o in outcomes.items())
            lines.append(f"- {name}: {found}")
    return "\n".join(lines) + "\n"


def picture(results: Results, limit: float) -> bytes:
    figure = Figure(figsize=(7, 3.8), layout="constrained")
    axes = figure.subplots()
    for peer in [OURS, *PEERS]:
        if ran := times(results, peer, limit):
            proofs = sorted(seconds for seconds in ran.values() if seconds < limit)
            counts = [0, *range(1, len(proofs) + 1), len(proofs)]
            label = f"{peer}: {len(proofs)} of {len(ran)}"
            axes.step([1e-5, *proofs, limit], counts, where="post", label=label)
    axes.set(xscale="log", xlabel="time (s)", ylabel="instances proved", xlim=(1e-5, limit))
    axes.legend()
    axes.grid(alpha=0.3)
    image = io.BytesIO()
    figure.savefig(image, format="png", metadata={"Software": None})
    return image.getvalue()

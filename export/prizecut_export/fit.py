"""From a folder of the user's own instances to a model file."""

import hashlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from . import onnx_file, solver, trial
from .card import make_model, write_card
from .settings import Settings

SUFFIXES = {".json", ".yaml", ".yml", ".csv", ".tsv", ".ecsv", ".xlsx", ".txt"}
FEWEST = 10
GENERAL = Path(__file__).parents[2] / "models" / "general.onnx"


def split(folder: Path, flags: Sequence[str] = ()) -> dict[str, list[Path]]:
    """Keep a tenth of the files for validation and a tenth for the test, whatever their order."""
    named = {Path(flag.rpartition("=")[2]).resolve() for flag in flags}  # such as the rules
    files = [
        p for p in folder.iterdir() if p.suffix.lower() in SUFFIXES and p.resolve() not in named
    ]
    if len(files) < FEWEST:
        raise ValueError(f"{folder} holds {len(files)} instance files; training needs {FEWEST}")
    files.sort(key=lambda path: hashlib.sha256(bytes(Path(path.name))).digest())
    tenth = len(files) // 10
    return {
        "validation": files[:tenth],
        "test": files[tenth : 2 * tenth],
        "train": files[2 * tenth :],
    }


def fit(
    folder: Path,
    model: Path,
    binary: str,
    paper: bool = False,
    flags: Sequence[str] = (),
    **training: Any,
) -> dict[str, Any]:
    """Collect, train and try out a model, resumably, in a folder beside it. Return the card.

    It learns cores, unless it is of the paper's kind or starts from such a model.
    `flags` say how the solver is to read the files.
    """
    work, parts = model.with_suffix(".work"), split(folder, flags)
    if start := training.get("start") or (None if paper else GENERAL):
        cores, hidden = onnx_file.kind_of(start)
        paper = paper or not cores
        training = {"hidden": hidden} | training | {"start": start}
    if not paper:  # a few hundred instances are soon learnt by heart
        training = {"cores": True, "learning_rate": 5e-4, "patience": 15} | training
    settings = Settings(
        [work / "train"], [work / "validation"], [work / "test"], model, work / "checkpoint.pt",
        **training,
    )  # fmt: skip
    for name, files in parts.items():
        arguments = ["collect", "-out", str(work / name), "-shard-size", "5", *flags]
        arguments += ["-time-limit", "10s"] if paper else ["-time-limit", "2s", "-cores", "100"]
        if name == "train":
            arguments += ["-mirror", "-rollouts", "4" if paper else "1"]
        solver.run(binary, [*arguments, "--", *map(str, files)], show_progress=True)
    command = f"make model FROM={folder.name} OUT={model.name}" + " KIND=paper" * paper
    card = make_model(settings, command)
    kept_back = parts["validation"] + parts["test"]
    card["trial"] = trial.run(binary, model, kept_back, "loop" if paper else "tree", flags)
    write_card(model, card)
    return card

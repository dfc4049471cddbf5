"""From a folder of the user's own instances to a model file."""

import hashlib
from pathlib import Path
from typing import Any

from . import solver
from .card import make_model
from .settings import Settings

SUFFIXES = {".json", ".yaml", ".yml", ".csv", ".tsv", ".xlsx", ".txt"}
FEWEST = 10


def split(folder: Path) -> dict[str, list[Path]]:
    """Keep a tenth of the files for validation and a tenth for the test, whatever their order."""
    files = [path for path in folder.iterdir() if path.suffix.lower() in SUFFIXES]
    if len(files) < FEWEST:
        raise ValueError(f"{folder} holds {len(files)} instance files; training needs {FEWEST}")
    files.sort(key=lambda path: hashlib.sha256(bytes(Path(path.name))).digest())
    tenth = len(files) // 10
    return {
        "validation": files[:tenth],
        "test": files[tenth : 2 * tenth],
        "train": files[2 * tenth :],
    }


def fit(folder: Path, model: Path, binary: str, **training: Any) -> dict[str, Any]:
    """Collect and train, resumably, in a folder beside the model. Return the card."""
    work = model.with_suffix(".work")
    settings = Settings(
        [work / "train"], [work / "validation"], [work / "test"], model, work / "checkpoint.pt",
        **training,
    )  # fmt: skip
    for name, files in split(folder).items():
        arguments = ["collect", "-out", str(work / name), "-shard-size", "5", "-time-limit", "10s"]
        if name == "train":
            arguments += ["-mirror", "-rollouts", "4"]
        solver.run(binary, [*arguments, "--", *map(str, files)], show_progress=True)
    return make_model(settings, f"make model FROM={folder.name} OUT={model.name}")

"""Train, test and export one model, and write its card."""

import json
import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

from . import onnx_file
from .files import write_atomically
from .metrics import evaluate
from .samples import Samples, feature_version
from .settings import Settings
from .train import Trainer, checkpoint_features


def make_model(settings: Settings, command: str) -> dict[str, Any]:
    """Return the card, which is written beside the model as JSON."""
    folders = settings.train + settings.validation + settings.test
    features = min(feature_version(folders), checkpoint_features(settings.checkpoint))
    train = Samples(settings.train, settings.focus, features)
    validation = Samples(settings.validation, features=features, needed=False)
    test = Samples(settings.test, features=features, needed=False)
    trainer = Trainer(settings, train)
    trainer.run(validation)
    card = {
        "command": command,
        "start": settings.start.stem if settings.start else None,
        "feature_version": features,
        "data": {
            "train": _describe(settings.train, train),
            "validation": _describe(settings.validation, validation),
            "test": _describe(settings.test, test),
        },
        "settings": {
            key: value
            for key, value in asdict(settings).items()
            if not isinstance(value, list | os.PathLike | None)
        },
        "budget": {
            "epochs": round(trainer.progress.samples / len(train), 1),
            "samples_seen": trainer.progress.samples,
            "core_minutes": round(trainer.progress.core_seconds / 60, 1),
        },
        "test": evaluate(trainer.model, test, settings.device),
    }
    onnx_file.export(trainer.network, settings.model, settings.cores)
    write_card(settings.model, card)
    return card


def write_card(model: Path, card: dict[str, Any]) -> None:
    write_atomically(model.with_suffix(".json"), (json.dumps(card, indent=2) + "\n").encode())


def _describe(folders: list[Path], samples: Samples) -> dict[str, Any]:
    notes = [note for folder in folders for note in sorted(folder.rglob("settings.txt"))]
    return {
        "collected_with": [note.read_text() for note in notes],
        "instances": samples.instances,
        "samples": len(samples),
    }

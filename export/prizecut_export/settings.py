"""The settings of one training run, and their YAML file."""

import difflib
import os
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import yaml


@dataclass(frozen=True)
class Settings:
    train: list[Path]  # folders of shards
    validation: list[Path]
    test: list[Path]
    model: Path  # the ONNX file to write; its card goes beside it
    checkpoint: Path
    start: Path | None = None  # an ONNX model to start from
    minutes: float | None = None  # the budget, as one of these two
    epochs: int | None = None
    patience: int | None = None  # end with the best epoch, once so many more have not beaten it
    learning_rate: float = 1e-3
    decay: bool = True  # warm up, fall to zero, and end with batch norm frozen
    dropout: float = 0.0
    hidden: int = 512  # the width of the feed-forward steps, as in any model to start from
    cores: bool = False  # the samples are from `collect -cores`
    focus: int = 1  # train on only some of the cuts with fewer slots than this
    batch: int = 64
    seed: int = 1
    device: str = "cpu"
    threads: int = 1
    bfloat16: bool = False
    compile: bool = False

    def __post_init__(self) -> None:
        if (self.minutes is None) == (self.epochs is None):
            raise ValueError("give the budget as either minutes or epochs")
        positive = "minutes epochs patience learning_rate hidden focus batch threads"
        for name in positive.split():
            value = getattr(self, name)
            if value is not None and not (isinstance(value, int | float) and value > 0):
                raise ValueError(f"{name} must be a number above zero, not {value!r}")


def load(path: Path, **overrides: Any) -> Settings:
    """Read a YAML file, whose paths are relative to it."""
    known = [field.name.replace("_", "-") for field in fields(Settings)]
    values: dict[str, Any] = {}

    def resolve(value: str) -> Path:
        return Path(os.path.normpath(path.parent / value))

    try:
        for key, value in dict(yaml.safe_load(path.read_bytes())).items():
            if key not in known:
                nearest = difflib.get_close_matches(str(key), known, 1, 0)[0]
                raise ValueError(f"unknown key {key!r}: did you mean {nearest!r}?")
            if key in ("train", "validation", "test"):
                values[key] = [resolve(v) for v in ([value] if isinstance(value, str) else value)]
            elif key in ("model", "checkpoint", "start"):
                values[key] = resolve(value)
            else:
                values[key.replace("-", "_")] = value
        return Settings(**values | {k: v for k, v in overrides.items() if v is not None})
    except (yaml.YAMLError, TypeError, ValueError) as error:
        raise ValueError(f"{path}: {error}") from error

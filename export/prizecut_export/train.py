"""Train to a budget, with a checkpoint from which a killed run goes on."""

import copy
import io
import math
import pickle
import time
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import torch
from torch import nn
from tqdm import tqdm

from . import onnx_file
from .dense import Dense
from .files import write_atomically
from .metrics import evaluate, loss
from .network import SHAPES, Network
from .samples import Samples
from .settings import Settings

CHECKPOINT_VERSION = 1
SAVE_SECONDS = 60
WARM_UP = 0.02  # of the budget
# A batch has one node count, so its statistics differ from the running ones that the solver
# uses. From this point of the budget on, training uses those too.
FREEZE = 0.8


@dataclass
class Progress:
    epoch: int = 0
    batch: int = 0  # within the epoch
    samples: int = 0
    seconds: float = 0.0
    core_seconds: float = 0.0


def checkpoint_features(path: Path) -> int:
    """Return the feature version of a checkpoint, or the latest if there is none to go on from."""
    with suppress(OSError, EOFError, KeyError, RuntimeError, pickle.UnpicklingError):
        count = len(torch.load(path, map_location="cpu")["network"]["normalise_nodes.mean"])
        return min((v for v, shape in SHAPES.items() if shape[0] == count), default=max(SHAPES))
    return max(SHAPES)


class Trainer:
    def __init__(self, settings: Settings, samples: Samples) -> None:
        torch.set_num_threads(settings.threads)
        torch.manual_seed(settings.seed)
        self.settings, self.samples, self.progress = settings, samples, Progress()
        self.best: dict[str, Any] = {}  # with patience: the best epoch, its loss and its weights
        self.network = Network(settings.dropout, settings.hidden, samples.features)
        if not settings.checkpoint.exists():
            self._begin()
        self.model = Dense(self.network, settings.bfloat16).to(settings.device)
        self.optimiser = torch.optim.Adam(self.network.parameters(), fused=True)
        if settings.checkpoint.exists():
            self._resume()

    def _begin(self) -> None:
        batches = [group.batch(picks) for group, picks in self.samples.plan(64, 0)[:100]]
        self.network.normalise_nodes.fit(torch.cat([b.nodes.flatten(0, 1) for b in batches]))
        self.network.normalise_arcs.fit(torch.cat([b.arcs.flatten(0, 2) for b in batches]))
        if self.settings.start:
            onnx_file.load_weights(self.network, self.settings.start)

    def _resume(self) -> None:
        path = self.settings.checkpoint
        try:
            state = torch.load(path, map_location="cpu")
            if state["version"] != CHECKPOINT_VERSION:
                raise ValueError(f"its version is {state['version']}, not {CHECKPOINT_VERSION}")
            self.network.load_state_dict(state["network"])
            self.optimiser.load_state_dict(state["optimiser"])
            torch.set_rng_state(state["random"])
            self.progress, self.best = Progress(**state["progress"]), state.get("best", {})
        except (EOFError, KeyError, RuntimeError, ValueError, pickle.UnpicklingError) as error:
            raise ValueError(f"{path}: unusable checkpoint: {error}; move it away") from error

    def _save(self) -> None:
        state: dict[str, Any] = {
            "version": CHECKPOINT_VERSION,
            "network": self.network.state_dict(),
            "optimiser": self.optimiser.state_dict(),
            "random": torch.get_rng_state(),
            "progress": asdict(self.progress),
            "best": self.best,
        }
        buffer = io.BytesIO()
        torch.save(state, buffer)
        write_atomically(self.settings.checkpoint, buffer.getvalue())

    def spent(self) -> float:
        """Return the part of the budget that is used."""
        if self.settings.minutes:
            return self.progress.seconds / 60 / self.settings.minutes
        return self.progress.samples / len(self.samples) / (self.settings.epochs or 1)

    def _schedule(self) -> None:
        rate, spent = self.settings.learning_rate, self.spent()
        self.model.train()
        if self.settings.decay:
            rate *= min(0.05 + spent / WARM_UP, 1, (1 - spent) / 0.7)
            for module in self.model.modules():
                if isinstance(module, nn.BatchNorm1d):
                    module.train(spent < FREEZE)
        self.optimiser.param_groups[0]["lr"] = rate

    def _validate(self, validation: Samples) -> dict[str, float]:
        figures = evaluate(self.model, validation, self.settings.device)
        if self.settings.patience and figures and figures["loss"] < self.best.get("loss", math.inf):
            weights = copy.deepcopy(self.network.state_dict())
            self.best = {"epoch": self.progress.epoch, "loss": figures["loss"], "weights": weights}
        return figures

    def _stalled(self) -> bool:
        patience = self.settings.patience
        return bool(patience and self.best and self.progress.epoch - self.best["epoch"] >= patience)

    def run(self, validation: Samples) -> None:
        settings, progress = self.settings, self.progress
        forward = torch.compile(self.model, dynamic=True) if settings.compile else self.model
        bar = tqdm(desc="training", total=100, unit="%", disable=None)
        if settings.patience and progress.samples == 0:
            self._validate(validation)  # the start may be the best
        while self.spent() < 1 and not self._stalled():
            saved = progress.seconds
            plan = self.samples.plan(settings.batch, settings.seed + progress.epoch)
            for group, picks in plan[progress.batch :]:
                began, core_began = time.monotonic(), time.process_time()
                self._schedule()
                batch = group.batch(picks, settings.device)
                # A stray small batch is not worth a compilation of its own.
                step = forward if len(picks) == settings.batch else self.model
                self.optimiser.zero_grad()
                (
                    loss(step(batch.nodes, batch.arcs), batch) * len(picks) / settings.batch
                ).backward()
                nn.utils.clip_grad_norm_(self.network.parameters(), 1.0, foreach=True)
                self.optimiser.step()
                progress.batch += 1
                progress.samples += len(picks)
                progress.seconds += time.monotonic() - began
                progress.core_seconds += time.process_time() - core_began
                bar.update(min(int(100 * self.spent()), 100) - bar.n)
                if self.spent() >= 1:
                    break
                if progress.seconds - saved > SAVE_SECONDS:
                    saved = progress.seconds
                    self._save()
            progress.epoch, progress.batch = progress.epoch + 1, 0
            figures = self._validate(validation)
            self._save()
            bar.write(f"epoch {progress.epoch}, {progress.samples} samples seen: {figures}")
        bar.close()
        if settings.patience and self.best:
            self.network.load_state_dict(self.best["weights"])

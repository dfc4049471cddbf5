"""The paper's loss, and the figures of its Table 2."""

import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits

from .dense import Dense
from .samples import Batch, Samples


def loss(logits: Tensor, batch: Batch) -> Tensor:
    """Equations (11)-(13): cross-entropy over each sample's open nodes, of p and τ alike."""
    each = binary_cross_entropy_with_logits(logits, batch.labels, reduction="none").mean(2)
    return ((each * batch.open).sum(1) / batch.open.sum(1)).mean()


@torch.no_grad()
def evaluate(model: Dense, samples: Samples, device: str = "cpu") -> dict[str, float]:
    """Return the loss, and precision and recall in percent at a threshold of 0.5."""
    if len(samples) == 0:
        return {}
    model.eval()
    total = 0.0
    hits, claimed, wanted = torch.zeros(3, 2, device=device)
    for batch in samples.batches(256, device):
        logits = model(batch.nodes, batch.arcs)
        total += loss(logits, batch).item() * len(logits)
        claims = (logits >= 0) * batch.open[..., None]
        hits += (claims * batch.labels).sum((0, 1))
        claimed += claims.sum((0, 1))
        wanted += batch.labels.sum((0, 1))
    figures = {"loss": round(total / len(samples), 4)}
    for i, name in enumerate(("p", "tau")):
        figures[f"{name}_recall"] = round(100 * (hits[i] / wanted[i].clamp(min=1)).item(), 1)
        figures[f"{name}_precision"] = round(100 * (hits[i] / claimed[i].clamp(min=1)).item(), 1)
    return figures

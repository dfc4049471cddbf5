"""Read the shards that `solver collect` writes, and batch their samples by node count."""

import gzip
import json
import struct
import zlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from tqdm import tqdm

from .network import ARC_FEATURES, FEATURE_VERSION, NODE_FEATURES

SELECTED, MEMBER, STOP = 1, 2, 4
HEADER = {
    "format": "prizecut-samples",
    "version": 1,
    "feature_version": FEATURE_VERSION,
    "node_features": NODE_FEATURES,
    "arc_features": ARC_FEATURES,
}


class Graph(NamedTuple):
    instance: int
    nodes: np.ndarray
    arcs: np.ndarray
    marks: np.ndarray  # [sample, node]


class Batch(NamedTuple):
    nodes: Tensor
    arcs: Tensor
    labels: Tensor  # [sample, node, 2]: p and τ
    open: Tensor  # [sample, node]: not selected yet


def read_shard(path: Path) -> tuple[int, list[Graph]]:
    """Return a shard's count of instances, and its graphs."""
    try:
        line, _, data = gzip.decompress(path.read_bytes()).partition(b"\n")
        header = json.loads(line)
        for key, expected in HEADER.items():
            if header.get(key) != expected:
                raise ValueError(f"its {key} is {header.get(key)!r}, not {expected!r}")
        graphs, at = [], 0
        while at < len(data):
            instance, size, samples = struct.unpack_from("<3I", data, at)
            at += 12
            arrays = []
            for kind, shape in (
                ("<f4", (size, NODE_FEATURES)),
                ("<f4", (size, size, ARC_FEATURES)),
                ("u1", (samples, size)),
            ):
                arrays.append(np.ndarray(shape, kind, data, at))
                at += arrays[-1].nbytes
            graphs.append(Graph(instance, *arrays))
    except (OSError, EOFError, TypeError, ValueError, struct.error, zlib.error) as error:
        raise ValueError(f"{path}: unusable shard: {error}; remove it and collect again") from error
    return header["instances"], graphs


def focused(graphs: Sequence[Graph], focus: int, random: np.random.Generator) -> Iterator[Graph]:
    """Thin out the graphs whose cuts have fewer than `focus` slots, the smallest most of all."""
    for graph in graphs:
        slots = 1 + int((graph.marks & SELECTED).sum(1).max())
        if random.random() < (slots / focus) ** 3:
            # Copies, or the graph would keep all of its shard in memory.
            yield Graph(graph.instance, graph.nodes.copy(), graph.arcs.copy(), graph.marks.copy())


@dataclass
class Group:
    """All graphs of one node count."""

    nodes: Tensor
    arcs: Tensor
    marks: Tensor
    graph: Tensor  # of each sample

    @classmethod
    def of(cls, graphs: Sequence[Graph]) -> "Group":
        return cls(
            torch.from_numpy(np.stack([g.nodes for g in graphs])),
            torch.from_numpy(np.stack([g.arcs for g in graphs])),
            torch.from_numpy(np.concatenate([g.marks for g in graphs])),
            torch.repeat_interleave(torch.tensor([len(g.marks) for g in graphs])),
        )

    def batch(self, samples: Tensor, device: str = "cpu") -> Batch:
        marks, graph = self.marks[samples], self.graph[samples]
        selected = (marks & SELECTED).float()
        nodes = self.nodes[graph]
        nodes[:, :, 0] = selected
        nodes[:, :, 1] = selected.mean(1, keepdim=True)
        labels = torch.stack([marks & MEMBER, marks & STOP], 2).bool().float()
        return Batch(*(t.to(device) for t in (nodes, self.arcs[graph], labels, 1 - selected)))


class Samples:
    def __init__(self, folders: Sequence[Path], focus: int = 1) -> None:
        paths = [path for folder in folders for path in sorted(folder.rglob("*.samples.gz"))]
        self.instances = 0
        by_size = defaultdict(list)
        random = np.random.default_rng(0)
        for path in tqdm(paths, "reading", unit="shard", disable=None, leave=False):
            instances, graphs = read_shard(path)
            self.instances += instances
            for graph in focused(graphs, focus, random):
                by_size[len(graph.nodes)].append(graph)
        if not by_size:
            raise ValueError(
                f"no samples in {', '.join(map(str, folders))}: "
                "collect first, from instances that need cuts"
            )
        self.groups = [Group.of(by_size.pop(size)) for size in sorted(by_size)]

    def __len__(self) -> int:
        return sum(len(group.marks) for group in self.groups)

    def plan(self, size: int, seed: int) -> list[tuple[Group, Tensor]]:
        """Split the samples into batches, in an order that the seed fixes."""
        random = torch.Generator().manual_seed(seed)
        batches = [
            (group, samples)
            for group in self.groups
            for samples in torch.randperm(len(group.marks), generator=random).split(size)
        ]
        return [batches[i] for i in torch.randperm(len(batches), generator=random).tolist()]

    def batches(self, size: int, device: str = "cpu") -> Iterator[Batch]:
        for group, samples in self.plan(size, 0):
            yield group.batch(samples, device)

"""Read the shards that `solver collect` writes, and batch their samples by node count."""

import gzip
import json
import struct
import zlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from tqdm import tqdm

from .network import SHAPES

SELECTED, MEMBER, STOP = 1, 2, 4
HEADER = {"format": "prizecut-samples", "version": 1}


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
        if (version := header.get("feature_version")) not in SHAPES:
            raise ValueError(f"its feature_version is {version!r}, not one of {list(SHAPES)}")
        of_node, of_arc = SHAPES[version]
        for key, expected in (HEADER | {"node_features": of_node, "arc_features": of_arc}).items():
            if header.get(key) != expected:
                raise ValueError(f"its {key} is {header.get(key)!r}, not {expected!r}")
        graphs, at = [], 0
        while at < len(data):
            instance, size, samples = struct.unpack_from("<3I", data, at)
            at += 12
            arrays = []
            for kind, shape in (
                ("<f4", (size, of_node)),
                ("<f4", (size, size, of_arc)),
                ("u1", (samples, size)),
            ):
                arrays.append(np.ndarray(shape, kind, data, at))
                at += arrays[-1].nbytes
            graphs.append(Graph(instance, *arrays))
    except (OSError, EOFError, TypeError, ValueError, struct.error, zlib.error) as error:
        raise ValueError(f"{path}: unusable shard: {error}; remove it and collect again") from error
    return header["instances"], graphs


def feature_version(folders: Sequence[Path]) -> int:
    """Return the latest version that all the shards in some folders have."""
    versions = [max(SHAPES)]
    for path in _shards(folders):
        damage = (OSError, EOFError, KeyError, TypeError, ValueError, zlib.error)
        with suppress(*damage), gzip.open(path) as file:  # read_shard names it later
            versions.append(int(json.loads(file.readline())["feature_version"]))
    return max(min(versions), min(SHAPES))


def _shards(folders: Sequence[Path]) -> list[Path]:
    return [path for folder in folders for path in sorted(folder.rglob("*.samples.gz"))]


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
    def __init__(
        self, folders: Sequence[Path], focus: int = 1, features: int = 0, needed: bool = True
    ) -> None:
        """`features` is the version to cut them down to: by default the latest that all have."""
        paths, self.features = _shards(folders), features or feature_version(folders)
        of_node, of_arc = SHAPES[self.features]
        self.instances = 0
        by_size = defaultdict(list)
        random = np.random.default_rng(0)
        for path in tqdm(paths, "reading", unit="shard", disable=None, leave=False):
            instances, graphs = read_shard(path)
            self.instances += instances
            for graph in focused(graphs, focus, random):
                nodes, arcs = graph.nodes[..., :of_node], graph.arcs[..., :of_arc]
                by_size[len(nodes)].append(graph._replace(nodes=nodes, arcs=arcs))
        if not by_size and (needed or not paths):
            cause = "their instances met no cut in the time given" if paths else "collect first"
            raise ValueError(f"no samples in {', '.join(map(str, folders))}: {cause}")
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

"""Write the dense twin as an ONNX file, and read the weights back from one."""

import json
import logging
import warnings
from pathlib import Path
from typing import Any

import onnx
import torch
from google.protobuf.message import DecodeError
from torch import Tensor, nn

from .dense import Dense
from .files import write_atomically
from .network import HIDDEN, SHAPES, Network

PREFIX = "twin.network."


class _Scores(nn.Module):
    def __init__(self, network: Network) -> None:
        super().__init__()
        self.twin = Dense(network)

    def forward(self, nodes: Tensor, arcs: Tensor) -> Tensor:
        return torch.sigmoid(self.twin(nodes, arcs))


def _fix_slopes(graph: onnx.GraphProto) -> None:
    """Write each PRelu as a LeakyRelu of its learnt slope, which the runtime does much faster."""
    weights = {tensor.name: tensor for tensor in graph.initializer}
    makers = {output: node for node in graph.node for output in node.output}
    for node in graph.node:
        if node.op_type == "PRelu":
            name = node.input.pop()
            while name not in weights:
                name = makers[name].input[0]
            slope = onnx.numpy_helper.to_array(weights[name]).item()
            node.op_type = "LeakyRelu"
            node.attribute.append(onnx.helper.make_attribute("alpha", slope))


def export(network: Network, path: Path, cores: bool = False) -> None:
    """Write a model for any number of graphs of any one size."""
    logging.getLogger("torch.onnx").setLevel(logging.ERROR)
    graphs, size = torch.export.Dim("graphs"), torch.export.Dim("size")
    of_node, of_arc = SHAPES[network.features]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        program = torch.onnx.export(
            _Scores(network.cpu()).eval(),
            (torch.rand(3, 5, of_node), torch.rand(3, 5, 5, of_arc)),
            input_names=["nodes", "arcs"],
            output_names=["scores"],
            dynamic_shapes=({0: graphs, 1: size}, {0: graphs, 1: size, 2: size}),
            optimize=False,  # keeps each weight under its name; the runtime optimises on loading
            verbose=False,
        )
    assert program is not None
    model = program.model_proto
    graph = model.graph
    _fix_slopes(graph)
    del graph.value_info[:]
    parts: list[Any] = [model, graph, *graph.node, *graph.input, *graph.output, *graph.initializer]
    for part in parts:
        del part.metadata_props[:]  # stack traces, with the paths of the machine that trained it
    normalisation = {
        name: {"mean": part.mean.tolist(), "deviation": part.deviation.tolist()}
        for name, part in (("nodes", network.normalise_nodes), ("arcs", network.normalise_arcs))
    }
    notes = {"feature_version": str(network.features), "normalisation": json.dumps(normalisation)}
    onnx.helper.set_model_props(model, notes | ({"labels": "cores"} if cores else {}))
    write_atomically(path, model.SerializeToString())


def _read(path: Path) -> tuple[dict[str, str], dict[str, Tensor]]:
    """Return a model's metadata and its weights."""
    try:
        model = onnx.load(path, load_external_data=False)
    except DecodeError as error:
        raise ValueError(f"{path} is no ONNX model: {error}") from error
    notes = {entry.key: entry.value for entry in model.metadata_props}
    if (version := notes.get("feature_version")) not in list(map(str, SHAPES)):
        raise ValueError(f"{path} has feature version {version}, not one of {list(SHAPES)}")
    return notes, {
        tensor.name.removeprefix(PREFIX): torch.tensor(onnx.numpy_helper.to_array(tensor))
        for tensor in model.graph.initializer
    }


def kind_of(path: Path) -> tuple[bool, int]:
    """Return whether a model has learnt cores, and the width of its feed-forward steps."""
    notes, weights = _read(path)
    return notes.get("labels") == "cores", len(weights.get("layers.0.feed.0.bias", range(HIDDEN)))


def load_weights(network: Network, path: Path) -> None:
    """Features that the file lacks keep the network's normalisation, and have no weight yet."""
    _, weights = _read(path)
    for name, own in network.state_dict().items():
        if name in weights and name.startswith(("normalise_", "embed_")):
            fitted = own.clone() if name.startswith("normalise_") else torch.zeros_like(own)
            common = min(own.shape[-1], weights[name].shape[-1])
            fitted[..., :common] = weights[name][..., :common]
            weights[name] = fitted
    try:
        missing = network.load_state_dict(weights, strict=False).missing_keys
    except RuntimeError as error:
        raise ValueError(f"{path} has other widths: set `hidden` as in its card") from error
    if missing := [name for name in missing if not name.endswith("num_batches_tracked")]:
        raise ValueError(f"{path} lacks the weight {missing[0]}: it is not this network")

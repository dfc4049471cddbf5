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
from .network import ARC_FEATURES, FEATURE_VERSION, NODE_FEATURES, Network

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
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        program = torch.onnx.export(
            _Scores(network.cpu()).eval(),
            (torch.rand(3, 5, NODE_FEATURES), torch.rand(3, 5, 5, ARC_FEATURES)),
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
    notes = {"feature_version": str(FEATURE_VERSION), "normalisation": json.dumps(normalisation)}
    onnx.helper.set_model_props(model, notes | ({"labels": "cores"} if cores else {}))
    write_atomically(path, model.SerializeToString())


def load_weights(network: Network, path: Path) -> None:
    try:
        model = onnx.load(path, load_external_data=False)
    except DecodeError as error:
        raise ValueError(f"{path} is no ONNX model: {error}") from error
    version = {entry.key: entry.value for entry in model.metadata_props}.get("feature_version")
    if version != str(FEATURE_VERSION):
        raise ValueError(f"{path} has feature version {version}, not {FEATURE_VERSION}")
    weights = {
        tensor.name.removeprefix(PREFIX): torch.tensor(onnx.numpy_helper.to_array(tensor))
        for tensor in model.graph.initializer
    }
    try:
        missing = network.load_state_dict(weights, strict=False).missing_keys
    except RuntimeError as error:
        raise ValueError(f"{path} has other widths: set `hidden` as in its card") from error
    if missing := [name for name in missing if not name.endswith("num_batches_tracked")]:
        raise ValueError(f"{path} lacks the weight {missing[0]}: it is not this network")

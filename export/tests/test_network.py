import json
import os
import subprocess

import pytest
import torch
from prizecut_export import onnx_file
from prizecut_export.dense import Dense
from prizecut_export.metrics import loss
from prizecut_export.network import SHAPES, Network
from prizecut_export.samples import Batch


def shaken():
    """Return a network in which no weight or statistic has its harmless first value."""
    torch.manual_seed(1)
    network = Network(features=2)
    for name, tensor in network.state_dict().items():
        if tensor.is_floating_point():
            tensor += 0.1 * torch.rand_like(tensor) - (0 if "var" in name else 0.05)
    return network.eval()


@torch.no_grad()
def test_pyg_the_twin_and_go_agree(root, tmp_path):
    fresh, shipped = shaken(), Network().eval()
    onnx_file.export(fresh, tmp_path / "fresh.onnx")
    onnx_file.load_weights(shipped, root / "models/n15.onnx")
    cases = []
    for name, network in ((str(tmp_path / "fresh.onnx"), fresh), ("n15", shipped)):
        for size in (1, 2, 10, 50):
            of_node, of_arc = SHAPES[network.features]
            nodes, arcs = torch.rand(size, of_node), torch.rand(size, size, of_arc)
            ends = (1 - torch.eye(size)).nonzero().T
            want = torch.stack(network(nodes, ends, arcs[ends[0], ends[1]]), 1).sigmoid()
            twin = Dense(network).eval()(nodes[None], arcs[None])[0].sigmoid()
            assert (twin - want).abs().max() < 1e-4
            graph = {"Nodes": nodes.flatten().tolist(), "Arcs": arcs.flatten().tolist()}
            scores = want.flatten().tolist()
            cases.append({"Model": name, "Graph": {"Size": size, **graph}, "Scores": scores})
    assert torch.tensor(cases[3]["Scores"]).std() > 0.01

    (tmp_path / "cases.json").write_text(json.dumps(cases))
    go = subprocess.run(
        ["go", "test", "./onnx", "-count=1", "-v", "-run", "AgreesWithPyTorchGeometric"],
        cwd=root,
        env={**os.environ, "PARITY_CASES": str(tmp_path / "cases.json")},
        capture_output=True,
        text=True,
    )
    assert go.returncode == 0, go.stdout
    assert "compared 8 graphs" in go.stdout
    assert os.fsencode(root) not in (tmp_path / "fresh.onnx").read_bytes()


@torch.no_grad()
def test_further_features_change_nothing_until_they_are_learnt(root):
    first, second = Network(hidden=128), Network(hidden=128, features=2)
    for network in first, second:
        onnx_file.load_weights(network, root / "models/general-base.onnx")
    nodes, arcs = torch.rand(1, 9, 24), torch.rand(1, 9, 9, 16)
    want = Dense(first).eval()(nodes[..., :16], arcs[..., :10])
    torch.testing.assert_close(Dense(second).eval()(nodes, arcs), want, atol=1e-4, rtol=0)


def test_the_network_has_the_papers_size():
    assert round(sum(weight.numel() for weight in Network().parameters()), -3) == 265_000


def test_the_loss_is_a_mean_over_open_nodes_and_both_outputs():
    chances = torch.tensor([[[0.5, 0.25], [0.01, 0.01]]])
    batch = Batch(None, None, torch.tensor([[[1.0, 0], [1, 1]]]), torch.tensor([[1.0, 0]]))
    assert loss(chances.logit(), batch).item() == pytest.approx((0.693147 + 0.287682) / 2)

"""Files of each released format, spelt out so that a change of the writers cannot move them."""

import gzip
import struct

import pytest
import torch
from prizecut_export.network import Network
from prizecut_export.onnx_file import load_weights
from prizecut_export.samples import Samples
from prizecut_export.settings import Settings
from prizecut_export.train import Progress, Trainer

SHARD_1 = (
    b'{"format":"prizecut-samples","version":1,"feature_version":1,'
    b'"node_features":16,"arc_features":10,"instances":3}\n'
    + struct.pack("<3I32f40f4B", 2, 2, 2, *range(32), *range(100, 140), 2, 2, 1, 6)
)


@pytest.fixture
def samples(tmp_path):
    (tmp_path / "0000000.samples.gz").write_bytes(gzip.compress(SHARD_1))
    return Samples([tmp_path])


def test_samples_of_version_1_open_whole(samples):
    batch = samples.groups[0].batch(torch.arange(2))
    assert (samples.instances, len(samples)) == (3, 2)
    assert batch.nodes[1].tolist() == [[1, 0.5, *range(2, 16)], [0, 0.5, *range(18, 32)]]
    assert batch.arcs[0, 1, 0].tolist() == list(range(120, 130))
    assert batch.labels.tolist() == [[[1, 0], [1, 0]], [[0, 0], [1, 1]]]


def test_a_checkpoint_of_version_1_goes_on(samples, root, tmp_path):
    network = Network()
    load_weights(network, root / "models/n10.onnx")
    progress = {"epoch": 1, "batch": 0, "samples": 2, "seconds": 7.0, "core_seconds": 6.0}
    state = {
        "version": 1,
        "network": network.state_dict(),
        "optimiser": torch.optim.Adam(network.parameters(), fused=True).state_dict(),
        "random": torch.get_rng_state(),
        "progress": progress,
    }
    torch.save(state, tmp_path / "old.pt")
    trainer = Trainer(Settings([], [], [], tmp_path, tmp_path / "old.pt", epochs=2), samples)
    assert trainer.progress == Progress(**progress)
    torch.testing.assert_close(trainer.network.state_dict(), network.state_dict())
    trainer.run(samples)
    assert (trainer.progress.epoch, trainer.progress.samples) == (2, 4)

import dataclasses
import gzip
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import torch
from prizecut_export import settings, train
from prizecut_export.dense import Dense
from prizecut_export.metrics import evaluate
from prizecut_export.network import Network
from prizecut_export.onnx_file import load_weights
from prizecut_export.samples import Graph, Samples, focused, read_shard
from prizecut_export.trial import verdict


@pytest.fixture(scope="module")
def shards(solver, tmp_path_factory):
    folder = tmp_path_factory.mktemp("samples")
    subprocess.run([solver, "collect", "-tasks", "10", "-count", "200", "-out", folder], check=True)
    return folder


def test_python_and_go_measure_a_model_alike(solver, root, shards, tmp_path):
    network = Network()
    load_weights(network, root / "models/n10.onnx")
    samples = Samples([shards])
    figures = evaluate(Dense(network), samples)
    sets = [{"name": "a", "family": "avionics", "tasks": 10, "count": 200, "first-seed": 1}]
    config = {"out": "out", "sets": [{**sets[0], "model": "n10"}]}
    (tmp_path / "e.yaml").write_text(json.dumps(config))
    subprocess.run([solver, "experiment", "-config", tmp_path / "e.yaml"], check=True)
    row = (tmp_path / "out/summary.csv").read_text().splitlines()[1].split(",")
    assert [float(cell) for cell in row[3:]] == [len(samples), *list(figures.values())[1:]]
    assert figures["p_precision"] > 85


def test_focus_thins_small_cuts_and_keeps_large_ones():
    def kept(slots, focus):
        marks = np.tri(slots, 8, -1, dtype="u1") | 2  # one more slot selected at each step
        graphs = 1000 * [Graph(0, np.zeros(1), np.zeros(1), marks)]
        return len(list(focused(graphs, focus, np.random.default_rng(0))))

    assert kept(1, 1) == kept(4, 4) == kept(6, 4) == 1000
    assert kept(2, 4) == pytest.approx(125, abs=30)


def test_a_killed_run_ends_where_a_whole_one_does(shards, tmp_path, monkeypatch):
    samples = Samples([shards])
    whole = settings.Settings([], [], [], tmp_path, tmp_path / "whole.pt", epochs=2, dropout=0.1)
    cut = dataclasses.replace(whole, checkpoint=tmp_path / "cut.pt")
    reference = train.Trainer(whole, samples)
    before = evaluate(reference.model, samples)["loss"]
    reference.run(samples)
    assert evaluate(reference.model, samples)["loss"] < before

    killed = train.Trainer(cut, samples)
    steps = iter(range(5))

    def step(*_):
        next(steps)

    monkeypatch.setattr(train, "SAVE_SECONDS", 0)
    killed.optimiser.register_step_pre_hook(step)
    with pytest.raises(StopIteration):
        killed.run(samples)
    resumed = train.Trainer(cut, samples)
    assert (resumed.progress.epoch, resumed.progress.batch) == (0, 5)
    resumed.run(samples)
    torch.testing.assert_close(resumed.network.state_dict(), reference.network.state_dict())


def test_patience_ends_with_the_best_epoch(shards, root, tmp_path):
    samples, start = Samples([shards]), root / "models/n10.onnx"
    ruinous = settings.Settings(
        [], [], [], tmp_path, tmp_path / "a.pt", start, epochs=50, patience=2, learning_rate=0.5
    )
    trainer = train.Trainer(ruinous, samples)
    before = evaluate(trainer.model, samples)
    trainer.run(samples)
    assert trainer.progress.epoch == 2 and evaluate(trainer.model, samples) == before


def test_one_command_turns_instances_into_a_model(solver, root, tmp_path):
    generate = ["generate", "-family", "dense", "-tasks", "12", "-count", "30"]
    subprocess.run([solver, *generate, "-out", tmp_path / "mine"], check=True)
    model = tmp_path / "mine.onnx"
    fit = [sys.executable, "-m", "prizecut_export", "fit", tmp_path / "mine", model]
    options = ["--minutes", "0.02", "--solver", solver, "--start", root / "models/n15.onnx"]
    subprocess.run([*fit, *options], check=True)

    solve = [solver, "-json", "-method", "benders", "-search", "loop", "-model", model]
    result = json.loads(subprocess.check_output([*solve, tmp_path / "mine/dense-12-1.json"]))
    assert result["status"] == "optimal"
    assert result["stats"]["inferences"] > 0
    card = json.loads(model.with_suffix(".json").read_text())
    assert [part["instances"] for part in card["data"].values()] == [24, 3, 3]


def test_general_is_tuned_on_instances_with_rules_and_then_tried(solver, tmp_path):
    generate = ["generate", "-family", "ovens", "-tasks", "12", "-count", "20"]
    subprocess.run([solver, *generate, "-out", tmp_path / "my [ovens]"], check=True)
    fit = [sys.executable, "-m", "prizecut_export", "fit", "my [ovens]", "mine.onnx"]
    said = subprocess.check_output(
        [*fit, "--minutes", "0.02", "--solver", solver], cwd=tmp_path, text=True
    )
    card = json.loads((tmp_path / "mine.json").read_text())
    assert (card["start"], card["feature_version"], card["settings"]["cores"]) == (
        "general",
        2,
        True,
    )
    assert [way["proved"] for way in card["trial"]["ways"].values()] == [4, 4, 4, 4]
    assert "of general's and" in said and "use it" in said


@pytest.mark.parametrize(
    ("seconds", "advice"), [(0.5, "Under Benders, use it"), (0.99, "Do not use it")]
)
def test_only_a_clear_gain_is_advised(seconds, advice):
    times = {"hooker": 2, "general": 1, "new": seconds, "auto": 3}
    ways = {name: {"proved": 4, "seconds": time} for name, time in times.items()}
    assert advice in verdict({"instances": 4, "search": "tree", "ways": ways}, Path("mine.onnx"))


def test_a_damaged_or_newer_shard_is_named(shards, tmp_path):
    content = gzip.decompress(next(shards.glob("*.gz")).read_bytes())
    for data in (content[:-3], content.replace(b'"feature_version":1', b'"feature_version":3')):
        (tmp_path / "odd.gz").write_bytes(gzip.compress(data))
        with pytest.raises(ValueError, match="odd.gz: unusable shard"):
            read_shard(tmp_path / "odd.gz")


def test_the_shipped_settings_load_and_a_misspelt_key_does_not(root, tmp_path):
    loaded = [settings.load(path) for path in (root / "configs/training").rglob("*.yaml")]
    sizes = ["n10", "n15", "n20", "n25"]
    assert sorted(one.model.stem for one in loaded) == sorted(
        2 * sizes + ["n15-base", "general", "general-base"]
    )
    (tmp_path / "a.yaml").write_text("minuts: 3")
    with pytest.raises(ValueError, match="did you mean 'minutes'"):
        settings.load(tmp_path / "a.yaml")

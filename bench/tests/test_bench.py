import json
import subprocess
import sys

import pytest
from prizecut_bench import compare
from prizecut_bench.instance import Outcome
from prizecut_bench.runs import SOLVERS, run

EXACT = [name for name in SOLVERS if name not in ("prizecut", "pyvrp")]
SITES = [
    (3, 4, 10, 0, 40),
    (9, 1, 20, 5, 30),
    (1, 8, 15, 20, 60),
    (7, 7, 30, 0, 25),
    (5, 0, 9, 9, 50),
]


def write_tour(path):
    lines = [f"{i + 1} {x} {y} 9 {prize} {a} {b}" for i, (x, y, prize, a, b) in enumerate(SITES)]
    path.write_text("\n".join(["1 1 5", "0 0", "0 0 0 0 0 0 55", *lines]))


def test_pyvrp_and_cpsat_reach_our_optimum_for_a_team(solver, tmp_path):
    write_tour(tmp_path / "tour.txt")
    outcomes = [
        run(s, tmp_path / "tour.txt", 2, 1, solver) for s in ("prizecut", "cpsat-1", "pyvrp")
    ]
    assert [outcome.prize for outcome in outcomes] == [outcomes[0].bound] * 3


def test_each_win_of_a_peer_is_listed():
    ours = Outcome(9, 9, 2)
    results = {"a": {"prizecut": ours, "mip": Outcome(9, 9, 1), "cpsat-1": Outcome(9, 9, 3)}}
    assert compare.losses(results) == ["a: mip takes 1.000 s against 2.000"]


def test_every_peer_proves_what_we_prove(solver, tmp_path):
    for family in ("dense", "matrix", "bays", "contacts", "lines", "stars"):
        generate = ["generate", "-family", family, "-tasks", "9", "-out", tmp_path / "in"]
        subprocess.run([solver, *generate], check=True)
    write_tour(tmp_path / "in/tour.txt")

    command = [sys.executable, "-m", "prizecut_bench", tmp_path / "in", "--solver", solver]
    subprocess.run(
        [*command, "--out", tmp_path, "--time-limit", "60", "--peers", *EXACT], check=True
    )

    results = json.loads((tmp_path / "results.json").read_text())
    assert {name: len(outcomes) for name, outcomes in results.items()} == {
        "dense-9-1": 4,
        "matrix-9-1": 4,
        "bays-9-1": 3,
        "contacts-9-1": 3,
        "lines-9-1": 3,
        "stars-9-1": 3,
        "tour": 6,
    }
    for outcomes in results.values():
        assert len({value for outcome in outcomes.values() for value in outcome[:2]}) == 1
    assert (tmp_path / "proved.png").read_bytes().startswith(b"\x89PNG")


def test_a_prize_above_a_bound_is_a_contradiction():
    results = {"a": {"prizecut": Outcome(9, 9, 1), "mip": Outcome(10, None, 2)}}
    assert compare.contradictions(results) == ["a: mip found 10, above prizecut's bound of 9"]


def test_cpsat_counts_its_best_proof_and_an_open_run_the_limit():
    results = {
        "a": {"cpsat-1": Outcome(9, 9, 3), "cpsat-8": Outcome(9, 9, 2)},
        "b": {"cpsat-1": Outcome(8, 9, 1)},
    }
    assert compare.times(results, "CP-SAT", 20) == {"a": 2, "b": 20}


@pytest.mark.parametrize("family", ["budget", "crew", "ovens", "queue", "imaging"])
def test_the_peers_prove_what_we_prove_under_ties(solver, tmp_path, family):
    path = tmp_path / "tied.json"
    subprocess.run(
        [solver, "generate", "-family", family, "-tasks", "20", "-out", path], check=True
    )
    peers = ["cpsat-1"] if family in ("queue", "imaging") else ["cpsat-1", "pyjobshop"]
    outcomes = [run(name, path, 1, 60, solver) for name in ["prizecut", *peers]]
    assert len({value for outcome in outcomes for value in outcome[:2]}) == 1


@pytest.mark.parametrize(
    "family",
    ["downlink", "campaign", "recorder", "airmass", "desk", "service", "agile", "plant", "vans"],
)
def test_the_peers_reach_what_we_prove_under_varying_rules(solver, tmp_path, family):
    path = tmp_path / "varying.json"
    subprocess.run([solver, "generate", "-family", family, "-tasks", "7", "-out", path], check=True)
    ours, theirs = (run(name, path, 1, 60, solver) for name in ["prizecut", "cpsat-8"])
    assert ours.prize == ours.bound == theirs.prize == theirs.bound
    if family == "service":
        assert run("pyvrp", path, 1, 1, solver).prize == ours.prize

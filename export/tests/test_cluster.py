import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

from prizecut_export.cluster import connect, distribute


def shards(folder):
    return {path.name: path.read_bytes() for path in folder.glob("*.samples.gz")}


def test_a_killed_worker_changes_no_sample(solver, tmp_path):
    collect = ["collect", "-tasks", "14", "-count", "600", "-shard-size", "25", "-out"]
    subprocess.run([solver, *collect, tmp_path / "alone"], check=True)

    with connect(workers=2) as client, ThreadPoolExecutor() as pool:
        workers = set(client.run(os.getpid).values())
        work = pool.submit(distribute, client, solver, [*collect, str(tmp_path / "spread")], 12)
        while len(shards(tmp_path / "spread")) < 3 and not work.done():
            time.sleep(0.01)
        os.kill(workers.pop(), signal.SIGKILL)
        assert len(shards(tmp_path / "spread")) < 24
        work.result(timeout=120)

    assert len(shards(tmp_path / "alone")) == 24
    assert shards(tmp_path / "spread") == shards(tmp_path / "alone")


def test_the_quick_experiment_runs_on_workers(solver, root, tmp_path):
    driver = [sys.executable, "-m", "prizecut_export", "distribute", "--solver", solver]
    experiment = ["experiment", "-config", root / "configs/experiments/quick.yaml"]
    subprocess.run([*driver, "--parts", "4", *experiment, "-out", tmp_path], check=True)

    summary = [line.split(",") for line in (tmp_path / "summary.csv").read_text().splitlines()]
    assert [row[1] for row in summary[1:5]] == ["hooker", "gnn", "random", "sorted"]
    assert len((tmp_path / "rows.csv").read_text().splitlines()) == 1 + 4 * (30 + 10)
    assert (tmp_path / "plots.png").read_bytes().startswith(b"\x89PNG")

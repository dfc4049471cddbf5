"""Spread the shards of `solver collect` or `solver experiment` over Dask workers."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml
from dask_jobqueue.slurm import SLURMCluster
from distributed import Client, LocalCluster, as_completed
from tqdm import tqdm

from . import solver


def connect(workers: int, scheduler: str | None = None, slurm: Path | None = None) -> Client:
    """Join a scheduler, or start Slurm jobs from a YAML file of settings, or local processes."""
    if scheduler:
        return Client(scheduler)
    cluster: Any
    if slurm:
        cluster = SLURMCluster(**yaml.safe_load(slurm.read_bytes()))
        cluster.scale(workers)
    else:
        cluster = LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            silence_logs=logging.ERROR,
        )
    return Client(cluster)


def distribute(client: Client, binary: str, arguments: Sequence[str], parts: int) -> None:
    """Run each part on some worker, and then the whole command here, which merges them.

    Workers need the binary and the same folders. Dask runs the part of a lost worker again,
    which is safe: a shard appears whole, and is the same whoever makes it.
    """
    command, *rest = arguments
    futures = [
        client.submit(
            solver.run,
            binary,
            [command, "-threads", "1", "-part", f"{part}/{parts}", *rest],
            retries=2,
            pure=False,
        )
        for part in range(1, parts + 1)
    ]
    for future in tqdm(as_completed(futures), command, parts, unit="part", disable=None):
        future.result()
    solver.run(binary, arguments, show_progress=True)

"""Spread what-if cases over Dask: how much prize does each station, and a slower turn-round, cost?

Give `Client` a scheduler's address to use a cluster. Each worker needs the wheel.
"""

from itertools import product
from pathlib import Path

import pandas as pd
import prizecut
from distributed import Client


def case(passes: pd.DataFrame, closed: str, warmup: int) -> prizecut.Result:
    tasks = passes[passes["station"] != closed].assign(warmup=pd.Timedelta(minutes=warmup))
    return prizecut.solve(tasks, column={"machine": "station"}, time_limit=10, threads=1)


if __name__ == "__main__":
    passes = pd.read_csv(Path(__file__).parents[1] / "stations.csv", parse_dates=["AOS", "LOS"])
    cases = list(product(["none", *passes["station"].unique()], [2, 5, 10]))
    with Client(
        n_workers=2, threads_per_worker=1, dashboard_address=None, host="127.0.0.1"
    ) as client:
        results = client.gather([client.submit(case, passes, *each) for each in cases])
    table = pd.DataFrame(cases, columns=["closed", "warmup"])
    table["prize"] = [result.objective for result in results]
    print(table.pivot(index="closed", columns="warmup", values="prize"))

"""Draws stations.csv: a day of made-up passes of twelve satellites over three stations."""

import csv
import random
import sys
from datetime import datetime, timedelta

SATELLITES = "Auk Brant Crane Dunlin Eider Finch Grebe Heron Ibis Jay Kite Loon"
HEADER = "id,satellite,resource,station,AOS,LOS,prize,warmup,cooldown"
# Each station's minutes into an orbit, and the share of orbits that it sees.
STATIONS = {"Fjord": (0, 0.9), "Heath": (6, 0.45), "Cape": (48, 0.6)}
MIDNIGHT = datetime.fromisoformat("2027-03-14T00:00Z")

draw = random.Random(1)
rows = csv.writer(sys.stdout, lineterminator="\n")
print(HEADER)
for satellite in SATELLITES.split():
    period, phase, rate = draw.uniform(94, 100), draw.uniform(0, 40), draw.randint(2, 6)
    for orbit in range(14):
        for station, (delay, share) in STATIONS.items():
            if draw.random() < share:
                rise = MIDNIGHT + timedelta(minutes=round(phase + orbit * period + delay))
                minutes = draw.randint(6, 13)
                times = [f"{t:%Y-%m-%dT%H:%MZ}" for t in (rise, rise + timedelta(minutes=minutes))]
                request = f"{satellite}-{orbit // 2 + 1}"  # one contact in every two orbits
                rows.writerow(
                    [request, satellite, satellite, station, *times, rate * minutes, 5, 2]
                )

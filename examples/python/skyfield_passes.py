"""Predict a day's passes with Skyfield, and plan them into a page and a calendar.

The orbits are made up, and Skyfield's own time scale is built in, so nothing is downloaded.
"""

from collections.abc import Iterator
from math import radians, tau
from typing import Any

import pandas as pd
import prizecut
from sgp4.api import WGS72, Satrec
from skyfield.api import EarthSatellite, load, wgs84

TIMES = load.timescale()
BEGIN, END = TIMES.utc(2027, 3, 14), TIMES.utc(2027, 3, 15)
STATIONS = {"Fjord": wgs84.latlon(69.7, 19.0), "Heath": wgs84.latlon(57.1, 9.9)}
RISE, SET = 0, 2


def satellite(k: int) -> EarthSatellite:
    """Return the kth of some satellites in polar orbits of about 96 minutes."""
    orbit = Satrec()
    epoch = BEGIN.ut1 - 2433281.5  # days since the end of 1949
    tilt, anomaly, motion, node = radians(97.6), radians(17 * k), tau / (95 + k / 4), radians(9 * k)
    orbit.sgp4init(WGS72, "i", k + 1, epoch, 0, 0, 0, 0.001, 0, tilt, anomaly, motion, node)
    return EarthSatellite.from_satrec(orbit, TIMES)


def passes(k: int, station: str) -> Iterator[dict[str, Any]]:
    rise = None
    times, events = satellite(k).find_events(STATIONS[station], BEGIN, END, altitude_degrees=10)
    for time, event in zip(times, events, strict=True):
        at = pd.Timestamp(time.utc_datetime()).round("s")
        if event == RISE:
            rise = at
        elif event == SET and rise is not None:
            yield {"satellite": f"sat{k + 1}", "machine": station, "rise": rise, "set": at}


table = pd.DataFrame(row for k in range(10) for station in STATIONS for row in passes(k, station))
table["prize"] = (table["set"] - table["rise"]).dt.seconds  # a contact takes its whole pass
table["resource"] = table["satellite"]  # which talks to one station at a time
table["warmup"] = pd.Timedelta(minutes=2)

result = prizecut.solve(table, name="contacts", time_limit=10, out=["plan.ics", "plan.html"])
print(result.status, f"{len(result.schedule)} of {len(table)} passes, {result.objective} s")
print(result.to_frame().head())

"""Draw a result with matplotlib. A user's text is never read as mathematics."""

from collections import defaultdict
from datetime import UTC, datetime
from typing import Any

from matplotlib import dates, pyplot, ticker
from matplotlib.axes import Axes

from ._restore import Origin

Run = dict[str, Any]  # as in JSON
LABEL_SIZE = 7  # in points
MOST_NAMED = 60  # places on a map


def plot(result: dict[str, Any], origin: Origin, kind: str | None, axes: Axes | None) -> Axes:
    kind = kind or ("map" if origin.places else "gantt")
    if kind not in ("gantt", "map"):
        raise ValueError(f'unknown kind {kind!r}: use "gantt" or "map"')
    if kind == "map" and not origin.places:
        raise ValueError("a map needs places: give the columns x and y, or lat and lon, and speed=")
    lanes: dict[str, list[Run]] = defaultdict(list)
    for run in result.get("closest", result)["schedule"]:
        for machine in [run.get("machine", ""), *run.get("with", [])]:
            lanes[machine].append(run)
    if axes is None:
        height = 7 if kind == "map" else min(1.6 + 0.4 * len(lanes), 20)
        _, axes = pyplot.subplots(figsize=(10, height), layout="constrained")
    if kind == "map":
        _map(axes, dict(sorted(lanes.items())), origin)
    else:
        _gantt(axes, dict(sorted(lanes.items())), result.get("breaks", []), origin)
    prize = "" if result["objective"] is None else f", prize {result['objective']}"
    axes.set_title(f"{result['instance']}: {result['status']}{prize}", parse_math=False)
    return axes


def _position(time: float | str) -> float:
    """Return a number as it is, a clock time in hours, and a date as matplotlib counts it."""
    if not isinstance(time, str):
        return time
    if "T" in time:
        return float(dates.date2num(datetime.fromisoformat(time)))
    return sum(float(part) / 60**k for k, part in enumerate(time.split(":")))


def _span(run: Run) -> tuple[float, float]:
    return _position(run["start"]), _position(run["end"]) - _position(run["start"])


def _gantt(axes: Axes, lanes: dict[str, list[Run]], breaks: list[Run], origin: Origin) -> None:
    colours: dict[Any, str] = defaultdict(lambda: f"C{len(colours) % 10}")
    bars = []
    for lane, (machine, runs) in enumerate(lanes.items()):
        if pauses := [_span(p) for p in breaks if p.get("machine", "") == machine]:
            axes.broken_barh(
                pauses, (lane - 0.35, 0.7), facecolors="0.9", hatch="///", label="break"
            )
        spans = [_span(run) for run in runs]
        fills = [colours[run.get("label")] for run in runs]
        axes.broken_barh(spans, (lane - 0.35, 0.7), facecolors=fills, edgecolors="k", linewidth=0.2)
        bars += [(lane, span, run["id"]) for span, run in zip(spans, runs, strict=True)]
    axes.set_yticks(range(len(lanes)), list(lanes), parse_math=False)
    axes.set_ylim(max(len(lanes), 1) - 0.5, -0.5)
    axes.set_axisbelow(True)
    axes.grid(axis="x", alpha=0.3)
    if lanes:
        _time_axis(axes, next(iter(lanes.values()))[0]["start"], origin)
    left, right = axes.get_xlim()
    points = axes.bbox.width * 72 / axes.figure.dpi / (right - left)  # for each unit of time
    for lane, (start, length), name in bars:
        if length * points >= 0.7 * LABEL_SIZE * len(name):
            style: dict[str, Any] = {"ha": "center", "va": "center", "color": "white"}
            axes.text(start + length / 2, lane, name, size=LABEL_SIZE, parse_math=False, **style)


def _time_axis(axes: Axes, example: float | str, origin: Origin) -> None:
    if isinstance(example, str) and "T" in example:
        own = datetime.fromisoformat(example).tzinfo
        zone = own and (getattr(origin.types.sample, "tzinfo", None) or own)
        locator = dates.AutoDateLocator(zone or UTC)
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, zone or UTC))
        axes.set_xlabel(str(zone or ""))
    elif isinstance(example, str):
        axes.xaxis.set_major_locator(ticker.MaxNLocator(steps=[1, 2, 2.5, 5, 10]))
        axes.xaxis.set_major_formatter(
            lambda h, _: "{:02}:{:02}".format(*divmod(round(60 * h), 60))
        )


def _map(axes: Axes, lanes: dict[str, list[Run]], origin: Origin) -> None:
    order = -1 if origin.axes[0] == "lat" else 1  # east is to the right

    def draw(places: list[Any], *style: str, **more: Any) -> Any:
        points = [place[::order] for place in places if place]
        return axes.plot([x for x, _ in points], [y for _, y in points], *style, **more)[0]

    visited = {run["id"] for runs in lanes.values() for run in runs}
    others = [place for task, place in origin.places.items() if task not in visited]
    keys = [(draw(others, "x", color="grey"), "left out")] if others else []
    for machine, runs in lanes.items():
        first, last = origin.ends.get(machine, [None, None])
        stops = [origin.places.get(run["id"]) for run in runs]
        keys.append((draw([first, *stops, last], "o-", markersize=4), machine or "route"))
        draw([first, last], "ks")
    for task, place in origin.places.items() if len(origin.places) <= MOST_NAMED else []:
        x, y = place[::order]
        shift: dict[str, Any] = {"xytext": (4, 4), "textcoords": "offset points"}
        axes.annotate(task, (x, y), size=LABEL_SIZE, parse_math=False, **shift)
    for text in axes.legend([line for line, _ in keys], [name for _, name in keys]).get_texts():
        text.set_parse_math(False)
    across, up = origin.axes[::order]
    axes.set(xlabel=across, ylabel=up, aspect="equal" if order == 1 else "auto")

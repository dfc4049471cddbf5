// Times in words, and the ticks of the axis. A time counts the instance's steps from the origin.
const NUMBER = 0, CLOCK = 1, DAY = 86400;
const axis = plan.axis, scale = 10 ** axis.decimals;
const two = n => String(n).padStart(2, "0");
const decimal = value => String(+value.toFixed(axis.decimals));

const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

const offsetAt = t => (axis.offsets.findLast(([from]) => from <= (axis.origin + t) / scale) ?? axis.offsets[0] ?? [0, 0])[1];
// wall returns a time in the user's unit; for dates, in seconds on the zone's own clock.
const wall = t => (axis.origin + t) / scale + offsetAt(t);

// offsetText gives a time its offset from UTC, in a plan during which the clocks change.
function offsetText(t) {
  const changes = axis.offsets.length > 1 && axis.offsets[1][0] <= (axis.origin + axis.fit) / scale, minutes = Math.abs(offsetAt(t)) / 60;
  return changes ? ` ${offsetAt(t) < 0 ? "-" : "+"}${two(Math.floor(minutes / 60))}:${two(Math.floor(minutes % 60))}` : "";
}

function dayText(seconds) {
  const date = new Date(seconds * 1000);
  return isNaN(date) ? "" : `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;
}

function dateText(seconds) {
  const date = new Date(Math.round(seconds * 1000));
  return isNaN(date) ? "" : date.toISOString().split("T")[0];
}

function clockText(seconds, withSeconds) {
  const whole = Math.floor(seconds), hours = Math.floor(whole / 3600);
  const text = `${two(axis.kind === CLOCK ? hours : (hours % 24 + 24) % 24)}:${two(Math.floor((whole - hours * 3600) / 60))}`;
  return withSeconds ? `${text}:${two((whole % 60 + 60) % 60)}${decimal(seconds - whole).slice(1)}` : text;
}

function timeText(t) {
  const at = wall(t);
  if (axis.kind === NUMBER) return decimal(at);
  return (axis.kind === CLOCK ? "" : dateText(at) + " ") + clockText(at, at % 60 !== 0) + offsetText(t);
}

function lengthText(steps) {
  const length = steps / scale;
  if (axis.kind === NUMBER) return decimal(length);
  const parts = [[Math.floor(length / 3600), "h"], [Math.floor(length / 60) % 60, "m"], [+decimal(length % 60), "s"]];
  return parts.filter(([count]) => count > 0).map(part => part.join("")).join(" ") || "0s";
}

function tickStep(least) {
  const timed = axis.kind !== NUMBER && least >= 1, unit = timed ? DAY : 1, power = unit * 10 ** Math.floor(Math.log10(least / unit));
  const round = timed ? [1, 2, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, DAY] : [];
  return [...round, ...[1, 2, 5, 10].map(k => k * power).filter(step => !timed || step > DAY)].find(step => step >= least);
}

// ticks returns round times with their texts, as many as have room on a track of some pixels.
function ticks(from, to, track) {
  const widest = axis.kind === NUMBER ? timeText(to) + "0" : (to - from) / scale < 1800 ? "00:00:00.0" : "00 Mar";
  const step = tickStep(Math.max((widthOf(widest) + 10) / track * (to - from), 1) / scale), found = [];
  for (let t = from; found.length < 100; t += step * scale / 2) {
    const at = Math.ceil(wall(t) / step) * step;
    if ((t += (at - wall(t)) * scale) > to) break;
    const shown = wall(Math.round(t)), midnight = axis.kind !== CLOCK && shown % DAY === 0;
    found.push({t, text: axis.kind === NUMBER ? decimal(at) : midnight ? (step > 90 * DAY ? dateText(shown).slice(0, -3) : dayText(shown)) : clockText(shown, step < 60)});
  }
  return found;
}


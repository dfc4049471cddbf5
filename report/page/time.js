// Times in words, and the ticks of the axis. A time counts the instance's steps from the origin.
const NUMBER = 0, CLOCK = 1, DAY = 86400;
const axis = plan.axis, scale = 10 ** axis.decimals;
const two = n => String(n).padStart(2, "0");
const decimal = value => String(+value.toFixed(axis.decimals));

const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

const offsetAt = t => (axis.offsets.findLast(([from]) => from <= (axis.origin + t) / scale) ?? axis.offsets[0] ?? [0, 0])[1];
// wall returns a time in the user's unit; for dates, in seconds on the zone's own clock.
const wall = t => (axis.origin + t) / scale + offsetAt(t);

function signedText(offset) {
  const minutes = Math.abs(offset) / 60;
  return ` ${offset < 0 ? "-" : "+"}${two(Math.floor(minutes / 60))}:${two(Math.floor(minutes % 60))}`;
}

// offsetText gives a time its offset from UTC, in a plan during which the clocks change.
const offsetText = t => axis.offsets.length > 1 && axis.offsets[1][0] <= (axis.origin + axis.fit) / scale ? signedText(offsetAt(t)) : "";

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

// eras are the stretches between changes of the clocks, in seconds on their own clock.
const eras = (axis.offsets.length > 0 ? axis.offsets : [[0, 0]]).map(([begins, offset], k, all) =>
  ({offset, first: k > 0 ? begins + offset : -Infinity, end: k + 1 < all.length ? all[k + 1][0] + offset : Infinity}));

// marksIn returns the round times of the era at an index. A day whose midnight the clocks skip begins with the era.
function marksIn(k, from, to, step) {
  const {offset, first, end} = eras[k], before = eras[k - 1]?.end ?? first, after = eras[k + 1]?.first ?? end, marks = [];
  const onClock = t => (axis.origin + t) / scale + offset, mark = (at, text, isDate) => marks.push({t: (at - offset) * scale - axis.origin, text, isDate});
  const date = at => step > 90 * DAY ? dateText(at).slice(0, -3) : dayText(at), skipped = Math.ceil(before / Math.max(step, DAY)) * Math.max(step, DAY);
  if (skipped < first && onClock(from) <= first && first <= onClock(to)) mark(first, date(first), true);
  for (let n = Math.ceil(Math.max(first, onClock(from)) / step); n * step < end && n * step <= onClock(to) && marks.length < 100; n++) {
    const at = Math.round(n * step * scale) / scale, again = at < before;
    if (axis.kind === NUMBER) mark(at, decimal(at));
    else if (axis.kind !== CLOCK && at % DAY === 0 && !again) mark(at, date(at), true);
    else if (step < DAY || axis.kind === CLOCK) mark(at, clockText(at, step < 60) + (again || at >= after ? signedText(offset) : ""));
  }
  return marks;
}

// ticks returns round times with their texts, as many as have room on a track of some pixels. Dates come first.
function ticks(from, to, track) {
  const widest = axis.kind === NUMBER ? timeText(to) + "0" : (to - from) / scale < 1800 ? "00:00:00.0" : "00 Mar";
  const step = tickStep(Math.max((widthOf(widest) + 12) / track * (to - from), 1) / scale), kept = [];
  const marks = eras.flatMap((_, k) => marksIn(k, from, to, step)).sort((a, b) => Boolean(b.isDate) - Boolean(a.isDate) || b.text.length - a.text.length);
  for (const mark of marks) {
    const left = (mark.t - from) / (to - from) * track, right = left + widthOf(mark.text) + 6;
    if (right < track && kept.every(other => right <= other.left || other.right <= left)) kept.push({...mark, left, right});
  }
  return kept.sort((a, b) => a.t - b.t);
}

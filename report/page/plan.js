// The plan as rows of bars.
const COLOURS = ["#2563a8", "#0f766e", "#9d4b8f", "#a15c07", "#4d7c0f", "#6d4bb8", "#8a4a4c", "#3f6475", "#7a6410", "#0e7490"];
const INK = {task: COLOURS[0], required: "#111", "warm-up": "#f3d9a4", setup: "#e8a04c", window: "#d6e4f5", closed: "#c4c4c4",
  late: "#ff3b30", blocker: "#e11d48", added: "#22c55e", moved: "#e879f9", resized: "#facc15", pinned: "#94a3b8", now: "#dc2626", break: "#9fd3b5", load: "#7aa7d9"};
const machines = plan.machines ?? ["machine"], tasks = plan.tasks, state = {chosen: null, blockers: new Set(), linked: new Set(), wanted: ""};
const colours = new Map(), holders = new Map(), runsOn = machines.map(() => []), byId = new Map(tasks.map(task => [task.id, task]));
const sum = (items, value) => items.reduce((total, item) => total + value(item), 0);

for (const task of tasks) {
  const kind = task.group ?? task.family ?? task.label ?? task.resource ?? "";
  if (!colours.has(kind)) colours.set(kind, COLOURS[colours.size % COLOURS.length]);
  task.name = task.label && task.label !== task.id ? `${task.label} (${task.id})` : task.id;
  Object.assign(task, {colour: colours.get(kind), runs: [], links: [], earlier: [], texts: [task.name, task.label ?? task.id, task.id].map(oneLine),
    windows: task.windows.map(([from, to, duration, prize, machines, partners, own]) => ({from, to: to ?? Infinity, duration, prize, machines, partners, own}))});
}
for (const run of plan.runs) {
  const task = run.task = tasks[run.task];
  task.run ??= run;
  run.part = task.runs.push(run);
  for (const seat of run.seats) runsOn[seat.machine].push({task, run, setup: 0, warmup: 0, cooldown: 0, back: 0, ...seat});
  for (const [name, warmup, cooldown, amount] of run.holds ?? []) {
    if (!holders.has(name)) holders.set(name, []);
    holders.get(name).push({task, run, setup: 0, warmup, cooldown, back: 0, amount});
  }
}
for (const link of plan.links) for (const end of ["from", "to"]) (link[end] = tasks[link[end]]).links.push(link);
for (const change of ["added", "moved"]) for (const index of plan.changes?.[change] ?? []) tasks[index].change = change;
for (const id of plan.changes?.dropped ?? []) if (byId.has(id)) byId.get(id).change = "dropped";
for (const [index, machine, start, end] of plan.changes?.earlier ?? []) {
  const gone = {machine: plan.machines ? machine : 0, start, end};
  if (!tasks[index].runs.some(run => run.start === start && run.end === end && run.seats[0].machine === gone.machine)) tasks[index].earlier.push(gone);
}
// A task whose runs all begin as they did has only got shorter or longer.
for (const task of tasks.filter(task => task.change === "moved" && task.earlier.length > 0)) {
  const now = gone => task.runs.find(run => run.start === gone.start && run.seats[0].machine === gone.machine);
  if (task.earlier.every(now)) task.change = sum(task.earlier, gone => now(gone).end - gone.end) < 0 ? "shortened" : "lengthened";
}
const changeInk = task => INK[task.change] ?? INK.resized;

const isOpenOn = (w, machine) => !w.machines || w.machines.includes(machine);
const matches = task => !state.wanted || task.name.toLowerCase().includes(state.wanted);
const band = (from, to, colour, inset = 0, more = {}) => ({from, to, colour, top: inset, bottom: 1 - inset, ...more});
const earlierBar = run => band(run.start, run.end, null, 0.2, {ring: INK.moved});

// runBars returns a run's bar, with stripes for what is particular to it. The search greys out what it does not concern.
function runBars(run, texts) {
  const task = run.task, ring = task === state.chosen ? "#111" : state.blockers.has(task) ? INK.blocker : null;
  if (!ring && !matches(task) && !state.linked.has(task)) return [band(run.start, run.end, "#d3d9e0", 0.16, {task, run})];
  const stripe = (wanted, from, colour, top) => wanted ? [{from, to: run.end, colour, top, bottom: top + 0.14}] : [];
  return [band(run.start, run.end, task.colour, 0.16, {task, run, ring, texts}), ...stripe(task.required, run.start, INK.required, 0.7),
    ...stripe(run.late, Math.max(run.end - run.late, run.start), INK.late, 0.84), ...stripe(task.change, run.start, changeInk(task), 0.02),
    ...stripe(run.pinned, run.start, INK.pinned, 0.16)];
}

function marginBars({run, setup, warmup, cooldown, back}) {
  const from = run.start - warmup, to = run.end + cooldown;
  return [...(setup + back > 0 ? [band(from - setup, to + back, INK.setup, 0.38)] : []), ...(warmup + cooldown > 0 ? [band(from, to, INK["warm-up"], 0.3)] : [])];
}

const percent = part => part > 0 && part < 0.005 ? "<1%" : Math.round(100 * part) + "%";

// lane returns the row of a machine, or of a resource that one task holds at a time.
function lane(name, seats, machine) {
  const closed = plan.closed[machine] ?? [], open = Math.max(axis.length - sum(closed, ([from, to]) => to - from), 1);
  const share = percent(sum(seats, ({run}) => run.end - run.start) / open), overhead = sum(seats, s => s.setup + s.warmup + s.cooldown + s.back) / open;
  const ground = [...seats.flatMap(marginBars), ...closed.map(([from, to]) => band(from, to, INK.closed, 0, {tip: `Closed from ${timeText(from)} to ${timeText(to)}`})),
    ...(plan.breaks ?? []).filter(([own]) => own === machine).map(([, from, to]) => band(from, to, INK.break, 0, {tip: `A break from ${timeText(from)} to ${timeText(to)}`}))];
  return {name, notes: overhead ? {share, overhead: "+" + percent(overhead)} : {share},
    tip: `${name}: tasks take ${share} of its open time, and warm-ups, cool-downs and setups ${percent(overhead)}`,
    bars: () => [...(state.chosen?.windows ?? []).filter(w => machine >= 0 && isOpenOn(w, machine)).map(w => band(w.from, w.to, "#b9d2f0")), ...ground,
      ...seats.flatMap(({task, run}) => runBars(run, task.texts)), ...(state.chosen?.earlier ?? []).filter(run => run.machine === machine).map(earlierBar)]};
}

// gaugeRow returns the row of a level over time. A step has its time, its part of the row, and its level in words. A
// ceiling has its time and its part.
function gaugeRow(name, most, steps, ceilings = [[0, 1]]) {
  const spans = (list, bar) => list.map(([from, part, level], k) => ({from, to: list[k + 1]?.[0] ?? axis.length, ...bar(1 - 0.9 * part, level, from)})).filter(({from, to}) => from < to);
  const bars = [...spans(ceilings, top => ({colour: "#8693a3", top: top - 0.04, bottom: top})),
    ...spans(steps, (top, level, from) => ({colour: INK.load, top, bottom: 1, tip: `${name}: ${level}, from ${timeText(from)}`}))];
  return {name, isGauge: true, notes: {most: "≤" + most}, tip: `${name}: at most ${most}`, bars: () => bars};
}

function resourceRow(name) {
  const levels = Object.hasOwn(plan.capacities, name) ? plan.capacities[name] : [[0, 1]], holds = holders.get(name);
  const most = Math.max(...levels.map(([, level]) => level), 1), capacityAt = t => levels.findLast(([from]) => from <= t)?.[1] ?? 0;
  if (most === 1 && levels.length === 1) return lane("resource " + name, holds, -1);
  let load = 0;
  const events = [...holds.flatMap(({run, warmup, cooldown, amount}) => [[run.start - warmup, amount], [run.end + cooldown, -amount]]), ...levels.map(([t]) => [t, 0])];
  const steps = events.sort(([a], [b]) => a - b).map(([t, amount]) => [t, (load += amount) / most, `${load} of ${capacityAt(t)}`]);
  return gaugeRow("resource " + name, most, steps, levels.map(([t, level]) => [t, level / most]));
}

const machineLanes = machines.map((name, m) => lane(name, runsOn[m], m));
const otherLanes = [...plan.stocks.map(({name, max, steps}) => gaugeRow(name, max, steps.map(([t, part, level]) => [t, part, `${level} of ${max}`]))), ...[...holders.keys()].sort().map(resourceRow)];
const taskRows = [...new Set([...plan.runs.map(run => run.task), ...tasks])].map(task => ({
  name: task.name, task, chosen: () => task === state.chosen,
  bars: () => [...task.windows.map(w => band(w.from, w.to, task.run ? INK.window : "#dcdcdc", 0.16)), ...task.earlier.map(earlierBar),
    ...task.runs.flatMap(run => runBars(run)), ...(task.due === undefined ? [] : [band(task.due, task.due, INK.late)])]}));

// arrows returns those of the chosen task: its links, and dashed ones from each of its runs to the next.
function arrows() {
  const arrow = (from, to, dashed) => ({from: [from.seats[0].machine, from.end], to: [to.seats[0].machine, to.start], dashed});
  const {runs, links} = state.chosen ?? {runs: [], links: []};
  return [...runs.slice(1).map((run, k) => arrow(runs[k], run, true)), ...links.filter(({from, to}) => from.run && to.run).map(({from, to}) => arrow(from.runs.at(-1), to.run))];
}

// legend names the inks that this plan uses.
function legend() {
  const seats = runsOn.flat(), used = {task: true, window: true, required: tasks.some(task => task.required), closed: plan.closed.some(Boolean), break: plan.breaks,
    now: plan.now !== null, pinned: plan.runs.some(run => run.pinned), resized: tasks.some(task => task.change?.endsWith("ened")),
    "warm-up": seats.some(s => s.warmup + s.cooldown > 0), setup: seats.some(s => s.setup + s.back > 0), late: plan.runs.some(run => run.late),
    blocker: tasks.some(task => task.blockers), added: plan.changes, moved: plan.changes, load: otherLanes.some(row => row.isGauge)};
  return Object.keys(INK).filter(name => used[name]).map(name => element("span", {}, element("b", {style: "background:" + INK[name]}), name === "resized" ? "shorter or longer" : name));
}

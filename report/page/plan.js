// The plan as rows of bars, and a task in words.
const COLOURS = ["#2563a8", "#0f766e", "#9d4b8f", "#b45309", "#4d7c0f", "#6d4bb8", "#b3393c", "#3f6475", "#7a6410", "#0e7490"];
const machines = plan.machines ?? ["machine"], tasks = plan.tasks, state = {chosen: null, wanted: ""};
const groups = new Map(), holders = new Map(), runsOn = machines.map(() => []);

for (const task of tasks) {
  const group = task.label ?? task.resource ?? "";
  if (!groups.has(group)) groups.set(group, COLOURS[groups.size % COLOURS.length]);
  task.colour = groups.get(group);
  task.name = task.label && task.label !== task.id ? `${task.label} (${task.id})` : task.id;
  task.texts = [task.name, task.label ?? task.id, task.id].map(oneLine);
  task.windows = task.windows.map(([from, to, duration, prize, machine]) => ({from, to: to ?? Infinity, duration, prize, machine}));
}
// A further visit is its task with a run of its own.
const running = plan.runs.map(run => {
  const task = Object.assign(tasks[run.task].run ? Object.create(tasks[run.task]) : tasks[run.task], {run});
  runsOn[run.machine].push({task, margins: [run.lead, run.trail]});
  for (const [name, before, after] of run.holds ?? []) holders.set(name, holders.get(name) ?? []).get(name).push({task, margins: [before, after]});
  return task;
});

const isOpenOn = (w, machine) => w.machine === -1 || [w.machine].flat().includes(machine);
const matches = task => !state.wanted || task.name.toLowerCase().includes(state.wanted);
const windowBar = (task, w, colour, inset) => ({from: w.from, to: w.to, colour, inset, task});

function runBar(task, inset) {
  return {from: task.run.start, to: task.run.end, colour: matches(task) ? task.colour : "#d3d9e0", inset, task,
    texts: matches(task) ? task.texts : [], underlined: task.required && matches(task), ring: task === state.chosen};
}

// lane returns the row of a machine or a resource. Each task keeps it busy for two margins around its run.
function lane(name, held, isOpen, closed) {
  const used = held.reduce((sum, {task: {run}}) => sum + run.end - run.start, 0);
  const margin = ({task: {run}, margins}) => ({from: run.start - (margins[0] ?? 0), to: run.end + (margins[1] ?? 0), colour: "#f3d9a4", inset: 8});
  return {name, share: Math.round(100 * used / axis.length) + "%", bars: () => [
    ...(state.chosen?.windows.filter(isOpen).map(w => windowBar(null, w, "#b9d2f0", 0)) ?? []),
    ...closed.map(([from, to]) => windowBar(null, {from, to}, "#c4c4c4", 0)),
    ...held.filter(({margins}) => margins.some(Boolean)).map(margin), ...held.map(({task}) => runBar(task, 4))]};
}

const machineLanes = machines.map((name, m) => lane(name, runsOn[m], w => isOpenOn(w, m), plan.closed[m] ?? []));
const resourceLanes = [...holders.keys()].sort().map(name => lane("resource " + name, holders.get(name), () => false, []));
const taskRows = [...running, ...tasks.filter(task => !task.run)].map(task => ({
  name: task.name, task, chosen: () => task === state.chosen,
  bars: () => [...task.windows.map(w => windowBar(task, w, task.run ? "#d6e4f5" : "#dcdcdc", 3)), ...(task.run ? [{...runBar(task, 3), texts: []}] : [])]}));

function outcome(task) {
  const run = task.run;
  if (!run) return "Left out: it " + reason(task) + ".";
  return `Runs from ${timeText(run.start)} to ${timeText(run.end)}${plan.machines ? " on " + machines[run.machine] : ""}, for a prize of ${task.windows[run.window].prize}.`;
}

function reason(task) {
  const roomy = task.windows.filter(w => w.to - w.from >= w.duration);
  if (task.reason) return task.reason;
  if (roomy.length === 0) return "fits none of its windows";
  if (roomy.every(w => +w.prize <= 0)) return "has no prize to gain";
  const rivals = plan.runs.filter(run => roomy.some(w => run.start < w.to && w.from < run.end &&
    (isOpenOn(w, run.machine) || task.resource && task.resource === tasks[run.task].resource))).map(run => tasks[run.task].name);
  if (rivals.length === 0) return "has no other task in its windows; -explain says what blocks it";
  return `competes in its windows with ${rivals.slice(0, 6).join(", ")}${rivals.length > 6 ? ` and ${rivals.length - 6} more` : ""}; -explain says which block it`;
}

function details(task) {
  if (!task) return [element("h2", {}, "No task is selected"), element("p", {className: "hint"}, "Select one to see its windows, and why it runs or not.")];
  const line = (tag, cells, used) => element("tr", {className: used ? "used" : ""}, ...cells.slice(plan.machines ? 0 : 1).map(cell => element(tag, {}, cell)));
  const windows = task.windows.map((w, k) => line("td", [[w.machine].flat().map(m => machines[m] ?? "any").join(", "), timeText(w.from), w.to === Infinity ? "none" : timeText(w.to),
    lengthText(w.duration), w.prize], k === task.run?.window));
  const traits = [task.required && "It is required.", task.resource && `It holds ${task.resource}.`].filter(Boolean);
  return [element("h2", {}, task.name), element("p", {}, [outcome(task), ...traits].join(" ")),
    element("table", {}, line("th", ["machine", "release", "deadline", "duration", "prize"]), ...windows.slice(0, 5000))];
}


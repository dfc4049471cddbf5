// Tasks, runs and changes in words. The id of another task is a link to it.
const quoted = task => `"${task.id}"`;
const line = (tag, cells, className = "") => element("tr", {className}, ...cells.map(cell => cell?.tagName === "TD" ? cell : element(tag, {}, cell)));
const figure = text => element("td", {className: "figure"}, text);
const machinesText = run => run.seats.map(seat => machines[seat.machine]).join(" + ");

function linkTo(task, text = task.id) {
  return element("a", {href: "#", onclick: event => { event.preventDefault(); choose(task, true); }}, text);
}

// withLinks returns a text in parts, with a link wherever it quotes one of some tasks.
function withLinks(text, named) {
  const byQuote = new Map(named.map(task => [quoted(task), task]));
  const patterns = [...byQuote.keys()].sort((a, b) => b.length - a.length).map(quote => quote.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  if (patterns.length === 0) return [text];
  return text.split(new RegExp(`(${patterns.join("|")})`)).flatMap((part, k) => k % 2 ? ['"', linkTo(byQuote.get(part)), '"'] : [part]);
}

// linkQuotes makes a link of each of some tasks that the text within an element quotes.
function linkQuotes(node, named) {
  for (const child of [...node.childNodes]) {
    if (child.nodeType === Node.TEXT_NODE) child.replaceWith(...withLinks(child.textContent, named));
    else linkQuotes(child, named);
  }
}

const partText = run => run.task.runs.length > 1 ? `${run.task.split ? "piece" : "visit"} ${run.part} of ${run.task.runs.length}` : "";

function runText(run) {
  const lead = partText(run) ? `Runs its ${partText(run)}` : "Runs", late = run.late ? `, and ends ${lengthText(run.late)} late` : "";
  return `${lead} from ${timeText(run.start)} to ${timeText(run.end)}${plan.machines ? " on " + machinesText(run) : ""}, for a prize of ${run.prize}${late}.${run.pinned ? " It is pinned." : ""}`;
}

// rivals returns the tasks that run in the windows of one that is left out for no known reason.
function rivals(task) {
  const meets = (run, w) => run.start < w.to && w.from < run.end && (run.seats.some(seat => isOpenOn(w, seat.machine)) || task.resource && task.resource === run.task.resource);
  return task.run || task.reason ? [] : [...new Set(plan.runs.filter(run => task.windows.some(w => meets(run, w))).map(run => run.task))];
}

const blockersOf = task => task.blockers?.map(index => tasks[index]) ?? rivals(task).slice(0, 6);

function reasonText(task) {
  const others = rivals(task), more = others.length > 6 ? ` and ${others.length - 6} more` : "";
  if (task.reason) return `Left out: it ${task.reason}.`;
  if (others.length === 0) return "Left out, with no other task in its windows. Solving with -explain says what blocks it.";
  return `Left out: it competes in its windows with ${others.slice(0, 6).map(quoted).join(", ")}${more}. Solving with -explain says which block it.`;
}

function changeText(task) {
  const was = task.earlier.map(run => `${task.change.endsWith("ened") ? "until " + timeText(run.end) : "at " + timeText(run.start)}${plan.machines?.[run.machine] ? " on " + machines[run.machine] : ""}`).join(", and ");
  return task.change === "added" ? "It is new since the start plan." : `It has been ${task.change}${was ? ": the start plan ran it " + was : ""}.`;
}

function details(task) {
  if (!task) return [element("h2", {}, "No task is selected"), element("p", {className: "hint"}, "Select one to see its windows, and why it runs or not.")];
  const needs = task.needs?.map(index => tasks[index]) ?? [], named = [...state.blockers, ...state.linked];
  const traits = [task.required && "It is required.", task.group && `Its group is ${task.group}.`, task.family && `Its family is ${task.family}.`,
    task.holds && `It holds ${task.holds}.`, task.uses && `It uses ${task.uses}.`, task.sameMachine && `It shares its machine with the set ${task.sameMachine}.`,
    task.due !== undefined && `It is due at ${timeText(task.due)}, and then costs ${task.fine}.`,
    needs.length > 0 && `It needs ${needs.map(quoted).join(", ")}.`, task.change && changeText(task)];
  const sentences = [...(task.run ? task.runs.map(runText) : [reasonText(task)]), traits.filter(Boolean).join(" "), ...task.links.slice(0, 200).map(link => `It has ${link.text}.`)];
  return [element("h2", {}, task.name), ...sentences.filter(Boolean).map(text => element("p", {}, ...withLinks(text, named))),
    ...foldedBlockers(task), windowTable(task)];
}

// foldedBlockers lists all of them where a reason names only the first.
function foldedBlockers(task) {
  const all = blockersOf(task);
  if (all.every(other => reasonText(task).includes(quoted(other))) || task.run) return [];
  return [element("details", {}, element("summary", {}, `All ${all.length} tasks in its way`), ...all.flatMap((other, k) => [k ? ", " : "", linkTo(other)]))];
}

function windowTable(task) {
  const names = list => list?.map(m => machines[m]).join(", "), hasOwn = task.windows.some(w => w.own);
  const cells = (machine, own, ...others) => [...(plan.machines ? [machine] : []), ...others, ...(hasOwn ? [own] : [])];
  const rows = task.windows.slice(0, 5000).map((w, k) => line("td", cells((names(w.machines) ?? "any") + (w.partners ? " with " + names(w.partners) : ""), w.own,
    timeText(w.from), w.to === Infinity ? "none" : timeText(w.to), lengthText(w.duration), w.prize), task.runs.some(run => run.window === k) ? "used" : ""));
  return element("table", {}, line("th", cells("machine", "holds and uses", "release", "deadline", "duration", "prize")), ...rows);
}

function changeWords() {
  const MOST = 200, {added, moved, dropped} = plan.changes, ids = indices => (indices ?? []).map(index => tasks[index].id);
  const listed = (title, ids) => element("p", {}, element("strong", {}, `${ids.length} ${title}`),
    ...ids.slice(0, MOST).flatMap((id, k) => [k ? ", " : ": ", byId.has(id) ? linkTo(byId.get(id)) : id]), ids.length > MOST ? ` and ${ids.length - MOST} more` : "");
  return [element("h2", {}, "Changes since the start plan"), listed("added", ids(added)),
    ...["moved", "shortened", "lengthened"].map(change => [change, ids(moved?.filter(index => tasks[index].change === change))])
      .filter(([change, own]) => change === "moved" || own.length > 0).map(([change, own]) => listed(change, own)), listed("dropped", dropped)];
}

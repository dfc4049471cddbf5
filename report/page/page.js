// What the page does when it is used.
const lanes = Object.assign(new Pane($("lanes"), 26, 520), {arrows}), list = new Pane($("tasks"), 20, 300), tip = $("tip");
const FILTERS = {all: () => true, in: task => task.run, out: task => !task.run, late: task => task.runs.some(run => run.late), changed: task => task.change};
const shownLanes = () => [...machineLanes, ...otherLanes.filter(row => row.isGauge || $("resources").checked)];

function draw() {
  lanes.draw();
  list.draw();
  for (const corner of document.querySelectorAll(".corner")) {
    corner.style.width = lanes.left + "px";
    corner.textContent = axis.kind > CLOCK ? dateText(wall(view.from)) : "";
  }
  const placed = lanes.ticks().map(({t, text}) => ({text, left: Math.round(lanes.x(t) - lanes.left)}));
  for (const ruler of document.querySelectorAll(".axis")) ruler.replaceChildren(...placed.map(({text, left}) => textAt(text, "tick", left)));
}

// closeness ranks the tasks that match the search: the very id first, then the very label, then what begins so.
function closeness(task) {
  const id = task.id.toLowerCase(), label = task.label?.toLowerCase(), wanted = state.wanted;
  return [task.id === $("find").value, id === wanted, label === wanted, id.startsWith(wanted), true].indexOf(true);
}

function arrange() {
  state.wanted = $("find").value.trim().toLowerCase();
  const rows = taskRows.filter(({task}) => matches(task) && FILTERS[$("which").value](task));
  lanes.show(shownLanes());
  list.show(state.wanted ? rows.sort((a, b) => closeness(a.task) - closeness(b.task)) : rows);
  const needed = row => widthOf(row.name.slice(0, 60)) + sum(Object.values(row.notes ?? {}), widthOf) + 22;
  view.margin = Math.min(Math.max(...[...lanes.rows.slice(0, 1000), ...taskRows.slice(0, 1000)].map(needed), 100), 320);
  $("count").textContent = `${list.rows.length} of ${tasks.length}`;
  draw();
}

function look(from, length) {
  view.length = Math.min(Math.max(length, Math.min(axis.length, 5)), axis.length);
  view.from = Math.min(Math.max(from, 0), axis.length - view.length);
  draw();
}

function zoomAt(factor, around) {
  const length = Math.min(Math.max(view.length / factor, Math.min(axis.length, 5)), axis.length);
  look(around - (around - view.from) * length / view.length, length);
}

// focusOf returns the time at which a task is best seen, or nothing.
function focusOf(task) {
  const run = task?.runs.find(run => run.end >= view.from && run.start <= view.from + view.length) ?? task?.run, w = task?.windows[0];
  return run ? (run.start + run.end) / 2 : w && w.from + Math.min(w.duration, w.to - w.from) / 2;
}

// zoom keeps the chosen task in the middle.
function zoom(factor) {
  const middle = focusOf(state.chosen) ?? view.from + view.length / 2, length = Math.max(view.length / factor, 5);
  look(middle - length / 2, length);
}

function choose(task, bringIntoSight) {
  const linked = task ? [...task.links.flatMap(({from, to}) => [from, to]), ...(task.needs ?? []).map(index => tasks[index])] : [];
  Object.assign(state, {chosen: task, blockers: new Set(task ? blockersOf(task) : []), linked: new Set(linked.filter(other => other !== task))});
  document.body.classList.toggle("chosen", Boolean(task));
  $("detail").replaceChildren(...details(task));
  list.reveal(list.rows.findIndex(row => row.task === task));
  const at = focusOf(task), run = task?.run ?? [...state.blockers].find(other => other.run)?.run;
  if (bringIntoSight && run) lanes.reveal(run.seats[0].machine);
  look(bringIntoSight && (at < view.from || at > view.from + view.length) ? at - view.length / 2 : view.from, view.length);
}

function hover(pane, event) {
  const {row, bar, task} = pane.under(event), run = bar?.run ?? task?.run;
  tip.textContent = task ? `${task.name}\n${run ? runText(run) : reasonText(task)}` : bar?.tip ?? row?.tip ?? "";
  tip.hidden = !tip.textContent;
  tip.style.left = Math.max(Math.min(event.clientX + 12, innerWidth - tip.offsetWidth - 20), 0) + "px";
  tip.style.top = Math.min(event.clientY + 16, innerHeight - tip.offsetHeight) + "px";
}

function press(event) {
  const step = {ArrowDown: 1, ArrowUp: -1}[event.key], pan = {ArrowRight: 0.2, ArrowLeft: -0.2}[event.key], factor = {"+": 2, "=": 2, "-": 0.5}[event.key];
  const stepping = state.chosen || event.target === list.box; // or else those keys scroll the page
  if (event.key === "Escape") choose(null);
  if (event.ctrlKey || event.metaKey || event.altKey || event.target.matches?.("input, select")) return;
  if (step && stepping) choose(list.rows[list.rows.findIndex(row => row.chosen()) + step]?.task ?? state.chosen, true);
  else if (pan) look(view.from + pan * view.length, view.length);
  else if (factor) zoom(factor);
  else if (event.key === "/") $("find").focus();
  else return;
  event.preventDefault();
}

// follow lets one pointer drag a pane, and two pinch it.
function follow(pane) {
  const held = new Map(); // the last x of each pointer that is down
  let travelled = 0;
  pane.canvas.onpointerdown = event => {
    if (event.isPrimary) held.clear();
    travelled = held.size > 0 ? Infinity : 0;
    tip.hidden = true;
    held.set(event.pointerId, event.clientX);
  };
  pane.canvas.onpointermove = event => {
    if (!held.has(event.pointerId) || !event.buttons) return event.pointerType === "touch" || hover(pane, event);
    const last = held.get(event.pointerId), [, other] = [...held].find(([id]) => id !== event.pointerId) ?? [];
    held.set(event.pointerId, event.clientX);
    travelled += Math.abs(event.clientX - last);
    tip.hidden = true;
    if (other === undefined) look(view.from - (event.clientX - last) / pane.track * view.length, view.length);
    else zoomAt(Math.max(Math.abs(event.clientX - other), 20) / Math.max(Math.abs(last - other), 20), pane.time({clientX: other}));
  };
  pane.canvas.onpointerup = pane.canvas.onpointercancel = event => held.delete(event.pointerId);
  pane.canvas.onclick = event => {
    if (travelled > 6) return;
    choose(pane.under(event).task, pane === list);
    if (!state.chosen) hover(pane, event); // a finger cannot hover
    const hidden = event.clientY + 30 - document.querySelector("aside").getBoundingClientRect().top;
    if (state.chosen && $("close").offsetParent && hidden > 0) scrollBy(0, hidden); // from under the details
  };
  pane.canvas.ondblclick = event => zoomAt(2, pane.time(event));
  pane.canvas.onpointerleave = () => { tip.hidden = true; };
  pane.box.addEventListener("wheel", event => {
    if (event.ctrlKey || event.metaKey) zoomAt(event.deltaY < 0 ? 1.25 : 0.8, pane.time(event));
    else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) look(view.from + event.deltaX / pane.track * view.length, view.length);
    else return;
    event.preventDefault();
  }, {passive: false});
}

follow(lanes);
follow(list);
document.onkeydown = press;
$("zoom-in").onclick = () => zoom(2);
$("zoom-out").onclick = () => zoom(0.5);
$("fit").onclick = () => look(0, axis.fit);
$("print").onclick = () => print();
$("close").onclick = () => choose(null);
$("find").oninput = $("which").onchange = $("resources").onchange = arrange;
$("find").onkeydown = event => {
  if (event.key !== "Enter") return;
  choose(list.rows[0]?.task, true);
  if (state.chosen) list.box.focus({preventScroll: true}); // so that the keys pan and zoom, and do not type
};
phone.onchange = arrange;
for (const remark of document.querySelectorAll(".remark")) linkQuotes(remark, (plan.named ?? []).map(index => tasks[index]));
$("resource-choice").hidden = otherLanes.every(row => row.isGauge);
$("resources").checked = machineLanes.length + otherLanes.length <= 12;
for (const option of [...$("which").options].slice(3)) option.hidden = !tasks.some(FILTERS[option.value]);
$("legend").append(...legend());
if (plan.changes) $("changes").append(...changeWords());
arrange();
choose(null);
new ResizeObserver(draw).observe($("lanes"));

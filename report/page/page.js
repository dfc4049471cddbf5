// What the page does when it is used.
const lanes = new Pane($("lanes"), 26, 520), list = new Pane($("tasks"), 20, 300), tip = $("tip");

function draw() {
  lanes.draw();
  list.draw();
  $("corner").style.width = lanes.left + "px";
  $("corner").textContent = axis.kind > CLOCK ? dateText(wall(view.from)) : "share in use";
  const placed = lanes.ticks().map(({t, text}) => ({text, left: Math.round(lanes.x(t) - lanes.left)}));
  $("axis").replaceChildren(...placed.filter(({text, left}) => left + widthOf(text) + 5 < lanes.track).map(({text, left}) => textAt(text, "tick", left)));
}

function arrange() {
  const which = $("which").value;
  state.wanted = $("find").value.trim().toLowerCase();
  lanes.show($("resources").checked ? [...machineLanes, ...resourceLanes] : machineLanes);
  list.show(taskRows.filter(({task}) => matches(task) && (which === "all" || (which === "in") === Boolean(task.run))));
  $("count").textContent = `${list.rows.length} of ${tasks.length}`;
  draw();
}

function look(from, length) {
  view.length = Math.min(Math.max(length, Math.min(axis.length, 5)), axis.length);
  view.from = Math.min(Math.max(from, 0), axis.length - view.length);
  draw();
}

function zoom(factor, around = view.from + view.length / 2) {
  look(around - (around - view.from) / factor, view.length / factor);
}

function choose(task, bringIntoSight) {
  state.chosen = task;
  $("detail").replaceChildren(...details(task));
  list.reveal(list.rows.findIndex(row => row.task === task));
  const at = task?.run?.start ?? task?.windows[0]?.from;
  if (bringIntoSight && task?.run) lanes.reveal(task.run.machine);
  look(bringIntoSight && (at < view.from || at > view.from + view.length) ? at - view.length / 3 : view.from, view.length);
}

function hover(pane, event) {
  const {row, task} = pane.under(event);
  tip.textContent = task ? `${task.name}\n${outcome(task)}` : row ? `${row.name}: in use for ${row.share} of the time` : "";
  tip.hidden = !tip.textContent;
  tip.style.left = Math.max(Math.min(event.clientX + 12, innerWidth - tip.offsetWidth - 20), 0) + "px";
  tip.style.top = Math.min(event.clientY + 16, innerHeight - tip.offsetHeight) + "px";
}

function press(pane, event) {
  const step = {ArrowDown: 1, ArrowUp: -1}[event.key], pan = {ArrowRight: 0.2, ArrowLeft: -0.2}[event.key], factor = {"+": 2, "=": 2, "-": 0.5}[event.key];
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (step && pane === list) choose(list.rows[list.rows.findIndex(row => row.chosen()) + step]?.task ?? state.chosen, true);
  else if (pan) look(view.from + pan * view.length, view.length);
  else if (factor) zoom(factor);
  else return;
  event.preventDefault();
}

for (const pane of [lanes, list]) {
  let drag = null;
  pane.canvas.onpointerdown = event => { drag = {x: event.clientX, from: view.from, moved: false}; };
  pane.canvas.onpointermove = event => {
    if (!drag || !event.buttons) return hover(pane, event);
    drag.moved ||= Math.abs(event.clientX - drag.x) > 3;
    tip.hidden = true;
    look(drag.from - (event.clientX - drag.x) / pane.track * view.length, view.length);
  };
  pane.canvas.onclick = event => {
    if (!drag?.moved) choose(pane.under(event).task, pane === list);
    drag = null;
  };
  pane.canvas.ondblclick = event => zoom(2, pane.time(event));
  pane.canvas.onpointerleave = () => { tip.hidden = true; };
  pane.box.onkeydown = event => press(pane, event);
  pane.box.addEventListener("wheel", event => {
    if (event.ctrlKey || event.metaKey) zoom(event.deltaY < 0 ? 1.25 : 0.8, pane.time(event));
    else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) look(view.from + event.deltaX / pane.track * view.length, view.length);
    else return;
    event.preventDefault();
  }, {passive: false});
}
$("zoom-in").onclick = () => zoom(2);
$("zoom-out").onclick = () => zoom(0.5);
$("fit").onclick = () => look(0, axis.length);
$("find").oninput = $("which").onchange = $("resources").onchange = arrange;
$("find").onkeydown = event => { if (event.key === "Enter") choose(list.rows[0]?.task, true); };
$("resource-choice").hidden = resourceLanes.length === 0;
$("resources").checked = machineLanes.length + resourceLanes.length <= 12;
arrange();
choose(null);
new ResizeObserver(draw).observe($("lanes"));

// The plan on paper: every lane fitted to the width, and a table of all times. It is made only when it is printed.
const PAPER_TRACK = 600; // in pixels, on the narrowest paper
const onPaper = t => 100 * Math.min(Math.max(t / axis.fit, 0), 1);

// The page names no address, so the name space of SVG comes from an element of it.
function shape(tag, attributes, ...children) {
  const made = document.createElementNS(document.querySelector("#paper svg").namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

function paperLane(row, marks) {
  const lane = shape("svg", {height: 22}, ...marks.map(({t}) => shape("rect", {x: onPaper(t) + "%", width: 0.5, height: "100%", fill: "#c9d1db"})));
  for (const bar of row.bars().filter(bar => bar.colour && bar.from <= axis.fit)) {
    const x = onPaper(bar.from), width = Math.max(onPaper(bar.to) - x, 0.05), text = bar.texts?.find(each => 0.75 * widthOf(each) + 4 <= width / 100 * PAPER_TRACK);
    const outline = bar.task && width > 0.3 ? {stroke: "#fff", "stroke-width": 0.5} : {};
    lane.append(shape("rect", {x: x + "%", width: width + "%", y: 100 * bar.top + "%", height: 100 * (bar.bottom - bar.top) + "%", fill: bar.colour, ...outline}));
    if (text) lane.append(shape("text", {x: x + "%", dx: 2, y: 14, fill: "#fff"}, text));
  }
  if (plan.now !== null) lane.append(shape("rect", {x: onPaper(plan.now) + "%", width: 1, height: "100%", fill: INK.now}));
  return line("td", [[row.name, ...Object.values(row.notes)].join(" "), lane]);
}

// paperTable leaves out the columns that are empty.
function paperTable(title, headings, rows) {
  const filled = headings.map((_, k) => rows.some(row => row[k])), kept = cells => cells.filter((_, k) => filled[k]).map(cell => cell ?? "");
  const body = element("tbody");
  for (const row of rows) body.append(line("td", kept(row)));
  return rows.length === 0 ? [] : [element("h2", {}, title), element("table", {}, element("thead", {}, line("th", kept(headings))), body)];
}

function paper() {
  const marks = ticks(0, axis.fit, PAPER_TRACK), labels = marks.map(({t, text}) => shape("text", {x: onPaper(t) + "%", dx: 2, y: 11}, text));
  const ruler = line("th", [axis.kind > CLOCK ? dateText(wall(0)) : "", shape("svg", {height: 15}, ...labels)]);
  const runs = plan.runs.map(run => [run.task.id, run.task.label, plan.machines && machinesText(run), figure(timeText(run.start)), figure(timeText(run.end)), figure(run.prize),
    [partText(run), run.late && lengthText(run.late) + " late", run.task.change, run.pinned && "pinned"].filter(Boolean).join(", ")]);
  return [element("table", {className: "lanes"}, element("thead", {}, ruler), element("tbody", {}, ...shownLanes().map(row => paperLane(row, marks)))),
    ...paperTable("Times", ["task", "label", "machine", "start", "end", "prize", "note"], runs),
    ...paperTable("Left out", ["task", "label", "reason"], tasks.filter(task => !task.run).map(task => [task.id, task.label, task.reason]))];
}

addEventListener("beforeprint", () => {
  const onScreen = {...state};
  Object.assign(state, {chosen: null, blockers: new Set(), wanted: ""});
  $("sheets").replaceChildren(...paper());
  Object.assign(state, onScreen);
});
addEventListener("afterprint", () => $("sheets").replaceChildren());

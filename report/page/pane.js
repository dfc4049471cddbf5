// A pane draws rows of bars. Only what is in sight is drawn, and a text only where all of it has room.
const $ = id => document.getElementById(id), FONT = "12px system-ui, sans-serif";
const gauge = Object.assign(document.createElement("canvas").getContext("2d"), {font: FONT});
const widthOf = text => Math.ceil(gauge.measureText(text).width);
const oneLine = text => text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, " ");
const view = {from: 0, length: axis.fit, margin: 120};
const phone = matchMedia("screen and (max-width: 600px)"), NAME_LINE = 15;

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function textAt(text, kind, left, top) {
  const span = element("span", {className: "text " + kind, textContent: text});
  span.style.left = left + "px";
  if (top !== undefined) span.style.top = top + "px";
  return span;
}

// shorten drops the middle of a text that is too wide, since ids often differ at their ends.
function shorten(text, room) {
  const letters = [...oneLine(text)];
  let short = letters.join("");
  for (let kept = Math.min(letters.length >> 1, 40); widthOf(short) > room && kept > 0; kept--) {
    short = letters.slice(0, kept).join("") + "…" + letters.slice(-kept).join("");
  }
  return short;
}

class Pane {
  // A row has a name, may have notes and a task, and gives its bars. A bar has from, to, a colour, and its top and its
  // bottom as parts of the row's height. It may have a task, a ring and texts.
  constructor(box, barHeight, mostHeight) {
    Object.assign(this, {box, barHeight, mostHeight, rows: [], canvas: element("canvas"), texts: element("div"), spacer: element("div")});
    this.spacer.append(element("div", {className: "sheet"}, this.canvas, this.texts));
    box.append(this.spacer);
    box.onscroll = () => this.draw();
  }

  show(rows) {
    this.rows = rows;
    this.height = Math.min(Math.max(rows.length, 1) * this.rowHeight, Math.floor(this.mostHeight / this.rowHeight) * this.rowHeight);
    this.box.style.height = this.height + "px";
    this.spacer.style.height = Math.max(rows.length * this.rowHeight, this.height) + "px";
  }

  // All panes have one margin, and so one scale.
  get left() { return phone.matches ? 0 : Math.round(Math.min(view.margin, this.box.clientWidth * 0.4)); }
  get rowHeight() { return this.barHeight + (phone.matches ? NAME_LINE : 0); }
  get track() { return Math.max(this.box.clientWidth - this.left, 1); }
  x(t) { return this.left + (t - view.from) / view.length * this.track; }
  time(event) { return view.from + (event.clientX - this.box.getBoundingClientRect().left - this.left) / this.track * view.length; }
  ticks() { return ticks(view.from, view.from + view.length, this.track); }

  draw() {
    const width = this.box.clientWidth, pen = this.canvas.getContext("2d"), texts = [], scrolled = this.box.scrollTop;
    Object.assign(this.canvas, {width: width * devicePixelRatio, height: this.height * devicePixelRatio});
    Object.assign(this.canvas.style, {width: width + "px", height: this.height + "px"});
    pen.scale(devicePixelRatio, devicePixelRatio);
    const fill = (colour, ...box) => { pen.fillStyle = colour; pen.fillRect(...box); };
    fill("#f7f9fb", 0, 0, this.left, this.height);
    for (const {t} of this.ticks()) fill("#e6eaf0", Math.round(this.x(t)), 0, 1, this.height);
    for (let k = Math.floor(scrolled / this.rowHeight); k < this.rows.length && k * this.rowHeight < scrolled + this.height; k++) {
      this.drawRow(this.rows[k], k * this.rowHeight - scrolled, pen, fill, texts);
    }
    if (plan.now !== null && this.x(plan.now) >= this.left) fill(INK.now, Math.round(this.x(plan.now)) - 1, 0, 2, this.height);
    this.drawArrows(pen);
    this.texts.replaceChildren(...texts);
  }

  drawRow(row, top, pen, fill, texts) {
    const {left, track} = this, width = left + track, barTop = top + this.rowHeight - this.barHeight, rings = [];
    const barLine = barTop + (this.barHeight - 14) / 2, nameLine = phone.matches ? top + 1 : barLine;
    const write = (text, kind, at, line = nameLine) => { if (line >= 0 && line + 14 <= this.height) texts.push(textAt(text, kind, at, line)); };
    if (row.chosen?.()) fill("#ffe9a880", 0, top, width, this.rowHeight);
    fill("#e6eaf0", 0, top + this.rowHeight - 1, width, 1);
    let room = (left || width) - 4;
    const notes = Object.entries(row.notes ?? {}), crowded = phone.matches && widthOf(row.name) + sum(notes, ([, note]) => widthOf(note) + 3) > room - 10;
    for (const [kind, note] of crowded ? [] : notes.reverse()) write(note, kind, room -= widthOf(note) + 3);
    write(shorten(row.name, room - 10), "name", 6);
    for (const bar of row.bars()) {
      const from = left + Math.max((bar.from - view.from) / view.length, 0) * track, to = left + Math.min((bar.to - view.from) / view.length, 1) * track;
      if (to < from) continue;
      const long = Math.max(to - from - (bar.task && to - from > 3 ? 1 : 0), 1);
      const box = [from, barTop + bar.top * (this.barHeight - 1), long, (bar.bottom - bar.top) * (this.barHeight - 1)];
      if (bar.colour) fill(bar.colour, ...box);
      if (bar.ring) rings.push([bar.ring, box]);
      const text = long > 12 && bar.texts?.find(each => widthOf(each) + 6 <= long);
      if (text) write(text, "on-bar", from + 3, barLine);
    }
    for (const [colour, [x, y, long, high]] of rings) Object.assign(pen, {strokeStyle: colour, lineWidth: 2}).strokeRect(x - 1, y - 1, long + 2, high + 2);
  }

  // An arrow leads from a time in one row to a time in another, where it ends in a dot.
  drawArrows(pen) {
    const at = ([row, t]) => [this.x(t), (row + 1) * this.rowHeight - this.barHeight / 2 - this.box.scrollTop];
    pen.rect(this.left, 0, this.track, this.height);
    pen.clip();
    Object.assign(pen, {strokeStyle: "#111", fillStyle: "#111", lineWidth: 1.5});
    for (const {from, to, dashed} of this.arrows?.() ?? []) {
      const [x, y] = at(from), [endX, endY] = at(to);
      pen.setLineDash(dashed ? [4, 3] : []);
      pen.beginPath();
      pen.moveTo(x, y);
      pen.quadraticCurveTo((x + endX) / 2, (y + endY) / 2 - 0.7 * this.rowHeight, endX, endY);
      pen.stroke();
      pen.beginPath();
      pen.arc(endX, endY, 3, 0, 2 * Math.PI);
      pen.fill();
    }
  }

  // under returns the row at the pointer, and the topmost bar there that has a task or a tip. A finger need not hit it.
  under(event) {
    const y = event.clientY - this.box.getBoundingClientRect().top + this.box.scrollTop;
    const row = this.rows[Math.floor(y / this.rowHeight)], t = this.time(event), pixel = view.length / this.track;
    const bars = t < view.from ? [] : row?.bars().filter(bar => bar.task || bar.tip) ?? [];
    const hit = pixels => bars.findLast(bar => bar.from - pixels * pixel <= t && t <= bar.to + pixels * pixel);
    const bar = hit(0) ?? hit(2) ?? hit(event.pointerType === "touch" ? 12 : 2);
    return {row, bar, task: row?.task ?? bar?.task};
  }

  reveal(index) {
    const top = index * this.rowHeight;
    if (index >= 0) this.box.scrollTop = Math.min(Math.max(this.box.scrollTop, top + this.rowHeight - this.height), top);
  }
}

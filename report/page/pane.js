// A pane draws rows of bars. Only what is in sight is drawn, and a text only where all of it has room.
const $ = id => document.getElementById(id), FONT = "12px system-ui, sans-serif";
const gauge = Object.assign(document.createElement("canvas").getContext("2d"), {font: FONT});
const widthOf = text => Math.ceil(gauge.measureText(text).width);
const oneLine = text => text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, " ");
const view = {from: 0, length: axis.length};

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
  // A row has a name, may have a share and a task, and gives its bars: from, to, colour, inset and task.
  constructor(box, rowHeight, mostHeight) {
    Object.assign(this, {box, rowHeight, mostHeight, rows: [], canvas: element("canvas"), texts: element("div"), spacer: element("div")});
    this.spacer.append(element("div", {className: "sheet"}, this.canvas, this.texts));
    box.append(this.spacer);
    box.onscroll = () => this.draw();
  }

  show(rows) {
    this.rows = rows;
    this.height = Math.min(Math.max(rows.length, 1) * this.rowHeight, Math.floor(this.mostHeight / this.rowHeight) * this.rowHeight);
    this.box.style.height = this.height + "px";
    this.spacer.style.height = Math.max(rows.length * this.rowHeight, this.height) + "px";
    const widest = rows.slice(0, 1000).reduce((most, row) => Math.max(most, widthOf(row.name.slice(0, 60)) + (row.share ? 42 : 0)), 0);
    this.margin = Math.min(Math.max(widest + 18, 120), 260);
  }

  get left() { return Math.min(this.margin, Math.max(this.box.clientWidth * 0.4, 100)); }
  get track() { return Math.max(this.box.clientWidth - this.left, 1); }
  x(t) { return this.left + (t - view.from) / view.length * this.track; }
  time(event) { return view.from + (event.clientX - this.box.getBoundingClientRect().left - this.box.clientLeft - this.left) / this.track * view.length; }

  draw() {
    const width = this.box.clientWidth, pen = this.canvas.getContext("2d"), texts = [], scrolled = this.box.scrollTop;
    Object.assign(this.canvas, {width: width * devicePixelRatio, height: this.height * devicePixelRatio});
    Object.assign(this.canvas.style, {width: width + "px", height: this.height + "px"});
    pen.scale(devicePixelRatio, devicePixelRatio);
    const fill = (colour, ...box) => { pen.fillStyle = colour; pen.fillRect(...box); };
    fill("#f7f9fb", 0, 0, this.left, this.height);
    for (const {t} of this.ticks()) fill("#e6eaf0", Math.round(this.x(t)), 0, 1, this.height);
    for (let k = Math.floor(scrolled / this.rowHeight); k < this.rows.length && k * this.rowHeight < scrolled + this.height; k++) {
      this.drawRow(this.rows[k], k * this.rowHeight - scrolled, fill, texts);
    }
    this.texts.replaceChildren(...texts);
  }

  ticks() {
    const apart = Math.max(widthOf(axis.kind === NUMBER ? timeText(axis.length) : "2000-00-00:00"), 50) + 16;
    return ticks(view.from, view.from + view.length, apart / this.track * view.length);
  }

  drawRow(row, top, fill, texts) {
    const width = this.box.clientWidth, line = top + (this.rowHeight - 14) / 2;
    const write = (text, kind, left) => { if (line >= 0 && line + 14 <= this.height) texts.push(textAt(text, kind, left, line)); };
    if (row.chosen?.()) fill("#ffe9a880", 0, top, width, this.rowHeight);
    fill("#e6eaf0", 0, top + this.rowHeight - 1, width, 1);
    write(shorten(row.name, this.left - 14 - (row.share ? 42 : 0)), "name", 8);
    if (row.share) write(row.share, "share", this.left - 8 - widthOf(row.share));
    for (const bar of row.bars()) {
      const from = Math.max(this.x(bar.from), this.left), to = Math.min(this.x(bar.to), width), height = this.rowHeight - 1 - 2 * bar.inset;
      if (to < from) continue;
      const long = Math.max(to - from - (to - from > 3), 1);
      if (bar.ring) fill("#111", from - 2, top + bar.inset - 2, long + 4, height + 4);
      fill(bar.colour, from, top + bar.inset, long, height);
      if (bar.underlined) fill("#111", from, top + bar.inset + height - 3, long, 3);
      const text = long > 12 && bar.texts?.find(each => widthOf(each) + 6 <= long);
      if (text) write(text, "on-bar", from + 3);
    }
  }

  // under returns the row at the pointer, and the task of the topmost bar there or of the row.
  under(event) {
    const y = event.clientY - this.box.getBoundingClientRect().top - this.box.clientTop + this.box.scrollTop;
    const row = this.rows[Math.floor(y / this.rowHeight)], t = this.time(event), reach = 2 / this.track * view.length;
    const hit = slack => row?.bars().findLast(bar => bar.task && t >= view.from && bar.from - slack <= t && t <= bar.to + slack)?.task;
    return {row, task: row?.task ?? hit(0) ?? hit(reach)};
  }

  reveal(index) {
    const top = index * this.rowHeight;
    if (index >= 0) this.box.scrollTop = Math.min(Math.max(this.box.scrollTop, top + this.rowHeight - this.height), top);
  }
}


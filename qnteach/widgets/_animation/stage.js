// The jobs, drawn on a canvas over the diagram.

import { element } from "../_kit/element.js";
import { Dot, distance } from "./dot.js";
import { Sheet, tone } from "./sheet.js";
import { LOST, OUT, TERMINALS } from "./tape.js";

const TURN = 2 * Math.PI;
const INK = "#222222";
const SIDES = [0, 4, 3, 4]; // each class has a shape, as well as a colour

/** Trace a job's outline: a circle, a square, a triangle or a diamond. */
function outline(pen, [x, y], radius, row) {
  const sides = SIDES[row];
  if (!sides) {
    return pen.arc(x, y, radius, 0, TURN);
  }
  for (let i = 0; i <= sides; i++) {
    const angle = TURN * ((i + (row === 1) / 2) / sides - 0.25);
    const corner = [x + 1.22 * radius * Math.cos(angle), y + 1.22 * radius * Math.sin(angle)];
    pen[i ? "lineTo" : "moveTo"](...corner);
  }
}

/** Where a job stands, unless there is no room to draw it. */
function spotOf({ seat }, { seats, line, abreast }, turns = 0) {
  if (seat >= 0) return seats[seat];
  const spot = line[-1 - seat];
  return spot && [spot[0], (line[(turns - 1 - seat) % abreast] ?? spot)[1]];
}

export class Stage {
  /** @type {Map<number, Dot>} */
  dots = new Map();
  /** What each place's label says: the jobs there, and those that there is no room to draw. */
  counts = {};
  #leaving = new Map();
  #pixels = [0, 0];

  /** @param {Element} parent */
  constructor(parent) {
    this.sheet = new Sheet("qnteach-stage-sheet", parent);
    this.canvas = element("canvas", "", this.sheet.box);
    this.pen = this.canvas.getContext("2d");
  }

  /** Show a layout. With `afresh`, the jobs appear in place instead of gliding there. */
  show(layout, classes, dark, afresh) {
    Object.assign(this, { layout, classes, dark, tones: new Map() });
    this.font = getComputedStyle(this.canvas).fontFamily;
    this.sheet.frame(layout, dark);
    this.sheet.grow(layout.reveal?.shapes ?? [], dark);
    if (afresh) {
      this.dots.clear();
      this.#leaving.clear();
    }
  }

  /** Give the canvas one pixel for each of the screen's. */
  resize() {
    const { width, height } = this.canvas.getBoundingClientRect();
    this.#pixels = [width, height].map((side) => Math.round(side * devicePixelRatio));
    [this.canvas.width, this.canvas.height] = this.#pixels;
    this.density = devicePixelRatio;
  }

  /** The scale and offsets that fit the layout in the canvas, as the SVG beneath it is fitted. */
  get #fit() {
    const { size } = this.layout;
    const scale = Math.min(...size.map((side, i) => this.#pixels[i] / side));
    return [scale, ...size.map((side, i) => (this.#pixels[i] - scale * side) / 2)];
  }

  /** Send a job's dot along a way, in at most so many seconds. */
  send(job, name, longest) {
    const way = this.layout.ways[name];
    const gone = job.place === OUT || job.place === LOST;
    if (!way) return;
    const dot = this.dots.get(job.id) ?? new Dot(way[0], 0);
    const [x, y] = way.at(-1);
    dot.travel(job.place === LOST ? [...way, [x - 4, y + 16], [x - 14, y + 44]] : way, longest);
    this.dots.set(job.id, dot);
    if (gone) this.#leaving.set(job.id, { ...job, spot: dot.route.at(-1) });
  }

  /** The job nearest to a point on the page, if any is near. */
  jobAt(clientX, clientY) {
    const { left, top } = this.canvas.getBoundingClientRect();
    const [scale, ...offset] = this.#fit;
    const [x, y] = [clientX - left, clientY - top].map(
      (along, i) => (along * this.density - offset[i]) / scale,
    );
    let [nearest, least] = [null, 24];
    for (const [id, dot] of this.dots) {
      const gap = distance(dot.at, [x, y]);
      if (gap < least && dot.radius > 1) [nearest, least] = [id, gap];
    }
    return nearest;
  }

  /**
   * Draw the tape's state, `seconds` after the last drawing. Say whether any dot is still moving.
   * @param {import("./tape.js").Tape} tape
   * @param {number} seconds Infinity puts every dot in its place at once.
   * @param {?number} followed
   */
  draw(tape, seconds, followed) {
    if (this.density !== devicePixelRatio) this.resize();
    const { pen, layout } = this;
    const [scale, left, top] = this.#fit;
    pen.resetTransform();
    pen.clearRect(0, 0, ...this.#pixels);
    pen.setTransform(scale, 0, 0, scale, left, top);
    pen.lineCap = pen.lineJoin = "round";
    for (const key in layout.places) this.counts[key] = { present: 0, hidden: 0 };

    let moving = false;
    const shown = [];
    for (const job of [...tape.jobs.values(), ...this.#leaving.values()]) {
      const place = layout.places[job.place];
      const seat = place && spotOf(job, place, tape.turns[job.place]);
      const spot = job.spot ?? seat ?? place.more ?? place.seats.at(-1);
      if (!this.dots.has(job.id)) this.dots.set(job.id, new Dot(spot, 0));
      const dot = this.dots.get(job.id);
      const resting = seat ? place[job.seat < 0 ? "dot" : "seated"] : 0;
      const fading = !seat && distance(dot.at, spot) < 30;
      const going = dot.chase(spot, dot.route && !fading ? layout.dot : resting, seconds);
      moving ||= going;
      if (place) {
        this.counts[job.place].present++;
        this.counts[job.place].hidden += !seat;
      } else if (!going) this.#leaving.delete(job.id);
      const local = dot.lagging ? (dot.ink ?? place?.ink) : (place?.ink ?? dot.ink);
      dot.ink = this.classes[job.row]?.[1] ?? local ?? INK;
      if (seat && job.seat >= 0 && place.ring) this.#progress(job, seat, place, tape.time);
      if (dot.radius > 0.3) shown.push([job, dot, place?.sheer && !dot.route]);
    }
    for (const id of this.dots.keys()) {
      if (!tape.jobs.has(id) && !this.#leaving.has(id)) this.dots.delete(id);
    }
    for (const [job, dot, sheer] of shown) this.#job(job, dot, sheer, followed);
    this.#labels();
    this.#reveal(tape.time);
    return moving;
  }

  #tone(ink) {
    if (!this.tones.has(ink)) this.tones.set(ink, tone(ink, this.dark));
    return this.tones.get(ink);
  }

  /** A busy server is tinted, and a ring closes round it as the service goes on. */
  #progress(job, [x, y], { ring, ink }, time) {
    const { pen } = this;
    pen.fillStyle = pen.strokeStyle = this.#tone(this.classes[job.row]?.[1] ?? ink);
    pen.globalAlpha = 0.16;
    pen.beginPath();
    pen.arc(x, y, ring, 0, TURN);
    pen.fill();
    pen.globalAlpha = 1;
    if (job.began === null) return;
    const done = Math.min((time - job.began) / (job.ends - job.began), 1);
    pen.lineWidth = Math.max(ring / 5.5, 1.3);
    pen.beginPath();
    pen.arc(x, y, ring, -TURN / 4, TURN * (done - 0.25));
    pen.stroke();
  }

  #job(job, dot, sheer, followed) {
    const { pen } = this;
    const faint = followed !== null && followed !== job.id ? 0.45 : 1;
    pen.fillStyle = this.#tone(dot.ink);
    if (dot.trail) {
      pen.strokeStyle = this.#tone(dot.ink);
      pen.globalAlpha = 0.22 * faint;
      pen.lineWidth = 1.3 * dot.radius;
      pen.beginPath();
      for (const point of dot.trail) pen.lineTo(...point);
      pen.stroke();
    }
    pen.globalAlpha = faint * (sheer ? Math.min(8 / dot.radius, 1) : 1);
    if (job.place === TERMINALS && !dot.route && followed !== job.id) pen.globalAlpha *= 0.6;
    pen.beginPath();
    outline(pen, dot.at, dot.radius, job.row);
    pen.fill();
    pen.globalAlpha = 1;
    if (followed === job.id) {
      pen.strokeStyle = this.#tone(INK);
      pen.lineWidth = 2.2;
      pen.beginPath();
      outline(pen, dot.at, dot.radius + 3.5, 0);
      pen.stroke();
    }
  }

  #labels() {
    const { pen } = this;
    pen.textBaseline = "middle";
    for (const [key, { count, more, ink }] of Object.entries(this.layout.places)) {
      const { present, hidden } = this.counts[key];
      pen.fillStyle = this.#tone(ink);
      [pen.font, pen.textAlign] = [`600 15px ${this.font}`, "right"];
      if (count) pen.fillText(present, ...count);
      [pen.font, pen.textAlign] = [`600 13px ${this.font}`, "center"];
      pen.fillStyle = this.#tone(INK);
      if (hidden && more) pen.fillText(`+${hidden}`, ...more, 32);
    }
  }

  /** Uncover the area under n(t) as far as the present. */
  #reveal(time) {
    const { reveal, size } = this.layout;
    if (!reveal) return;
    const [[start, end], [left, top, right, base]] = [reveal.times, reveal.box];
    const x = left + ((right - left) * (time - start)) / (end - start);
    this.sheet.growing.style.clipPath = `inset(0 ${size[0] - x}px 0 0) view-box`;
    const { pen } = this;
    [pen.strokeStyle, pen.lineWidth] = [this.#tone(INK), 1.2];
    pen.beginPath();
    pen.moveTo(x, top);
    pen.lineTo(x, base);
    pen.stroke();
  }
}

// The player: it keeps the clock, asks for stretches before they run out, and has them drawn.
// Of anywidget's model it uses only `get`, `on` and `send`.

import { element } from "../_kit/element.js";
import { keepArrowKeys } from "../_kit/keys.js";
import { watchTheme } from "../_kit/theme.js";
import { openFeed } from "./feed.js";
import { Follower } from "./follow.js";
import { Readout, write } from "./readout.js";
import { Sheet } from "./sheet.js";
import { Stage } from "./stage.js";
import { Tape } from "./tape.js";
import { Toolbar } from "./toolbar.js";

const AHEAD = 1; // seconds of viewing to keep in hand
const PATIENCE = 2000; // ms without an answer, before the player says that it is waiting
const SENTENCE_EVERY = 1500; // ms, so that it can be read
const COUNTERS_EVERY = 110; // ms; setting type costs more than all the dots
const TIME_LAPSE = 32; // from this speed no eye could follow a dot, so each is simply in its place
const NARROW = 520; // px
const FLAT = 4.5; // a stage this many times as wide as it is high has a single row of devices
const URGENCY = ["more", "cut", "start"];
const KEYS = "Space plays and pauses, right steps, up and down set the speed, F follows a job.";

export class Player {
  scene = null;
  frames = 0;
  #visible = false;
  #dark = false;
  #asked = null; // the one request under way
  #wanted = null; // and the one to make next
  #stepping = false;
  #frame = 0;
  #said = -Infinity;
  #counted = -Infinity;

  /**
   * @param {any} model
   * @param {HTMLElement} el
   */
  constructor(model, el) {
    this.root = element("div", "qnteach-screen qnteach-animation", el);
    this.root.classList.add("tex2jax_ignore", "mathjax_ignore");
    this.root.player = this;
    const body = element("div", "qnteach-scene", this.root);
    this.stage = new Stage(body);
    this.chart = new Sheet("qnteach-chart", body);
    this.readout = new Readout(body);
    this.toolbar = new Toolbar(this.root, this.stage.canvas, {
      toggle: () => this.play(!this.playing),
      step: () => this.step(),
      restart: () => this.restart(),
      speed: (speed) => this.setSpeed(speed),
      hasten: (factor) => this.setSpeed(factor * this.speed),
      next: () => this.#follow(() => this.follower.next(this.tape)),
      release: () => this.#follow(() => this.follower.follow(null)),
    });
    this.follower = new Follower(this.toolbar.box);
    this.sentence = element("div", "qnteach-sentence", this.root);
    this.sentence.role = "status";
    this.stage.canvas.addEventListener("pointerdown", ({ clientX, clientY }) =>
      this.#follow(() => this.follower.follow(this.stage.jobAt(clientX, clientY))),
    );

    this.calm = matchMedia("(prefers-reduced-motion: reduce)");
    this.playing = !this.calm.matches;
    this.speed = model.get("recording")?.speed ?? model.get("speed") ?? 1;
    this.tape = new Tape((job, way) => this.#moved(job, way));
    this.feed = openFeed(
      model,
      (reply) => this.#answered(reply),
      () => this.#ask("cut"),
    );
    this.#watch();
    this.#ask("start");
  }

  /** Follow the theme, the size, and whether anyone can see the picture. */
  #watch() {
    const sized = new ResizeObserver(() => this.#dress(false));
    const seen = new IntersectionObserver((entries) => {
      this.#visible = entries.at(-1).isIntersecting;
      this.#wake();
    });
    sized.observe(this.stage.canvas);
    seen.observe(this.root);
    const calmed = () => this.calm.matches && this.play(false);
    const closed = new AbortController();
    this.calm.addEventListener("change", calmed, { signal: closed.signal });
    keepArrowKeys(closed.signal);
    const unwatchTheme = watchTheme(this.root, (dark) => {
      this.#dark = dark;
      this.root.dataset.theme = dark ? "dark" : "light";
      this.#dress(false);
    });
    this.close = () => {
      this.#visible = false;
      for (const observer of [sized, seen]) observer.disconnect();
      closed.abort();
      unwatchTheme();
      clearTimeout(this.timer);
      this.feed.close();
    };
  }

  /** Whether a request is under way. */
  get waiting() {
    return this.#asked !== null;
  }

  /** @param {boolean} playing */
  play(playing) {
    if (!this.scene) return;
    this.playing = playing;
    if (playing && this.tape.ended) this.#ask("start");
    else this.#recut();
  }

  /** Start again, even if an answer has gone astray. */
  restart() {
    clearTimeout(this.timer);
    this.#asked = null;
    this.#ask("start");
  }

  /** Pause, or if paused go on to the next event. */
  step() {
    if (this.playing) return this.play(false);
    this.#stepping = true;
    this.#wake();
  }

  /** @param {number} speed */
  setSpeed(speed) {
    if (!this.scene) return;
    this.speed = Toolbar.allowed(speed, this.scene);
    this.#recut();
  }

  /** Stretches are cut to suit the speed, so a new speed needs new ones. */
  #recut() {
    if (this.feed.live) this.#ask("cut");
    this.#said = -Infinity;
    this.#wake();
  }

  #follow(choose) {
    if (this.scene?.followable) choose();
    this.#wake();
  }

  #ask(want) {
    if (this.#asked) {
      if (URGENCY.indexOf(want) > URGENCY.indexOf(this.#wanted)) this.#wanted = want;
      return;
    }
    this.#asked = want;
    const waiting = "Waiting for Python. If it has been restarted, run this cell again.";
    this.timer = setTimeout(() => write(this.sentence, waiting), PATIENCE);
    this.feed.ask({ want, at: this.tape.time, speed: this.speed, paused: !this.playing });
  }

  /** @param {import("./feed.js").Reply} reply */
  #answered({ want, scene, stretch, error }) {
    clearTimeout(this.timer);
    this.#asked = null;
    this.error = error;
    this.root.classList.toggle("qnteach-failed", Boolean(error));
    if (error) write(this.sentence, error);
    else if (want === "more") this.tape.stretches.push(stretch);
    else {
      this.tape.cut(stretch);
      this.#said = -Infinity;
    }
    if (scene) {
      this.scene = scene;
      this.speed = Toolbar.allowed(this.speed, scene);
      if (want === "start") this.follower.follow(null);
      this.#dress(want === "start");
    }
    const wanted = this.#wanted;
    this.#wanted = null;
    if (wanted) this.#ask(wanted);
    this.#wake();
  }

  /** Lay the scene out for the present width and theme. */
  #dress(afresh) {
    const { scene, stage } = this;
    if (!scene) return;
    const layout = (this.root.clientWidth >= NARROW && scene.wide) || scene.narrow;
    const reshaped = stage.layout && layout.size[0] !== stage.layout.size[0];
    this.root.classList.toggle("qnteach-charted", Boolean(scene.chart));
    this.root.classList.toggle("qnteach-flat", layout.size[0] > FLAT * layout.size[1]);
    this.root.classList.add("qnteach-ready");
    stage.canvas.ariaLabel = `${scene.title}. ${KEYS}`;
    stage.show(layout, scene.classes ?? [], this.#dark, afresh || reshaped);
    if (scene.chart) this.chart.frame(scene.chart, this.#dark);
    this.readout.reset(scene, this.#dark);
    this.follower.box.hidden = !scene.followable;
    this.shown = null;
    this.#report(performance.now());
    stage.resize();
    this.draw(afresh || reshaped ? Infinity : 0);
    this.#wake();
  }

  get #jumpy() {
    return this.calm.matches || (this.playing && this.speed >= TIME_LAPSE);
  }

  /** Start a dot on its way, in time to be seen in service before its job moves on. */
  #moved(job, way) {
    this.follower.moved(job);
    if (this.#jumpy) return;
    const rate = this.scene.pace * (this.playing ? this.speed : 0.1);
    const stay = (this.tape.nextMove(job) - job.since) / rate;
    const longest = this.playing ? 1 / Math.max(this.speed, 1) ** 0.45 : 1;
    this.stage.send(job, way, Math.min(Math.max(0.7 * stay, 0.25 * longest), longest));
  }

  #wake() {
    if (this.#frame || !this.#visible || !this.scene) return;
    let before;
    const frame = (now) => {
      const going = this.#visible && this.tick(Math.min(now - (before ?? now), 100) / 1000, now);
      before = now;
      this.#frame = going ? requestAnimationFrame(frame) : 0;
    };
    this.#frame = requestAnimationFrame(frame);
  }

  /**
   * Let so many of the viewer's seconds pass, and say whether another frame is needed.
   * @param {number} seconds
   * @param {number} now In milliseconds, by any clock.
   */
  tick(seconds, now) {
    const { tape } = this;
    const rate = this.scene.pace * this.speed;
    const held = this.error || ["cut", "start"].includes(this.#asked);
    if (!held && this.playing) tape.advance(tape.time + seconds * rate);
    if (!held && this.#stepping && (tape.next !== undefined || tape.last.last)) {
      tape.advance(tape.next ?? tape.last.to);
      this.#stepping = false;
      this.#said = -Infinity;
    }
    const short = tape.last.to - tape.time < AHEAD * rate && tape.stretches.length < 4;
    if (!held && !tape.last.last && (this.playing ? short : tape.next === undefined)) {
      if (!this.waiting && (this.playing || this.#stepping)) this.#ask("more");
    }
    if (tape.ended && this.playing && !held) {
      if (tape.last.again) this.#ask("start");
      else if (!tape.last.halt) this.playing = false;
      this.#said = -Infinity;
    }
    this.#report(now);
    const moving = this.draw(this.#jumpy ? Infinity : seconds);
    return moving || (this.playing && !held && tape.time < tape.last.to);
  }

  draw(seconds) {
    this.frames++;
    this.follower.show(this.tape, this.stage.layout.places, this.scene.pace);
    return this.stage.draw(this.tape, seconds, this.follower.marked);
  }

  /** Bring the counters, the chart and the sentence up to the time on the screen. */
  #report(now) {
    const { readout } = this.tape;
    const state = `${this.playing} ${this.speed}`;
    if (state !== this.state || !this.shown)
      this.toolbar.show(this.playing, this.speed, this.scene);
    if (readout !== this.shown && this.scene.chart) this.chart.mark(readout.token);
    const due = !this.playing || !this.shown || now - this.#counted > COUNTERS_EVERY;
    if (readout !== this.shown && (due || this.tape.ended)) {
      [this.shown, this.#counted] = [readout, now];
      this.readout.show(readout);
      if (this.scene.chart) this.chart.grow(readout.shapes, this.#dark);
    }
    this.state = state;
    if (now - this.#said > SENTENCE_EVERY && !this.error) {
      this.#said = now;
      // A screen reader would never stop, if it read each new sentence while the jobs move.
      this.sentence.ariaLive = this.playing ? "off" : "polite";
      const words = this.playing ? readout.sentence : `${readout.state} ${readout.sentence}`;
      const halt = this.tape.ended && this.tape.last.halt;
      write(this.sentence, halt || words.replace(/(\d) s\b/g, "$1\u00a0s"));
    }
  }
}

export default {
  render({ model, el }) {
    const player = new Player(model, el);
    return () => player.close();
  },
};

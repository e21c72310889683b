// Play, step, start again, speed and follow, by pointer or keyboard.

import { element } from "../_kit/element.js";
import { write } from "./readout.js";

const ICONS = {
  Play: "M8 5v14l11-7z",
  Pause: "M6.5 5h4v14h-4zM13.5 5h4v14h-4z",
  Step: "M6 6v12l9-6zM16 6h2.5v12H16z",
  "Start again": "M12 5V2L7.5 6 12 10V7a5.5 5.5 0 1 1-5.5 5.5h-2A7.5 7.5 0 1 0 12 5z",
  Follow: "M12 4a8 8 0 1 0 .01 0zm0 2a6 6 0 1 1-.01 0zm0 2.5a3.5 3.5 0 1 0 .01 0z",
};
const SLOWEST = -2; // as a power of 2

function label(button, name, words = name) {
  button.title = button.ariaLabel = words;
  button.innerHTML = `<svg viewBox="0 0 24 24" aria-hidden="true"><path fill-rule="evenodd" d="${ICONS[name]}"/></svg>`;
}

export class Toolbar {
  /**
   * @param {HTMLElement} parent
   * @param {HTMLElement} stage The picture, which takes keys too.
   * @param {Record<string, (...values: any[]) => void>} actions
   */
  constructor(parent, stage, actions) {
    this.box = element("div", "qnteach-toolbar", parent);
    const button = (name, action, words) => {
      const node = element("button", "", this.box);
      label(node, name, words);
      node.addEventListener("click", () => action());
      return node;
    };
    this.play = button("Play", actions.toggle);
    button("Step", actions.step);
    button("Start again", actions.restart);
    const speed = element("label", "qnteach-speed", this.box);
    speed.append("Speed");
    this.slider = Object.assign(element("input", "", speed), { type: "range", min: SLOWEST });
    this.slider.ariaLabel = "Speed";
    this.slider.addEventListener("input", () => actions.speed(2 ** this.slider.valueAsNumber));
    this.factor = element("span", "", speed);
    this.follow = button("Follow", actions.next, "Follow the next job");

    const keys = {
      " ": actions.toggle,
      ArrowRight: actions.step,
      ArrowUp: () => actions.hasten(2),
      ArrowDown: () => actions.hasten(1 / 2),
      Home: actions.restart,
      f: actions.next,
      Escape: actions.release,
    };
    Object.assign(stage, { tabIndex: 0, role: "application" });
    // Else the notebook takes the arrows and the space. Notebook 7 looks only at the focus itself.
    for (const control of [stage, ...this.box.querySelectorAll("button, input")]) {
      control.dataset.lmSuppressShortcuts = "true";
    }
    parent.addEventListener("keydown", (event) => {
      const action = keys[event.key];
      const ours = event.target === stage || ["f", "Escape"].includes(event.key);
      if (!action || !ours || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      event.stopPropagation();
      action();
    });
  }

  /** The nearest speed that a scene allows. */
  static allowed(speed, { fastest }) {
    return 2 ** Math.min(Math.max(Math.round(Math.log2(speed)), SLOWEST), fastest);
  }

  show(playing, speed, scene) {
    const name = playing ? "Pause" : "Play";
    if (this.play.title !== name) label(this.play, name);
    this.slider.max = scene.fastest;
    this.slider.value = Math.log2(speed);
    write(this.factor, `×${{ 0.25: "¼", 0.5: "½" }[speed] ?? speed}`);
    this.slider.ariaValueText = `${speed} times`;
    this.follow.hidden = !scene.followable;
  }
}

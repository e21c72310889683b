// The page's hold on Python: it starts the worker when first asked, says what it is doing, and can
// stop it. Stopping ends the worker, since a static site cannot interrupt one.

import site from "../site.js";
import { button, make, ROOT } from "./dom.js";

const PATIENCE = 700; // ms before a request is worth mentioning

export class Stopped extends Error {}

export class Python {
  /** Goes up whenever Python is lost, and all its widgets with it. */
  life = 0;
  #worker = null;
  #queue = Promise.resolve();
  #awaited = null;
  #timer;

  /** @param {string} part The chapter's folder in the workbook. */
  constructor(part) {
    this.part = part;
    this.words = make("span", { role: "status" });
    this.bar = make("progress", { ariaLabel: "Progress" });
    this.halt = button("Stop", () => this.stop());
    this.box = make(
      "div",
      { className: "qn-status", hidden: true },
      this.words,
      this.halt,
      this.bar,
    );
    document.body.append(this.box);
  }

  /** If Python is not running, start it and run this code, so as to be ready sooner. */
  warm(code = "") {
    if (!this.#worker) this.ask({ cells: [code] }).catch(() => {});
  }

  /**
   * @param {object} request
   * @param {boolean} drawing Whether it is known to need the widgets' packages.
   * @returns {Promise<any>}
   */
  ask(request, drawing = false) {
    const { life } = this;
    const packages = drawing ? site.forWidgets : [];
    const turn = this.#queue.then(async () => {
      if (life !== this.life) throw this.reason;
      try {
        if (!this.#worker) await this.#start(packages);
        else {
          this.#say({ words: "Running" });
          this.#timer = setTimeout(() => this.#show(true), PATIENCE);
        }
        return await this.#send({ request, packages });
      } finally {
        clearTimeout(this.#timer);
        this.#show(false);
      }
    });
    this.#queue = turn.catch(() => {});
    return turn;
  }

  /** @param {Error} reason */
  stop(
    reason = new Stopped("Stopped. Your answers are kept, and Python starts again when needed."),
  ) {
    this.#worker?.terminate();
    this.#worker = null;
    this.life++;
    this.reason = reason;
    this.#awaited?.reject(reason);
  }

  #start(packages) {
    this.#say({ words: "Fetching Python", done: 0 });
    this.#show(true);
    this.#worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    this.#worker.onerror = () => this.#failed("this browser could not run it");
    this.#worker.onmessage = ({ data }) => {
      if (data.progress) this.#say(data.progress);
      else if (data.error) this.#failed(data.error);
      else this.#awaited.resolve(data.reply);
    };
    const home = new URL(site.pyodide, ROOT).href;
    const lockAddress = new URL("runtime/pyodide-lock.json", ROOT).href;
    const archives = Object.entries(site.compiled);
    const bytecode = Object.fromEntries(
      archives.map(([name, file]) => [name, new URL(file, lockAddress).href]),
    );
    const all = [...site.always, ...packages];
    return this.#send({ start: { home, lockAddress, bytecode, packages: all, part: this.part } });
  }

  #send(message) {
    return new Promise((resolve, reject) => {
      this.#awaited = { resolve, reject };
      this.#worker.postMessage(message);
    });
  }

  #failed(cause) {
    const from = new URL(site.pyodide, ROOT).host;
    const advice = `It comes from ${from}: check your connection, and try again.`;
    const kept = "The text, pictures and solutions need no Python, and your answers are kept.";
    this.stop(new Error(`Python could not run here (${cause}). ${advice} ${kept}`));
  }

  #say({ words, done }) {
    this.words.textContent = `${words}…`;
    if (done === undefined) this.bar.removeAttribute("value");
    else this.bar.value = done;
  }

  #show(shown) {
    this.box.hidden = !shown;
  }
}

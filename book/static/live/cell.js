// A code cell, which can be edited and run.

import { button, make, typeset } from "./dom.js";
import { Editor } from "./editor.js";
import { Widget } from "./widget.js";

/** @typedef {{name: string, cells: Cell[], python: any, work: any}} Chapter */

export class Cell {
  /**
   * @param {HTMLElement} root
   * @param {any} about What book/chapter.py says of the cell.
   * @param {Chapter} chapter
   */
  constructor(root, about, chapter) {
    Object.assign(this, { root, about, chapter, python: chapter.python, work: chapter.work });
    /** What later cells build on: the book's code, or the reader's once it has run to its end. */
    this.standing = about.source;
    this.outputs = root.querySelector(".qn-outputs");
    const stills = [...root.querySelectorAll(".qn-widget")];
    this.widgets = stills.map((still, i) => new Widget(still, about.widgets[i], this));
    this.code = root.querySelector(".qn-code");
    this.actions = make("div", { className: "qn-actions" });
    this.code.after(this.actions);
  }

  /** Make an ordinary cell editable, with any edit that the reader has left in it. */
  open() {
    const key = `${this.chapter.name}#${this.about.id}`;
    const saved = this.work.get("cells", key)?.code;
    this.edit("Code", saved, (code) => this.work.put("cells", key, { code }));
    this.actions.append(
      this.restore,
      button("Run", () => this.run(this.editor.text), "qn-run"),
    );
  }

  /**
   * @param {string} label
   * @param {string | undefined} saved
   * @param {(code: string | undefined) => void} save
   * @param {() => void} run
   */
  edit(label, saved, save, run = () => this.run(this.editor.text)) {
    const { source } = this.about;
    let undone;
    const mark = () => {
      this.restore.hidden = this.editor.text === source && undone === undefined;
      this.restore.textContent = undone === undefined ? "Restore the original" : "Bring mine back";
    };
    const keep = () => {
      mark();
      save(this.editor.text === source ? undefined : this.editor.text);
    };
    const edited = () => {
      undone = undefined;
      keep();
      this.python.warm();
    };
    const swap = () => {
      [this.editor.text, undone] = undone === undefined ? [source, this.editor.text] : [undone];
      this.standing = source;
      keep();
    };
    this.editor = new Editor(this.code, { label, text: saved ?? source, edited, run });
    this.restore = button("", swap, "qn-quiet");
    mark();
  }

  /** Open an output that was folded until a prediction was made. */
  reveal() {
    this.root.querySelector(".qn-reveal")?.setAttribute("open", "");
  }

  #ask(source) {
    const { cells } = this.chapter;
    const above = cells.slice(0, cells.indexOf(this)).map((cell) => cell.standing);
    const request = { cells: [...above, source], room: this.widgets[0]?.room };
    return this.python.ask(request, this.widgets.length > 0);
  }

  /** Make the cell's widgets live, where they stand. */
  wake() {
    this.waking ??= this.#wake().finally(() => {
      this.waking = null;
    });
    return this.waking;
  }

  async #wake() {
    const reply = await this.#ask(this.standing);
    const made = reply.outputs.filter((output) => output.widget);
    if (reply.failed || made.length !== this.widgets.length) {
      const fault = make("div", { innerHTML: reply.outputs.at(-1)?.html ?? "" }).textContent;
      throw new Error(`This widget could not start. ${fault}`);
    }
    for (const [i, output] of made.entries()) await this.widgets[i].adopt(output, true);
  }

  /**
   * Run this code in the cell's place, and show what comes of it.
   * @param {string} source
   * @returns {Promise<any>} Python's reply, or nothing if there was none.
   */
  async run(source) {
    if (this.root.ariaBusy === "true") return;
    this.root.ariaBusy = "true";
    this.trouble?.remove();
    try {
      const reply = await this.#ask(source);
      if (!reply.failed) this.standing = source;
      this.reveal();
      await this.#show(reply.outputs);
      return reply;
    } catch (error) {
      this.trouble = make("p", { className: "qn-note", role: "alert" }, error.message);
      this.actions.after(this.trouble);
    } finally {
      this.root.ariaBusy = "false";
    }
  }

  async #show(outputs) {
    for (const widget of this.widgets.splice(0)) widget.close();
    this.outputs.replaceChildren();
    for (const output of outputs) {
      if (output.widget) {
        const root = this.outputs.appendChild(
          make("div", { className: "qn-widget qnteach-widget" }),
        );
        this.widgets.push(new Widget(root, output, this));
        await this.widgets.at(-1).adopt(output, false);
      } else this.outputs.insertAdjacentHTML("beforeend", output.html);
    }
    typeset(this.outputs);
  }
}

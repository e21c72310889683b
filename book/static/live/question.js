// Exercises and predictions. Python judges every answer: live, or when the site is built.

import { Cell } from "./cell.js";
import { button, fill, make } from "./dom.js";
import { advice, plainly, symbolic } from "./typed.js";

const ANSWER_LINE = /^answer = ([[(]?\.\.\.(?:, \.\.\.)*[\])]?) *(?:# *(.*))?$/m;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

function field(properties) {
  const input = make("input", { type: "text", spellcheck: false, ...properties });
  for (const aid of ["autocapitalize", "autocorrect", "autocomplete"])
    input.setAttribute(aid, "off");
  return input;
}

class Question extends Cell {
  get saved() {
    return this.work.get("answers", this.about.name) ?? {};
  }

  save(changes) {
    this.work.put("answers", this.about.name, { ...this.saved, ...changes });
  }

  /** Take the question's own box into the cell, so that the two read as one. */
  gather() {
    let box = this.root.previousElementSibling;
    while (box && !box.matches(".qnteach-box")) box = box.previousElementSibling;
    this.statement = box;
    if (box?.nextElementSibling !== this.root) return;
    box.removeAttribute("style");
    this.root.prepend(box);
  }

  /** Turn the list of options into buttons. */
  offerOptions(chosen) {
    const list = [...this.statement.querySelectorAll("ul")].at(-1);
    const pick = (option) => {
      for (const [i, each] of buttons.entries()) {
        each.ariaPressed = String(this.about.options[i] === option);
      }
      this.root.dataset.correct = option.correct;
      fill(this.outputs, option.html);
    };
    const buttons = this.about.options.map((option, i) => {
      const choose = () => {
        pick(option);
        chosen(option);
      };
      const each = button("", choose, "qn-option");
      const item = list.children[i];
      item.querySelector("strong").remove();
      const words = make("span", {}, ...(item.querySelector("p") ?? item).childNodes);
      each.append(make("b", {}, option.letter), words);
      each.ariaPressed = "false";
      return each;
    });
    list.replaceWith(make("div", { className: "qn-options", role: "group" }, ...buttons));
    this.code.hidden = true;
    const earlier = this.about.options.find(({ letter }) => letter === this.saved.choice);
    if (earlier) pick(earlier);
    return Boolean(earlier);
  }

  form(inputs, unit, words, submit) {
    const send = make("button", { className: "qn-button qn-main" }, words);
    const form = make("form", { className: "qn-answer" }, ...inputs, make("span", {}, unit), send);
    form.onsubmit = (event) => {
      event.preventDefault();
      submit();
    };
    this.code.before(form);
    this.code.hidden = true;
    return form;
  }
}

export class Exercise extends Question {
  open() {
    this.gather();
    if (this.about.options.length) {
      this.offerOptions(({ letter, correct }) => this.#judged(correct, { choice: letter }));
      return;
    }
    const { code, boxes = [], correct } = this.saved;
    const check = () => this.#check(this.editor.text);
    const keep = (code) => this.save({ code, ran: false });
    this.edit(`Your answer to ${this.about.title}`, code, keep, check);
    this.checker = button("Check", check, "qn-main");
    this.actions.append(this.checker, this.restore);
    this.line = ANSWER_LINE.exec(this.about.source);
    if (this.line) this.#offerBoxes(boxes, code === undefined);
    if (this.saved.ran && code) this.standing = code;
    if (correct)
      this.outputs.append(make("p", { className: "qn-solved" }, "✓ You have solved this."));
  }

  /** A box for each gap in `answer = ...`, and a way to the editor for longer working. */
  #offerBoxes(typed, shown) {
    const gaps = this.line[1].match(/\.\.\./g);
    const [, symbols, sympy] = /^(.*) = (\w+)\.(?:symbols|Symbol)\(/m.exec(this.about.source) ?? [];
    const unit = this.line[2] ?? "";
    const asPython = (text) =>
      sympy ? symbolic(text, sympy) : plainly(text, [unit, this.about.unit]);
    const inputs = gaps.map((_, i) =>
      field({
        value: typed[i] ?? "",
        className: symbols ? "qn-formula" : "",
        ariaLabel: `Your answer to ${this.about.title}${gaps.length > 1 ? `, value ${i + 1}` : ""}`,
        placeholder: symbols ? `A formula in ${symbols}` : gaps.length > 1 ? "" : "Your answer",
        oninput: () => this.save({ boxes: inputs.map((input) => input.value) }),
        onfocus: () => this.python.warm(sympy ? "import sympy" : ""),
      }),
    );
    const filled = () => {
      const values = inputs.map((input) => asPython(input.value) || "...");
      const line = this.line[0].replace(/\.\.\./g, (gap) => values.shift() ?? gap);
      return this.about.source.replace(this.line[0], () => line);
    };
    const check = async () => {
      const empty = inputs.find((input) => !input.value.trim());
      if (empty) {
        this.outputs.replaceChildren(gaps.length > 1 ? "Fill every box." : "Type an answer first.");
        return empty.focus();
      }
      if (!(await this.#check(filled()))?.failed) return;
      // The line that Python quotes is one that the reader never wrote.
      const fault = this.outputs.lastElementChild;
      const [cause] = fault.textContent.split("\n");
      fault.replaceWith(make("p", {}, advice(symbols, unit)), make("small", {}, cause));
    };
    const form = this.form(inputs, unit, "Check", check);
    const useBoxes = (boxes) => {
      form.hidden = !boxes;
      this.code.hidden = this.actions.hidden = boxes;
    };
    const toEditor = () => {
      if (this.saved.code === undefined) this.editor.text = filled();
      useBoxes(false);
      this.editor.area.focus();
    };
    form.append(button("Work it out in Python", toEditor, "qn-quiet"));
    this.actions.append(button("Just type the answer", () => useBoxes(true), "qn-quiet"));
    useBoxes(shown);
  }

  /** Run an answer. Code pasted over the whole cell gets the cell's last line, the check, back. */
  async #check(source) {
    const check = this.about.source.split("\n").at(-1);
    const reply = await this.run(source.includes(".check(") ? source : `${source}\n${check}`);
    if (reply) this.#judged(reply.correct, { ran: !reply.failed && source === this.saved.code });
    return reply;
  }

  /** A tick, once earned, stays: trying a wrong answer afterwards is a good way to learn. */
  #judged(correct, changes) {
    this.save({ ...changes, correct: Boolean(correct || this.saved.correct) });
  }
}

export class Prediction extends Question {
  open() {
    this.gather();
    const { options, unit, title, near } = this.about;
    if (options.length) {
      const chosen = ({ letter }) => {
        this.save({ choice: letter });
        this.#committed();
      };
      if (this.offerOptions(chosen)) this.#committed();
      return;
    }
    const [guess = ""] = this.saved.boxes ?? [];
    const input = field({ value: guess, placeholder: "Your guess", ariaLabel: `Guess: ${title}` });
    const truth = this.root.querySelector(".qn-help details > div");
    const commit = () => {
      const guess = plainly(input.value, [unit]);
      if (!NUMBER.test(guess)) return this.outputs.replaceChildren("Give one number, such as 2.5.");
      if (near.low <= Number(guess) && Number(guess) <= near.high) fill(this.outputs, near.html);
      else {
        const words = `${guess} ${unit}`.trim().replace(" %", "%");
        const said = make("p", {}, make("strong", {}, "You predicted "), `${words}.`);
        this.outputs.replaceChildren(make("div", { className: "qn-outcome" }, said, truth));
      }
      if (guess !== this.saved.boxes?.[0]) this.save({ boxes: [guess] });
      this.#committed();
    };
    this.form([input], unit, "Commit", commit);
    if (guess) commit();
  }

  /** Unfold the outputs that would have told, as far as the next prediction. */
  #committed() {
    this.root.querySelector(".qn-help").hidden = true;
    const { cells } = this.chapter;
    for (const cell of cells.slice(cells.indexOf(this) + 1)) {
      if (cell instanceof Prediction) break;
      cell.reveal();
    }
  }
}

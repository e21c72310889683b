// A code editor: a see-through textarea over coloured text, so that the browser's own typing,
// undo, selection and screen reading all work.

import { make } from "./dom.js";

const KEYWORDS =
  "and as assert break class continue def del elif else except False finally for from global if " +
  "import in is lambda None nonlocal not or pass raise return True try while with yield";
// The groups are named for Pygments' classes, which the theme colours.
const TOKENS = new RegExp(
  [
    "(?<c1>#.*)",
    String.raw`(?<s2>\b[rfb]{1,2}(?=["'])|"""[^]*?"""|"(?:\\.|[^"\n])*"|'(?:\\.|[^'\n])*')`,
    String.raw`(?<k>\b(?:${KEYWORDS.replaceAll(" ", "|")})\b)`,
    String.raw`(?<mi>\b\d[\d_]*\.?\d*(?:e-?\d+)?)`,
    String.raw`(?<gap>\.\.\.)`,
  ].join("|"),
  "g",
);

function coloured(text) {
  const parts = [];
  let at = 0;
  for (const { 0: token, index, groups } of text.matchAll(TOKENS)) {
    const className = Object.keys(groups).find((name) => groups[name]);
    parts.push(text.slice(at, index), make("span", { className }, token));
    at = index + token.length;
  }
  return [...parts, `${text.slice(at)}\n`];
}

export class Editor {
  /**
   * @param {HTMLElement} box A `.qn-code`, with its `pre`.
   * @param {{label: string, text: string, edited: () => void, run: () => void}} options
   */
  constructor(box, { label, text, edited, run }) {
    this.shown = box.querySelector("pre");
    this.shown.ariaHidden = "true";
    this.area = make("textarea", { spellcheck: false, autocapitalize: "off", wrap: "off" });
    this.area.setAttribute("autocorrect", "off");
    this.area.ariaLabel = `${label}. Shift+Enter runs it.`;
    box.append(make("div", { className: "qn-editor" }, this.shown, this.area));
    this.text = text;
    this.area.oninput = () => {
      this.#colour();
      this.typing = true;
      edited();
    };
    // Tab indents only once the reader is typing, so that it can pass through a page of cells.
    this.area.onfocus = () => {
      this.typing = false;
    };
    this.area.onclick = () => {
      this.typing = true;
      this.#selectGap();
    };
    this.area.onkeydown = (event) => {
      if (event.key === "Escape") this.typing = false;
      if (event.isComposing) return;
      if (event.key === "Enter" && (event.shiftKey || event.ctrlKey || event.metaKey)) run();
      else if (event.key === "Enter") this.#newLine();
      else if (event.key === "Tab" && this.typing) this.#indent(event.shiftKey);
      else if (event.key === "Backspace" && this.#atIndent()) this.#indent(true);
      else return;
      event.preventDefault();
    };
  }

  get text() {
    return this.area.value;
  }

  set text(text) {
    this.area.value = text;
    this.#colour();
  }

  #colour() {
    this.shown.replaceChildren(...coloured(this.text));
  }

  /** A click on a `...` selects it, so that typing replaces it. */
  #selectGap() {
    const { selectionStart: start, selectionEnd: end } = this.area;
    const gap = this.text.indexOf("...", start - 3);
    if (start === end && gap >= 0 && gap <= start) this.area.setSelectionRange(gap, gap + 3);
  }

  /** Unlike setting the value, this can be undone. */
  #type(text) {
    document.execCommand(text ? "insertText" : "delete", false, text);
  }

  /** Whether the caret has only whole indents before it on its line. */
  #atIndent() {
    const { selectionStart: start, selectionEnd: end } = this.area;
    return start === end && /(^|\n)( {4})+$/.test(this.text.slice(0, start));
  }

  #newLine() {
    const line = this.text.slice(0, this.area.selectionStart).split("\n").at(-1);
    this.#type(`\n${/^ */.exec(line)[0]}${/^[^#]*:\s*$/.test(line) ? "    " : ""}`);
  }

  #indent(back) {
    const { selectionStart, selectionEnd: end } = this.area;
    if (selectionStart === end && !back) return this.#type("    ");
    const start = this.text.slice(0, selectionStart).lastIndexOf("\n") + 1;
    const lines = this.text.slice(start, end);
    const moved = back ? lines.replace(/^ {1,4}/gm, "") : lines.replace(/^(?=.)/gm, "    ");
    if (moved === lines) return;
    this.area.setSelectionRange(start, end);
    this.#type(moved);
    if (selectionStart !== end) this.area.setSelectionRange(start, start + moved.length);
  }
}

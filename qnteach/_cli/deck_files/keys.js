// The keys of a keyboard, and those that presenters' clickers send.

const ALWAYS = { PageDown: "next", PageUp: "previous" };
const ARROWS = {
  ArrowRight: "next",
  ArrowDown: "next",
  ArrowLeft: "previous",
  ArrowUp: "previous",
};
const SHORTCUTS = { m: "menu", f: "fullScreen", t: "table", r: "reset", b: "blank", ".": "blank" };

/**
 * Call the action for each key. A clicker must work after a slider has been dragged, so a control
 * gets the arrow keys only if it was reached with Tab, or if Shift is held.
 * @param {Record<string, () => void>} actions
 * @param {AbortSignal} signal
 */
export function listenToKeys(actions, signal) {
  let tabbed = false;

  /** @param {KeyboardEvent} event */
  const actionFor = ({ key, shiftKey, target }) => {
    const typing = target.isContentEditable || target.matches("input[type=text], textarea");
    const held = typing || (tabbed && target.closest(".qnteach-stage, dialog"));
    if (key in ALWAYS || held || shiftKey) return ALWAYS[key];
    if (key in ARROWS) return ARROWS[key];
    if (key === " ") return tabbed && target !== document.body ? undefined : "next";
    return SHORTCUTS[key.toLowerCase()];
  };

  /** @param {KeyboardEvent} event */
  const pressed = (event) => {
    tabbed ||= event.key === "Tab";
    const action = !(event.ctrlKey || event.metaKey || event.altKey) && actionFor(event);
    if (action) {
      event.preventDefault();
      event.stopPropagation();
      actions[action]();
    }
  };

  // Capturing hears a key before the slider that has the focus does.
  window.addEventListener("keydown", pressed, { capture: true, signal });
  window.addEventListener("pointerdown", () => (tabbed = false), { capture: true, signal });
}

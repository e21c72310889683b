// Steps through the slides. The address holds the place, as in #bottleneck/2, so a reload keeps it.

import { listenToKeys } from "./keys.js";
import { BEATS, BODIES, cover, escaped, heading, menu } from "./pages.js";

const FRAME = `<header></header><main aria-live="polite"></main>
  <footer>
    <button data-action="menu">Menu</button>
    <button data-action="fullScreen">Full screen</button>
    <button data-action="reset">Reset</button>
    <button data-action="table">Table</button>
    <output></output>
    <button data-action="previous" aria-label="Previous">‹</button>
    <button data-action="next" aria-label="Next">›</button>
  </footer>
  <progress aria-label="Progress through the deck"></progress>
  <dialog aria-label="Slides"></dialog>`;

/**
 * @param {{model: any, el: HTMLElement}} context
 * @returns {() => void} A function that tidies up when the view is removed.
 */
function render({ model, el }) {
  /** @type {import("./pages.js").Entry[]} */
  const entries = model.get("entries");
  const places = [
    "#start",
    ...entries.flatMap((e) => BEATS.map((_, i) => `#${e.address}/${i + 1}`)),
  ];
  /** @type {Map<string, number>} */
  const votes = new Map();
  let asked;

  el.classList.add("deck-page");
  el.innerHTML = FRAME;
  const part = (name) => el.querySelector(name);
  const dialog = part("dialog");
  dialog.innerHTML = menu(entries);

  /** Where the address points. One without a beat means the first, and a stray one the cover. */
  const here = () => {
    const step = Math.max(0, places.indexOf(location.hash), places.indexOf(`${location.hash}/1`));
    const index = Math.floor((step - 1) / BEATS.length);
    return { step, index, entry: entries[index], beat: step && step - index * BEATS.length };
  };

  const draw = () => {
    const { step, index, entry, beat } = here();
    const slide = model.get("slide");
    const ready = !entry || slide.address === entry.address;
    let body = '<p class="deck-note">Working…</p>';
    if (!entry) body = cover(entries);
    else if (ready && slide.fault) body = `<p class="deck-note">${escaped(slide.fault)}</p>`;
    else if (ready) body = BODIES[beat - 1](slide, votes.get(entry.address));
    part("main").innerHTML = body;
    part("header").innerHTML = entry ? heading(entry, beat) : "";
    part("output").value = entry ? `${index + 1} / ${entries.length}` : "Press Page Down to begin";
    part("progress").value = step / (places.length - 1);
    el.dataset.showing = ready ? places[step] : "";
    el.dataset.beat = ready ? beat : "";
    document.title = entry ? `${entry.title} · qnteach` : "qnteach";
    for (const link of dialog.querySelectorAll("a")) {
      link.ariaCurrent = link.hash === `#${entry?.address}/1`;
    }
  };

  const arrive = () => {
    const { index, entry, beat } = here();
    dialog.close();
    el.removeAttribute("data-blank");
    if (entry && entry.address !== asked) {
      asked = entry.address;
      model.send({ show: asked });
    }
    // The kernel has nothing else to do during an explanation, or under the cover.
    const following = entries[index + 1];
    if (following && (!entry || beat === BEATS.length)) model.send({ prepare: following.address });
    draw();
  };

  const move = (by) => {
    const place = places[here().step + by];
    if (!el.hasAttribute("data-blank") && place) location.replace(place);
    el.removeAttribute("data-blank");
  };
  const actions = {
    next: () => move(1),
    previous: () => move(-1),
    menu: () => (dialog.open ? dialog.close() : dialog.showModal()),
    blank: () => el.toggleAttribute("data-blank"),
    table: () => el.toggleAttribute("data-table"),
    reset: () => {
      if (here().beat === 2) document.querySelector(".qnteach-controls > :last-child")?.click();
    },
    fullScreen: () =>
      document.fullscreenElement
        ? document.exitFullscreen()
        : document.documentElement.requestFullscreen(),
  };

  el.addEventListener("click", ({ target }) => {
    const { action, vote } = target.closest("button")?.dataset ?? {};
    if (target.closest("dialog")) dialog.close();
    if (action) actions[action]();
    if (vote) {
      votes.set(here().entry.address, Number(vote));
      draw();
      part(`[data-vote="${vote}"]`).focus();
    }
  });

  const removed = new AbortController();
  listenToKeys(actions, removed.signal);
  window.addEventListener("hashchange", arrive, { signal: removed.signal });
  model.on("change:slide", draw);
  arrive();
  return () => removed.abort();
}

export default { render };

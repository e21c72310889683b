// What the deck shows, as HTML. A slide's texts come from Python as HTML; titles come as text.

/**
 * @typedef {{part: string, chapter: string, title: string, address: string}} Entry
 * @typedef {{src: string, alt: string, width: number, wide: boolean}} Drawing
 * @typedef {{story: string, picture: Drawing, facts: string[][], question: string,
 *   options: string[], answer: number, task: string, why: string[], formula: string,
 *   lesson: string}} Slide
 */

export const BEATS = ["Predict", "Try it", "Why"];

/** @param {string} text */
export function escaped(text) {
  return text.replace(/[&<>"]/g, (letter) => `&#${letter.charCodeAt(0)};`);
}

/**
 * @template T
 * @param {Iterable<T>} items
 * @param {(item: T, index: number) => string} write
 */
function each(items, write) {
  return Array.from(items, write).join("");
}

/** @param {Entry[]} entries */
export function cover(entries) {
  const chapters = new Set(entries.map((entry) => entry.chapter));
  const subjects = chapters.size <= 7 ? chapters : new Set(entries.map((entry) => entry.part));
  return `<div class="deck-cover">
    <div>
      <div class="deck-queue" aria-hidden="true"><i></i><i></i><i></i><i></i><b></b></div>
      <h1>Queueing networks</h1>
      <p>Measuring and predicting the performance of computer systems</p>
    </div>
    <ul>${each(subjects, (subject) => `<li>${escaped(subject)}</li>`)}</ul>
  </div>`;
}

/** @param {Entry[]} entries */
export function menu(entries) {
  const link = ({ address, chapter, title }) =>
    `<a href="#${address}/1"><span>${escaped(chapter.split(" ")[0])}</span>${escaped(title)}</a>`;
  const part = (name) =>
    `<h2>${escaped(name)}</h2>${each(entries, (entry) => (entry.part === name ? link(entry) : ""))}`;
  return `<nav>${each(new Set(entries.map((entry) => entry.part)), part)}</nav>
    <p><kbd>Page Down</kbd> <kbd>→</kbd> next <kbd>Page Up</kbd> <kbd>←</kbd> back
    <kbd>M</kbd> menu <kbd>F</kbd> full screen <kbd>B</kbd> blank <kbd>T</kbd> table
    <kbd>R</kbd> reset</p>`;
}

/**
 * @param {Entry} entry
 * @param {number} beat
 */
export function heading({ address, chapter, title }, beat) {
  const tab = (name, i) =>
    `<a href="#${address}/${i + 1}" aria-current="${i + 1 === beat}">${name}</a>`;
  return `<div><p>${escaped(chapter)}</p><h1>${escaped(title)}</h1></div>
    <nav aria-label="Beats">${each(BEATS, tab)}</nav>`;
}

/**
 * @param {Slide} slide
 * @param {number | undefined} vote The option that the class chose.
 */
function predict({ story, picture, facts, question, options }, vote) {
  const option = (words, i) =>
    `<button class="deck-option" data-vote="${i}" aria-pressed="${i === vote}">
      <b>${"ABCD"[i]}</b><span>${words}</span></button>`;
  const fact = ([label, value]) => `<div><b>${value}</b> <span>${label}</span></div>`;
  return `<div class="deck-predict" data-wide="${picture.wide}">
    <p class="deck-story">${story}</p>
    <img src="${picture.src}" alt="${escaped(picture.alt)}" style="--width: ${picture.width}">
    <div class="deck-facts">${each(facts, fact)}</div>
    <h2 class="deck-question">${question}</h2>
    <div class="deck-options">${each(options, option)}</div>
  </div>`;
}

/** @param {Slide} slide */
function tryIt({ task }) {
  return `<p class="deck-task">${task}</p>`;
}

/**
 * @param {Slide} slide
 * @param {number | undefined} vote
 */
function explain({ question, options, answer, why, formula, lesson }, vote) {
  const option = (words, i) =>
    `<div class="deck-option" data-right="${i === answer}">
      <b>${"ABCD"[i]}</b><span>${words}</span>
      ${i === vote ? "<small>our vote</small>" : ""}
      ${i === answer ? '<i role="img" aria-label="right">✓</i>' : ""}</div>`;
  return `<div class="deck-explain">
    <div><h2 class="deck-question">${question}</h2>
      <div class="deck-options">${each(options, option)}</div></div>
    <div><ol>${each(why, (step) => `<li>${step}</li>`)}</ol>
      <p class="deck-formula">${formula}</p></div>
    <p class="deck-lesson">${lesson}</p>
  </div>`;
}

export const BODIES = [predict, tryIt, explain];

// What a reader types in a box, put as Python would have it. Nothing here works out a value.

const SIGNS = { "−": "-", "–": "-", "×": "*", "·": "*", "÷": "/", "^": "**" };
const FUNCTIONS =
  /(?<![\w.])(?:math\.|np\.)?(sqrt|exp|log|ln|floor|ceil|ceiling|factorial|binomial)\(/g;
const THOUSANDS = /^-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/;

/**
 * Signs as Python writes them, and a lone number without its commas or the unit that was asked for.
 * @param {string} text
 * @param {string[]} units The ways to write that unit. Any other stays, to be refused.
 * @returns {string}
 */
export function plainly(text, units) {
  const signed = text.trim().replace(/[−–×·÷^]/g, (sign) => SIGNS[sign]);
  const [, number, unit] = /^(-?[\d.,]*\d) *(.*)$/.exec(signed) ?? [];
  if (!number || (unit && !units.includes(unit))) return signed;
  return THOUSANDS.test(number) ? number.replaceAll(",", "") : number.replace(/^(-?\d+),/, "$1.");
}

/**
 * A formula whose functions are sympy's.
 * @param {string} text
 * @param {string} sympy The name under which the chapter imports sympy.
 * @returns {string}
 */
export function symbolic(text, sympy) {
  const call = (_, name) => `${sympy}.${name === "ceil" ? "ceiling" : name}(`;
  return plainly(text, []).replace(FUNCTIONS, call);
}

/**
 * What to tell a reader whose answer Python could not read.
 * @param {string | undefined} symbols Those of a formula.
 * @param {string} unit
 * @returns {string}
 */
export function advice(symbols, unit) {
  if (symbols) {
    return `That could not be read as a formula. Use only ${symbols} and round brackets, and write * for every multiplication, as in 2*x*(1 - y).`;
  }
  const asked = unit ? ` The question asks for ${unit}.` : "";
  return `That could not be read as a number. Type it alone, as in 2.5, or as arithmetic, as in 3 * 0.02, with no unit or % sign.${asked}`;
}

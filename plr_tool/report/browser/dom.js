// Elements are made from text alone, so that no name or annotation can become markup.

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | undefined>} Attributes */

/**
 * @template {Element} Kind
 * @param {Kind} element
 * @param {Attributes} attributes
 * @param {(Child | Child[])[]} children
 */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false && value !== undefined) element.setAttribute(name, String(value));
  }
  for (const child of children.flat()) if (child) element.append(child);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {...(Child | Child[])} children
 */
export function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {...(Child | Child[])} children
 */
export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {string} id */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page lacks its part "${id}"; it may be cut short`);
  return element;
}

/**
 * Puts these children in the place of what a part of the page held.
 * @param {string} id
 * @param {...(Child | Child[])} children
 */
export function fill(id, ...children) {
  byId(id).replaceChildren();
  return filled(byId(id), {}, children);
}

/**
 * @param {string} label
 * @param {() => void} action
 * @param {Attributes} attributes
 */
export function button(label, action, attributes = {}) {
  const element = html("button", { type: "button", ...attributes }, label);
  element.addEventListener("click", action);
  return element;
}

/**
 * A menu of values and their labels.
 * @param {string} label
 * @param {[string, string][]} options
 * @param {string} chosen
 * @param {(value: string) => void} action
 */
export function menu(label, options, chosen, action) {
  const items = options.map(([value, text]) =>
    html("option", { value, selected: value === chosen }, text),
  );
  const select = html("select", { "data-key": label, "aria-label": label }, items);
  select.addEventListener("change", () => action(select.value));
  return html("label", {}, `${label} `, select);
}

const NUMBERS = new Intl.NumberFormat("en", { maximumFractionDigits: 3 });
const ROUNDED = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });

/** @param {number} value */
export function numberText(value) {
  return (Math.abs(value) < 0.001 ? ROUNDED : NUMBERS).format(value);
}

/**
 * About three digits, as in the sentences.
 * @param {number} value
 */
export function short(value) {
  return value >= 100 ? NUMBERS.format(Math.round(value)) : ROUNDED.format(value);
}

/**
 * @param {number} count
 * @param {string} one
 * @param {string} several
 */
export function counted(count, one, several = `${one}s`) {
  return `${numberText(count)} ${count === 1 ? one : several}`;
}

/**
 * @param {string} text
 * @param {number} most
 */
export function clipped(text, most) {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : text;
}

const COLLATOR = new Intl.Collator("en", { numeric: true });

/**
 * @param {string} a
 * @param {string} b
 */
export function alphabetical(a, b) {
  return COLLATOR.compare(a, b);
}

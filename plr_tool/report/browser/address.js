// A view is its address, such as #family=rpoB&gene=b3987. A frame may forbid the browser's
// history, so the page also keeps the trail that its own Back button follows.

import { html } from "./dom.js";

/** @typedef {Record<string, string | undefined>} Address */

/** @type {{hash: string, scroll: number}[]} */
const trail = [{ hash: location.hash, scroll: 0 }];
/** @type {(address: Address, scroll?: number) => void} */
let show = () => {};

/** @param {string} text */
function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text; // typed by hand, with a bare %
  }
}

/**
 * @param {string} hash
 * @returns {Address}
 */
function parsed(hash) {
  const parts = hash.slice(1).split("&").filter(Boolean);
  const pairs = parts.map((part) => part.split("=").map(decoded));
  return Object.fromEntries(pairs.map(([key, ...value]) => [key, value.join("=")]));
}

/** @param {Address} address */
export function hashOf(address) {
  const parts = Object.entries(address).flatMap(([key, value]) => {
    if (value === undefined) return [];
    return value ? `${key}=${encodeURIComponent(value)}` : key;
  });
  return `#${parts.join("&")}`;
}

function here() {
  return trail[trail.length - 1];
}

export function current() {
  return parsed(here().hash);
}

export function canGoBack() {
  return trail.length > 1;
}

/** @param {"pushState" | "replaceState"} how */
function record(how) {
  try {
    history[how](null, "", location.href.split("#")[0] + here().hash);
  } catch {
    // The trail is enough.
  }
}

/**
 * Shows another view, from which Back returns.
 * @param {Address} address
 */
export function go(address) {
  if (hashOf(address) !== here().hash) {
    here().scroll = scrollY;
    trail.push({ hash: hashOf(address), scroll: 0 });
    record("pushState");
  }
  show(current());
}

/**
 * Changes a setting of this view.
 * @param {Address} changes
 */
export function adjust(changes) {
  here().hash = hashOf({ ...current(), ...changes });
  record("replaceState");
  show(current());
}

export function back() {
  if (!canGoBack()) return;
  trail.pop();
  record("replaceState");
  show(current(), here().scroll);
}

/**
 * @param {Address} address
 * @param {string} text
 * @param {import("./dom.js").Attributes} attributes
 */
export function link(address, text, attributes = {}) {
  return html("a", { href: hashOf(address), ...attributes }, text);
}

/** @param {typeof show} view */
export function follow(view) {
  show = view;
  document.addEventListener("click", (event) => {
    const target = event.target instanceof Element ? event.target.closest("a[href^='#']") : null;
    if (!target || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    go(parsed(target.getAttribute("href") ?? ""));
  });
  addEventListener("popstate", () => {
    if (trail.at(-2)?.hash === location.hash) trail.pop();
    else trail.push({ hash: location.hash, scroll: 0 });
    show(current(), here().scroll);
  });
  show(current());
}

// Elements and numbers. Text only ever goes in as text.
"use strict";

const byId = (id) => document.getElementById(id);

function make(tag, attributes = {}, ...children) {
  const inSvg = ["svg", "line", "path", "text"].includes(tag);
  const element = inSvg ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

function table({ headers, rows, sides, is_code: isCode }) {
  const row = (tag, cells) => make("tr", {}, ...cells.map((cell, column) => make(tag, sides[column] === "l" ? { class: "left" } : {}, cell)));
  const body = make("tbody", {}, ...rows.map((cells) => row("td", cells)));
  return make("div", { class: "scroll" }, make("table", { class: isCode ? "text" : "" }, make("thead", {}, row("th", headers)), body));
}

function number(value, digits = 3) {
  if (value === null || value === undefined) return "–";
  if (value !== 0 && Math.abs(value) < 1e-4) return value.toExponential(1);
  return value.toLocaleString("en", { maximumSignificantDigits: digits });
}

/** Rounded down, since an earlier time is the safe one. */
function duration(seconds) {
  if (seconds === null || seconds === undefined) return "–";
  if (seconds < 60) return `${number(seconds)} s`;
  const minutes = Math.floor(seconds / 60);
  const parts = minutes < 60 ? [minutes, "min", Math.floor(seconds % 60), "s"] : [Math.floor(minutes / 60), "h", minutes % 60, "min"];
  return parts.slice(0, parts[2] > 0 ? 4 : 2).join(" ");
}

/** 1, 2 or 5 times a power of ten: the largest that is at most the value. */
function roundDown(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * (value >= 5 * power ? 5 : value >= 2 * power ? 2 : 1);
}

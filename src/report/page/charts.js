// Line charts. Lines differ in their dashes as well as in Okabe and Ito's colours.
"use strict";

const lineColours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#000000", "#e69f00", "#56b4e9"];
const lineDashes = ["none", "7 3", "2 2", "8 2 2 2"];

function stroke(index) {
  const [colour, dashes] = [lineColours[index % lineColours.length], lineDashes[index % lineDashes.length]];
  return { stroke: colour, "stroke-dasharray": dashes, "stroke-width": 1.8, fill: "none" };
}

function lineKey(names) {
  const sample = (index) => make("svg", { viewBox: "0 0 30 10" }, make("path", { d: "M0 5H30", ...stroke(index) }));
  return make("div", { class: "key" }, ...names.map((name, index) => make("span", {}, sample(index), name)));
}

/** From zero to the values, in the first of the [unit, size] pairs that they are large enough for. */
function axis(lists, units) {
  let [low, high] = [0, 0];
  for (const values of lists) for (const value of values) [low, high] = [Math.min(low, value), Math.max(high, value)];
  const [unit, size] = units.find(([, each]) => Math.max(high, -low) >= 3 * each) ?? units.at(-1);
  const step = roundDown((high - low || size) / size / 3);
  const [first, last] = [Math.floor(low / size / step), Math.max(Math.ceil(high / size / step - 1e-9), low < 0 ? 0 : 1)];
  const ticks = Array.from({ length: last - first + 1 }, (_, index) => (first + index) * step);
  return { unit, size, ticks, share: (value) => (value / size / step - first) / (last - first) };
}

const timeAxis = { name: "Time", units: [["h", 3600], ["min", 60], ["s", 1]] };

/** `curves` may have gaps, so that a run keeps its line style on every chart. */
function chart(title, curves, xAxis, yAxis) {
  const [left, right, top, bottom] = [76, 388, 10, 200];
  const present = curves.filter(Boolean);
  const x = axis(present.map((curve) => curve.x), xAxis.units);
  const y = axis(present.map((curve) => curve.y), yAxis.units);
  const across = (value) => (left + (right - left) * x.share(value)).toFixed(1);
  const up = (value) => (bottom + (top - bottom) * y.share(value)).toFixed(1);
  const label = (name, unit) => (unit ? `${name}, ${unit}` : name);
  const picture = make("svg", { viewBox: "0 0 400 240", role: "img", "aria-label": title });
  for (const tick of x.ticks) {
    const at = across(tick * x.size);
    picture.append(make("line", { x1: at, x2: at, y1: top, y2: bottom, stroke: "#e1e5ea" }));
    picture.append(make("text", { x: at, y: bottom + 15, "text-anchor": "middle" }, number(tick)));
  }
  for (const tick of y.ticks) {
    const at = up(tick * y.size);
    picture.append(make("line", { x1: left, x2: right, y1: at, y2: at, stroke: tick === 0 ? "#55606c" : "#e1e5ea" }));
    picture.append(make("text", { x: left - 5, y: at, dy: 4, "text-anchor": "end" }, number(tick)));
  }
  picture.append(make("text", { x: (left + right) / 2, y: 234, "text-anchor": "middle" }, label(xAxis.name, x.unit)));
  const upright = `translate(11 ${(top + bottom) / 2}) rotate(-90)`;
  picture.append(make("text", { transform: upright, "text-anchor": "middle" }, label(yAxis.name, y.unit)));
  curves.forEach((curve, index) => {
    if (!curve) return;
    const points = curve.x.map((value, point) => `${across(value)} ${up(curve.y[point])}`);
    picture.append(make("path", { d: `M${points.join("L")}`, ...stroke(index) }));
  });
  return make("figure", {}, make("figcaption", {}, title), picture);
}

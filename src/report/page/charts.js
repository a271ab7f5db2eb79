// Charts, whose positions come in ten-thousandths of the plot.
"use strict";

const stroke = (trace, width) => ({ stroke: trace.colour, "stroke-dasharray": trace.dashes.map((dash) => 1.8 * dash).join(" ") || "none", "stroke-width": width, fill: "none" });

function lineKey(traces) {
  const sample = (trace) => make("svg", { viewBox: "0 0 30 10" }, make("line", { x2: 30, y1: 5, y2: 5, ...stroke(trace, trace.filled ? 10 : 1.8) }));
  return make("div", { class: "key" }, ...traces.filter((trace) => trace.name).map((trace) => make("span", {}, sample(trace), trace.name)));
}

function chart(content, isWide) {
  const [left, right, top, bottom] = [76, isWide ? 1080 : 380, 10, isWide ? 280 : 200];
  const across = (place) => (left + ((right - left) * place) / 1e4).toFixed(1);
  const up = (place) => (bottom + ((top - bottom) * place) / 1e4).toFixed(1);
  const picture = make("svg", { viewBox: `0 0 ${right + 20} ${bottom + 40}`, role: "img", "aria-label": content.title });
  const upright = (x, y, anchor, text) => make("text", { transform: `translate(${x} ${y}) rotate(-90)`, "text-anchor": anchor }, text);
  for (const [place, label] of content.x_ticks) {
    picture.append(make("line", { x1: across(place), x2: across(place), y1: top, y2: bottom, stroke: "#e1e5ea" }));
    picture.append(make("text", { x: across(place), y: bottom + 15, "text-anchor": "middle" }, label));
  }
  for (const [place, label] of content.y_ticks) {
    picture.append(make("line", { x1: left, x2: right, y1: up(place), y2: up(place), stroke: label === "0" ? "#55606c" : "#e1e5ea" }));
    picture.append(make("text", { x: left - 5, y: up(place), dy: 4, "text-anchor": "end" }, label));
  }
  picture.append(make("text", { x: (left + right) / 2, y: bottom + 34, "text-anchor": "middle" }, content.x_title), upright(11, (top + bottom) / 2, "middle", content.y_title));
  for (const trace of content.traces) {
    const outline = trace.parts.map((part) => `M${part.map((place, index) => (index % 2 ? up : across)(place)).join(" ")}`).join("");
    picture.append(make("path", { d: outline, ...(trace.filled ? { fill: trace.colour } : stroke(trace, 1.8)) }));
  }
  for (const [place, label] of content.marks) {
    picture.append(make("line", { x1: across(place), x2: across(place), y1: top, y2: bottom, stroke: "#55606c", "stroke-dasharray": "3 3" }));
    picture.append(upright(Number(across(place)) + 12, top + 2, "end", label));
  }
  return make("figure", {}, make("figcaption", {}, content.title), picture, lineKey(content.traces));
}

function chartGroup({ charts, further, is_wide: isWide }) {
  const drawn = (list) => list.map((content) => chart(content, isWide));
  const group = make("div", {}, make("div", { class: isWide ? "" : "charts" }, ...drawn(charts)));
  if (further.length === 0) return group;
  const choice = make("select", { "aria-label": "Further charts" }, ...further.map(({ name }) => make("option", {}, name)));
  const holder = make("div", { class: "charts" }, ...drawn(further[0].charts));
  choice.onchange = () => holder.replaceChildren(...drawn(further[choice.selectedIndex].charts));
  group.append(make("div", { class: "controls" }, "Further charts:", choice), holder);
  return group;
}

// Puts the page together from the document that report/page.cpp wrote into it.
"use strict";

function element(part) {
  if (part.type === "table") return table(part);
  if (part.type === "charts") return chartGroup(part);
  if (part.type === "item") return make("ul", {}, make("li", {}, part.text));
  const [tag, kind] = { plain: ["p", ""], note: ["p", "note"], heading: ["h3", ""], code: ["pre", ""], alert: ["p", "alert"], caution: ["p", "alert mild"] }[part.type];
  return make(tag, { class: kind }, part.text);
}

addEventListener("DOMContentLoaded", () => {
  const content = JSON.parse(byId("data").textContent);
  document.title = byId("title").textContent = content.title;
  byId("subtitle").textContent = content.subtitle;
  byId("alerts").append(...content.alerts.map(element));
  const cards = (figures, kind) => figures.map(([name, value]) => make("div", { class: kind }, name, make("b", {}, value)));
  byId("figures").append(...cards(content.figures, "figure"));
  byId("consequences").append(...cards(content.consequences, "consequence"));
  byId("answer").append(element({ type: "note", text: content.map_note }));
  byId("sections").append(...content.chapters.map(({ title, parts }) => make("section", {}, make("h2", {}, title), ...parts.map(element))));
  byId("map-run").hidden = content.maps.length === 1;
  byId("map-run").append(...content.maps.map((map) => make("option", {}, map.name)));
  new FloodMap(content.maps);
});

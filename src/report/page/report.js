// Puts the page together: one run, or several on the same charts.
"use strict";

const dischargeAxis = { name: "Discharge", units: [["m³/s", 1]] };
const volumeAxis = { name: "Volume", units: [["million m³", 1e6], ["m³", 1]] };

function addSection(title, ...content) {
  byId("sections").append(make("section", {}, make("h2", {}, title), ...content));
}

const note = (text) => make("p", { class: "note" }, text);

function showAlerts({ runs, unfinished, runs_left_out: leftOut }) {
  const alert = (text, kind = "") => byId("alerts").append(make("p", { class: `alert ${kind}` }, text));
  for (const run of runs) {
    const name = run.name ? `The run ${run.name}` : "This run";
    const reached = duration(run.simulated_seconds) + (run.end_seconds ? ` of ${duration(run.end_seconds)}` : "");
    const incomplete = "Its maps and figures are incomplete, and may understate the flood.";
    if (run.status === "stopped") alert(`${name} was stopped after ${reached}. ${incomplete} Go on with --resume.`);
    if (run.status === "failed") alert(`${name} failed after ${reached}. ${incomplete} ${run.failure}`);
    if (run.status === "finished" && run.complete === false) alert(`${name} ended after ${duration(run.simulated_seconds)}, while its flood was still spreading or rising. ${incomplete}`);
    if (run.left_out) alert(`${name} is too large for a page: ${run.left_out.join(" and ")} are only in its files.`, "mild");
  }
  if (unfinished) alert(`${unfinished} of the sweep's members have not finished, so there is no envelope.`);
  if (leftOut) alert(`The tables and charts leave out the last ${leftOut} runs.`, "mild");
  const warnings = runs.reduce((count, run) => count + run.warnings.length, 0);
  if (warnings) alert(`${warnings === 1 ? "There is one warning" : `There are ${warnings} warnings`}: read Warnings, below.`, "mild");
}

/** Of the dam with the highest peak, or without dams of such a section. */
function keyFigures(run) {
  const highest = (places) => places.filter((place) => "peak" in place).sort((a, b) => Math.abs(b.peak) - Math.abs(a.peak))[0];
  const [dam, section] = [highest(run.dams), highest(run.sections)];
  const named = run.dams.length > 1 ? `, ${dam?.name}` : "";
  const flow = !dam && section
    ? [[`Peak discharge, ${section.name}`, discharge(section.peak)], [`Volume passed, ${section.name}`, volume(section.passed_m3)]]
    : [[`Peak outflow${named}`, discharge(dam?.peak)], [`Volume released${named}`, volume(dam?.passed_m3)]];
  return [["Flooded area", area(run.flooded_area_m2)], ["Area with D above 2 m", area(run.area_above_2_m)], ...flow];
}

function showFigures(runs) {
  if (runs.length === 1) {
    const card = ([name, value]) => make("div", { class: "figure" }, name, make("b", {}, value));
    byId("figures").append(...keyFigures(runs[0]).map(card));
  } else {
    const headers = keyFigures(runs[0]).map(([name]) => name);
    const cell = ([name, value], index) => (name === headers[index] ? value : `${value} (${name})`);
    const rows = runs.map((run) => [run.name, `${number(run.grid.cell_size_m)} m`, ...keyFigures(run).map(cell)]);
    addSection("Key figures", table(["Run", "Cells", ...headers], rows));
  }
  const depths = [...new Set(runs.map((run) => number(run.arrival_depth_m)))].join(" or ");
  byId("answer").append(note(`D = h √(1 + 2 Fr²) is the depth of still water that would push as hard as the flow. A place is flooded from a depth of ${depths} m on. Areas include any reservoir.`));
}

/** A table of each run's places of one kind, and their charts. Places with one name share a chart. */
function showPlaces(runs, kind, title, columns, chartsOf, remark) {
  const several = runs.length > 1;
  const names = [...new Set(runs.flatMap((run) => run[kind].filter((place) => "peak" in place).map((place) => place.name)))];
  if (names.length === 0) return;
  const indexIn = (run, name) => run[kind].findIndex((place) => place.name === name);
  const rows = names.flatMap((name) => runs.filter((run) => indexIn(run, name) >= 0).map((run) =>
    [name, ...(several ? [run.name] : []), ...Object.values(columns).map((cell) => cell(run[kind][indexIn(run, name)]))]));
  const chartsFor = (name) => chartsOf(name, (curves) => runs.map((run) => run.curves[curves][indexIn(run, name)]));
  const content = [table(["Name", ...(several ? ["Run"] : []), ...Object.keys(columns)], rows), note(remark)];
  if (several) content.push(lineKey(runs.map((run) => run.name)));
  const mostCharted = 12;
  content.push(make("div", { class: "charts" }, ...names.slice(0, mostCharted).flatMap(chartsFor)));
  if (names.length > mostCharted) {
    const further = names.slice(mostCharted);
    const choice = make("select", { "aria-label": "Further charts" }, ...further.map((name) => make("option", {}, name)));
    const holder = make("div", { class: "charts" }, ...chartsFor(further[0]));
    choice.onchange = () => holder.replaceChildren(...chartsFor(further[choice.selectedIndex]));
    content.push(make("div", { class: "controls" }, "Further charts:", choice), holder);
  }
  addSection(title, ...content);
}

function arrivalAt(gauge) {
  const time = "wave_arrival_time" in gauge ? gauge.wave_arrival_time : gauge.arrival_time;
  if (time !== null) return duration(time);
  return gauge.arrival_time === null ? "not flooded" : "no wave";
}

/** Each dam's breach, and its peak beside those that past failures of embankments would suggest. */
function showBreaches(runs) {
  const regressions = {
    froehlich_1995: "Froehlich 1995", froehlich_2016: "Froehlich 2016", macdonald_1984: "MacDonald 1984",
    reclamation_1982_envelope: "Envelope, Reclamation 1982", costa_1985_envelope: "Envelope, Costa 1985",
  };
  const failed = runs.flatMap((run) => run.dams.filter((dam) => dam.regression_peaks_m3_s && dam.failed_at_s !== null)
    .map((dam) => ({ ...dam, label: runs.length > 1 ? `${dam.name}, ${run.name}` : dam.name })));
  if (failed.length === 0) return;
  const breaches = failed.filter((dam) => dam.breach).map(({ label, breach }) => [
    label, breach.mode, number(breach.bottom_level_m, 5), number(breach.bottom_width_m), number(breach.side_slope), duration(breach.duration_s),
    breach.estimated.length ? `${breach.estimated.join(", ").replaceAll("_", " ")}: ${breach.source}` : "The scenario",
  ]);
  const peaks = failed.map((dam) => [dam.label, discharge(dam.peak_discharge_m3_s), ...Object.keys(regressions).map((key) => discharge(dam.regression_peaks_m3_s[key]))]);
  addSection("Breach and peak outflow",
    breaches.length ? table(["Dam", "Mode", "Bottom, m", "Bottom width, m", "Side slope", "Formation time", "Source"], breaches) : "",
    table(["Dam", "This run", ...Object.values(regressions)], peaks),
    note("The regressions are a cross-check, and no input. They were fitted to embankments, whose peaks lie within about half to twice Froehlich's of 1995; a concrete dam fails faster, and peaks higher."));
}

function showHydrographs(runs) {
  const flow = { "Peak discharge": (place) => discharge(place.peak), "Time of peak": (place) => duration(place.peak_time), "Volume passed": (place) => volume(place.passed_m3) };
  const sampled = "Peaks are those of the series: a sharper one may lie between two of its rows. The first four time steps of a release are left out, as they overshoot.";
  const flowChart = (kind) => (name, curves) => [chart(name, curves(kind), timeAxis, dischargeAxis)];
  const failure = (dam) => (dam.failed_at_s === null ? "never" : duration(dam.failed_at_s));
  showPlaces(runs, "dams", "Outflow at the dams", { Stored: (dam) => (dam.type === "levee" ? "a levee" : volume(dam.volume_m3)), "Fails at": failure, ...flow }, flowChart("dams"), sampled);
  showBreaches(runs);
  showPlaces(runs, "sections", "Sections", flow, flowChart("sections"), `Discharge is positive from left to right, as seen along the line. ${sampled}`);
  const metres = (name) => ({ name, units: [["m", 1]] });
  showPlaces(runs, "gauges", "Gauges", {
    Arrival: arrivalAt,
    "Peak depth, m": (gauge) => number(gauge.max_depth ?? gauge.peak),
    "Time of peak": (gauge) => duration(gauge.peak > 0 ? gauge.peak_time : null),
    "Peak D, m": (gauge) => number(gauge.max_total_depth),
    "Peak speed, m/s": (gauge) => number(gauge.max_speed),
  }, (name, curves) => [chart(`${name}: depth`, curves("gauges"), timeAxis, metres("Depth")), chart(`${name}: D`, curves("gauges_total"), timeAxis, metres("D"))],
  "Arrival is that of the wave, above any water at the start. It and the peaks are from the maps, which see every time step.");
}

function showBalance(runs) {
  const curves = (name) => runs.map((run) => run.curves[name][0]);
  const parts = { volume_m3: "Stored", inflow_m3: "Flowed in", outflow_m3: "Flowed out" };
  const charts = [chart("Area whose maximum D exceeds a value", curves("area"), { name: "D", units: [["m", 1]] }, { name: "Area", units: [["km²", 1e6], ["ha", 1e4], ["m²", 1]] })];
  if (runs.length === 1) {
    charts.push(chart("Mass balance", Object.keys(parts).flatMap(curves), timeAxis, volumeAxis));
    charts.at(-1).append(lineKey(Object.values(parts)));
  } else {
    charts.push(...Object.entries(parts).map(([name, title]) => chart(title, curves(name), timeAxis, volumeAxis)));
  }
  charts.push(chart("Water unaccounted for", curves("relative_error"), timeAxis, { name: "Share of all water", units: [["", 1]] }));
  addSection("Flooded area and mass balance", runs.length > 1 ? lineKey(runs.map((run) => run.name)) : "", make("div", { class: "charts" }, ...charts));
}

/** So that a reviewer can see which column was taken for what, and in which unit. */
function showSeries(runs) {
  const amount = (value, unit) => (value === undefined ? "" : `${number(value, 6)} ${unit}`);
  const moment = (seconds) => (seconds < 0 ? `−${duration(-seconds)}` : duration(seconds));
  const source = (series) => (series.file
    ? `${series.file.split("/").at(-1)}: ${series.rows} rows${series.gaps ? `, ${series.gaps} of them gaps` : ""}. ` +
      `Time from ${series.time}. Values from ${series.column} in ${series.unit}.`
    : "The scenario");
  const rows = runs.flatMap((run) => run.series.map((series) => [
    ...(runs.length > 1 ? [run.name] : []), series.key, source(series), `${moment(series.from_s)} to ${moment(series.to_s)}`,
    `${amount(series.peak, series.peak_unit.replace("3", "³"))} at ${duration(series.peak_time_s)}`, amount(series.total, series.total_unit?.replace("3", "³")),
  ]));
  if (rows.length === 0) return;
  addSection("Input series", table([...(runs.length > 1 ? ["Run"] : []), "Series", "Read from", "Span", "Peak", "Total"], rows, "words"),
    note("The peak and the total are those within the run."));
}

function showProvenance(runs) {
  const warnings = runs.flatMap((run) => run.warnings.map((text) => make("li", {}, run.name ? `${run.name}: ${text}` : text)));
  addSection("Warnings", warnings.length ? make("ul", {}, ...warnings) : make("p", {}, "None."));
  addSection("To repeat this", ...runs.flatMap((run) => [
    run.name ? make("h3", {}, run.name) : "",
    make("p", {}, `Spate ${run.spate_version}, on ${run.device}${run.ranks > 1 ? ` on each of ${run.ranks} ranks` : ""}, in ${run.precision} precision: ` +
      `${number(run.steps, 15)} steps in ${duration(run.wall_seconds)}. Volume error: ${number(run.volume.relative_error)}.`),
    run.inputs.length ? table(["Input", "SHA-256"], run.inputs.map((input) => [input.path, input.sha256]), "text") : "",
    make("pre", {}, run.scenario),
  ]));
}

addEventListener("DOMContentLoaded", () => {
  const content = JSON.parse(byId("data").textContent);
  const { runs, maps } = content;
  const { title, grid, simulated_seconds: span } = runs[0];
  document.title = byId("title").textContent = (title || "Flood report") + (runs.length > 1 ? `: ${runs.length} runs compared` : "");
  byId("subtitle").textContent = runs.length > 1 ? grid.crs : `${duration(span)} simulated on ${grid.columns} × ${grid.rows} cells of ${number(grid.cell_size_m, 4)} m; ${grid.crs}`;
  showAlerts(content);
  showFigures(runs);
  showHydrographs(runs);
  showBalance(runs);
  showSeries(runs);
  showProvenance(runs);
  byId("map-run").hidden = runs.length === 1 || content.is_envelope;
  byId("map-run").append(...runs.slice(0, maps.length).map((run) => make("option", {}, run.name ?? "")));
  new FloodMap(maps, runs);
});

// The map: its pictures, its view and its controls.
"use strict";

const channels = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));

/** The reverse of `pack` in page_map.cpp. Code 0 is nothing. */
async function unpack(picture) {
  const deflated = new Blob([Uint8Array.from(atob(picture.data), (letter) => letter.charCodeAt(0))]);
  const stream = deflated.stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const codes = new Uint16Array(bytes.length / 2);
  for (let index = 0, code = 0; index < codes.length; ++index) {
    code = codes[index] = (code + bytes[index] + 256 * bytes[codes.length + index]) & 0xffff;
  }
  return codes;
}

/** `colourOf(value)` gives three channels, or nothing. */
async function paint(picture, colourOf) {
  const codes = await unpack(picture);
  const image = new ImageData(picture.width, picture.height);
  const colours = new Map([[0, undefined]]);
  codes.forEach((code, index) => {
    if (!colours.has(code)) colours.set(code, colourOf(picture.base + (code - 1) * picture.step));
    const colour = colours.get(code);
    if (colour) image.data.set([...colour, 225], 4 * index);
  });
  const canvas = make("canvas", { width: picture.width, height: picture.height });
  canvas.getContext("2d").putImageData(image, 0, 0);
  return { ...picture, codes, canvas };
}

async function decode(ground) {
  const canvas = make("img", { src: ground.source });
  await canvas.decode();
  return { ...ground, canvas };
}

const classOf = (layer, value) => layer.bounds.findLastIndex((bound) => value >= bound - 1e-9 * Math.abs(bound));

function inUnits(layer, value) {
  if (layer.is_named) return layer.labels[classOf(layer, value)];
  return layer.unit === "s" ? duration(value) : `${number(value, Math.abs(value) < 100 ? 4 : 6)} ${layer.unit}`.trim();
}

/** Width, colour, casing and dashes of each kind of line, from the lowest to the topmost; and how the note names it. */
const lineStyles = {
  road: [1, "#fff", "#555", [], "roads thin white lines"],
  cut: [1.5, "#fff", "#000", [4, 4], "cut roads dashed"],
  front: [1.5, "#003cc8", "#fff", [], "arrival contours blue"],
  section: [1.5, "#006e50", "#fff", [], "sections green"],
  weir: [2, "#6e3c0a", "#fff", [], "weirs brown"],
  bridge: [4, "#fff", "#000", [], "bridges white bars"],
  culvert: [3, "#00e0ff", "#000", [], "culverts light blue"],
  dam: [4, "#000", "#fff", [], "dams thick black lines"],
  gauge: [6, "#fff", "#000", [], "gauges white dots"],
  place: [7, "#000", "#fff", [], "places black dots"],
};

class FloodMap {
  constructor(maps) {
    Object.assign(this, { maps, run: 0, layer: 0, frame: 0, canvas: byId("map"), painted: new Map() });
    this.listen();
    this.offerLayers();
    this.fit();
  }

  get map() {
    return this.maps[this.run];
  }

  offerLayers() {
    const choice = (layer, index) => {
      const button = make("button", { type: "button" }, layer.name);
      button.onclick = () => this.choose({ layer: index });
      return button;
    };
    byId("layers").replaceChildren(...this.map.layers.map(choice));
    this.film = this.map.layers.findIndex((layer) => layer.frames);
    byId("player").hidden = this.film < 0;
    byId("frame").max = this.film < 0 ? 0 : this.map.layers[this.film].frames.length - 1;
    this.frame = Math.min(this.frame, Number(byId("frame").max));
  }

  paintOnce(picture, colourOf) {
    if (!this.painted.has(picture)) this.painted.set(picture, picture.source ? decode(picture) : paint(picture, colourOf));
    return this.painted.get(picture);
  }

  async choose(change) {
    Object.assign(this, change);
    if (this.layer !== this.film) this.play(false);
    const turn = (this.turn = Symbol());
    const { ground, layers } = this.map;
    const layer = layers[this.layer];
    const frame = layer.frames?.[this.frame];
    const colours = layer.colours.map(channels);
    const pictures = await Promise.all([
      this.paintOnce(ground),
      this.paintOnce((frame ?? layer).picture, (value) => colours[classOf(layer, value)]),
    ]);
    if (turn !== this.turn) return;
    Object.assign(this, { pictures, shown: layer });
    [...byId("layers").children].forEach((button, index) => button.setAttribute("aria-pressed", index === this.layer));
    byId("frame").value = this.frame;
    this.explain(layer, frame, pictures[1]);
    this.draw();
  }

  explain(layer, frame, picture) {
    const entry = (label, index) => make("span", {}, make("span", { class: "swatch", style: `background:${layer.colours[index]}` }), label);
    byId("legend").replaceChildren(make("b", {}, layer.title + (frame ? `, at ${frame.time}` : "")), ...layer.labels.map(entry));
    const coarse = picture.factor > 1 ? `Each pixel shows the worst of ${picture.factor} × ${picture.factor} cells; the result files hold them all.` : "";
    const kinds = Object.keys(lineStyles).filter((kind) => this.map.lines.some((line) => line.kind === kind)).reverse();
    const marks = `${["North is up", ...kinds.map((kind) => lineStyles[kind][4])].join("; ")}.`;
    byId("map-note").textContent = [marks, coarse, layer.note ?? ""].join(" ");
  }

  fit() {
    const { west, north, size, width, height } = this.map.layers[0].picture;
    const across = this.canvas.clientWidth;
    const down = Math.round(Math.max(Math.min((across * height) / width, 680), 240));
    this.extent = { x: across, y: down };
    this.scale = this.wholeScale = Math.min(across / (width * size), down / (height * size));
    this.centre = { x: west + (width * size) / 2, y: north - (height * size) / 2 };
    this.choose({});
  }

  toScreen([x, y]) {
    return [this.extent.x / 2 + (x - this.centre.x) * this.scale, this.extent.y / 2 - (y - this.centre.y) * this.scale];
  }

  toGround(event) {
    return [this.centre.x + (event.offsetX - this.extent.x / 2) / this.scale, this.centre.y - (event.offsetY - this.extent.y / 2) / this.scale];
  }

  draw() {
    if (!this.pictures) return;
    const sharpness = Math.max(devicePixelRatio, 2); // for printing too
    Object.assign(this.canvas, { width: this.extent.x * sharpness, height: this.extent.y * sharpness });
    const pen = this.canvas.getContext("2d");
    pen.scale(sharpness, sharpness);
    this.pictures.forEach((picture, index) => {
      const pixel = picture.size * this.scale;
      pen.imageSmoothingEnabled = index === 0 || pixel * sharpness < 1;
      pen.drawImage(picture.canvas, ...this.toScreen([picture.west, picture.north]), picture.width * pixel, picture.height * pixel);
    });
    Object.assign(pen, { font: "13px system-ui, sans-serif", lineCap: "round", lineJoin: "round" });
    this.drawPlaces(pen);
    const [unit, size] = 160 / this.scale >= this.map.far[1] ? this.map.far : this.map.near;
    const metres = size * roundDown(160 / this.scale / size);
    const [left, bottom] = [14, this.extent.y - 14];
    this.trace(pen, [[left, bottom - 5], [left, bottom], [left + metres * this.scale, bottom], [left + metres * this.scale, bottom - 5]], 2, "#000", "#fff");
    this.label(pen, `${number(metres / size)} ${unit}`, left + 6, bottom - 7);
  }

  trace(pen, points, width, colour, casing, dashes = []) {
    pen.beginPath();
    for (const point of points) pen.lineTo(...point);
    Object.assign(pen, { lineWidth: width + Math.min(3, 1.5 * width), strokeStyle: casing }).stroke();
    pen.setLineDash(dashes);
    Object.assign(pen, { lineWidth: width, strokeStyle: colour }).stroke();
    pen.setLineDash([]);
  }

  label(pen, text, x, y) {
    Object.assign(pen, { lineWidth: 3.5, strokeStyle: "#fff", fillStyle: "#000" });
    pen.strokeText(text, x, y);
    pen.fillText(text, x, y);
  }

  drawPlaces(pen) {
    const taken = [];
    const marks = Object.entries(lineStyles).flatMap(([kind, [width, colour, casing, dashes]]) =>
      this.map.lines.filter((each) => each.kind === kind).map(({ name, line }) => {
        const points = line.map((point) => this.toScreen(point));
        this.trace(pen, points.length > 1 ? points : [points[0], [points[0][0] + 0.01, points[0][1]]], width, colour, casing, dashes);
        return [name.slice(0, 40), points];
      }));
    for (const [name, points] of marks.filter(([text]) => text).reverse()) {
      const width = pen.measureText(name).width;
      const spots = [points.at(-1), points[0]].flatMap(([x, y]) => [[x + 9, y - 4], [x - 9 - width, y - 4], [x + 9, y + 15]]);
      const free = spots.find(([x, y]) => taken.every((other) => Math.abs(y - other.y) > 14 || x > other.x + other.width || x + width < other.x));
      if (!free) continue;
      taken.push({ x: free[0], y: free[1], width });
      this.label(pen, name, ...free);
    }
  }

  zoom(factor, [x, y] = [this.centre.x, this.centre.y]) {
    const scale = Math.min(Math.max(this.scale * factor, this.wholeScale / 2), Math.max(80 / this.map.layers[0].picture.size, 4 * this.wholeScale));
    this.centre = { x: x + ((this.centre.x - x) * this.scale) / scale, y: y + ((this.centre.y - y) * this.scale) / scale };
    this.scale = scale;
    this.draw();
  }

  pan(right, down) {
    this.centre = { x: this.centre.x - right / this.scale, y: this.centre.y + down / this.scale };
    this.draw();
  }

  tellValue(event) {
    if (!this.pictures) return;
    const [x, y] = this.toGround(event);
    const { west, north, size, width, height, codes, step, base } = this.pictures[1];
    const [column, row] = [Math.floor((x - west) / size), Math.floor((north - y) / size)];
    const inside = column >= 0 && column < width && row >= 0 && row < height;
    const code = inside ? codes[row * width + column] : 0;
    const value = code > 0 ? inUnits(this.shown, base + (code - 1) * step) : inside ? "not flooded" : "off the map";
    const decimals = size < 1 ? 2 : 0;
    byId("pointer").textContent = `${value} at x = ${x.toFixed(decimals)}, y = ${y.toFixed(decimals)}`;
  }

  play(on) {
    clearInterval(this.timer);
    const count = Number(byId("frame").max) + 1;
    this.timer = on ? setInterval(() => this.choose({ frame: (this.frame + 1) % count }), 350) : undefined;
    byId("play").textContent = on ? "Pause" : "Play";
    if (on) this.choose({ layer: this.film });
  }

  listen() {
    const canvas = this.canvas;
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.held = event;
      this.tellValue(event);
    };
    canvas.onpointermove = (event) => {
      if (!this.held) return this.tellValue(event);
      this.pan(event.clientX - this.held.clientX, event.clientY - this.held.clientY);
      this.held = event;
    };
    canvas.onpointerup = canvas.onpointercancel = () => (this.held = undefined);
    canvas.onpointerleave = () => byId("pointer").replaceChildren();
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(event.deltaY < 0 ? 1.25 : 0.8, this.toGround(event));
    }, { passive: false });
    canvas.onkeydown = (event) => {
      const way = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }[event.key];
      if (way) this.pan(...way);
      if (event.key === "+" || event.key === "-") this.zoom(event.key === "+" ? 2 : 0.5);
      return !way;
    };
    byId("zoom-in").onclick = () => this.zoom(2);
    byId("zoom-out").onclick = () => this.zoom(0.5);
    byId("zoom-all").onclick = () => this.fit();
    byId("play").onclick = () => this.play(this.timer === undefined);
    byId("frame").oninput = (event) => {
      this.play(false);
      this.choose({ layer: this.film, frame: Number(event.target.value) });
    };
    byId("map-run").onchange = (event) => {
      this.run = event.target.selectedIndex;
      this.offerLayers();
      this.choose({ layer: Math.min(this.layer, this.map.layers.length - 1) });
    };
    addEventListener("resize", () => canvas.clientWidth !== this.extent.x && !matchMedia("print").matches && this.fit());
  }
}

// The map: its pictures, its view and its controls.
"use strict";

const channels = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));

/** The reverse of `pack` in map_layers.cpp. Code 0 is nothing. */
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
    if (!colours.has(code)) colours.set(code, colourOf((code - 1) * picture.step));
    const colour = colours.get(code);
    if (colour) image.data.set([...colour, 255], 4 * index);
  });
  const canvas = make("canvas", { width: picture.width, height: picture.height });
  canvas.getContext("2d").putImageData(image, 0, 0);
  return { ...picture, codes, canvas };
}

function inUnits(layer, value) {
  if (layer.unit === "class") return `H${value}`;
  return layer.unit === "s" ? duration(value) : `${number(value, 4)} ${layer.unit}`.trim();
}

class FloodMap {
  /** `places[i]` holds the dams, sections and gauges of `maps[i]`. */
  constructor(maps, places) {
    Object.assign(this, { maps, places, run: 0, layer: 0, frame: 0, canvas: byId("map"), painted: new Map() });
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
    if (!this.painted.has(picture)) this.painted.set(picture, paint(picture, colourOf));
    return this.painted.get(picture);
  }

  async choose(change) {
    Object.assign(this, change);
    if (this.layer !== this.film) this.play(false);
    const turn = (this.turn = Symbol());
    const { ground, layers } = this.map;
    const layer = layers[this.layer];
    const frame = layer.frames?.[this.frame];
    const [dark, light] = [channels(ground.shadow), channels(ground.sunlight)];
    const colours = layer.colours.map(channels);
    const pictures = await Promise.all([
      this.paintOnce(ground.picture, (share) => dark.map((value, index) => value + share * (light[index] - value))),
      this.paintOnce((frame ?? layer).picture, (value) => colours[layer.bounds.findLastIndex((bound) => value >= bound * (1 - 1e-9))]),
    ]);
    if (turn !== this.turn) return;
    Object.assign(this, { pictures, shown: layer });
    [...byId("layers").children].forEach((button, index) => button.setAttribute("aria-pressed", index === this.layer));
    byId("frame").value = this.frame;
    this.explain(layer, frame, pictures[1]);
    this.draw();
  }

  explain(layer, frame, picture) {
    const range = (bound, index) => {
      if (layer.unit === "class") return inUnits(layer, bound);
      const plain = (value) => (layer.unit === "s" ? duration(value) : number(value, 2));
      return index + 1 < layer.bounds.length ? `${plain(bound)} to ${plain(layer.bounds[index + 1])}` : `${plain(bound)} or more`;
    };
    const entry = (bound, index) => make("span", {}, make("span", { class: "swatch", style: `background:${layer.colours[index]}` }), range(bound, index));
    const unit = ["class", "s", ""].includes(layer.unit) ? "" : `, ${layer.unit}`;
    byId("legend").replaceChildren(make("b", {}, layer.title + unit + (frame ? `, at ${duration(frame.time)}` : "")), ...layer.bounds.map(entry));
    const coarse = picture.factor > 1 ? `Each pixel shows the worst of ${picture.factor} × ${picture.factor} cells; the result files hold them all.` : "";
    const marks = "North is up. Dams are thick black lines, sections white lines and gauges white dots.";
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
    const metres = roundDown(160 / this.scale);
    const [left, bottom] = [14, this.extent.y - 14];
    this.trace(pen, [[left, bottom - 5], [left, bottom], [left + metres * this.scale, bottom], [left + metres * this.scale, bottom - 5]], 2, "#000", "#fff");
    this.label(pen, metres >= 1000 ? `${metres / 1000} km` : `${number(metres)} m`, left + 6, bottom - 7);
  }

  trace(pen, points, width, colour, casing) {
    pen.beginPath();
    for (const point of points) pen.lineTo(...point);
    for (const style of [{ lineWidth: width + 3, strokeStyle: casing }, { lineWidth: width, strokeStyle: colour }]) Object.assign(pen, style).stroke();
  }

  label(pen, text, x, y) {
    Object.assign(pen, { lineWidth: 3.5, strokeStyle: "#fff", fillStyle: "#000" });
    pen.strokeText(text, x, y);
    pen.fillText(text, x, y);
  }

  drawPlaces(pen) {
    const { dams, sections, gauges } = this.places[this.run];
    const taken = [];
    const marks = [[dams, 4, "#000", "#fff"], [sections, 2, "#fff", "#000"], [gauges, 7, "#fff", "#000"]].flatMap(([places, ...style]) =>
      places.filter((place) => place.line ?? place.point).map((place) => {
        const points = (place.line ?? [place.point]).map((point) => this.toScreen(point));
        this.trace(pen, place.line ? points : [points[0], [points[0][0] + 0.01, points[0][1]]], ...style);
        return [place.name.slice(0, 40), points];
      }));
    for (const [name, points] of marks) {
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
    const { west, north, size, width, height, codes, step } = this.pictures[1];
    const [column, row] = [Math.floor((x - west) / size), Math.floor((north - y) / size)];
    const inside = column >= 0 && column < width && row >= 0 && row < height;
    const code = inside ? codes[row * width + column] : 0;
    const value = code > 0 ? inUnits(this.shown, (code - 1) * step) : inside ? "not flooded" : "off the map";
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
      this.choose({});
    };
    addEventListener("resize", () => canvas.clientWidth !== this.extent.x && !matchMedia("print").matches && this.fit());
  }
}

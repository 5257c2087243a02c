"use strict";
// Draws the scene on a canvas. Names reach the page only through fillText and textContent.

const byId = (id) => document.getElementById(id);
const scene = JSON.parse(byId("scene").textContent);
const canvas = byId("map");
const pen = canvas.getContext("2d");
const tip = byId("tip");

const GREY = 9;
const dots = scene.x.map((_, dot) => dot);
const removed = dots.filter((dot) => scene.piece[dot] < 0);
const kept = dots.filter((dot) => scene.piece[dot] >= 0);
const [intact, lost, cut] = [scene.intact, scene.lost, scene.cut].map(pairs);
const rows = [...document.querySelectorAll("#elements tbody tr")];
const dotsOf = (row) => row.dataset.dots.split(" ").filter(Boolean).map(Number);
const marked = new Set([...rows.flatMap(dotsOf), ...removed, ...cut.flat()]);
const degree = dots.map(() => 0);
for (const dot of [scene.intact, scene.lost, scene.cut].flat()) degree[dot]++;
const byDegree = [...dots].sort((a, b) => degree[b] - degree[a]);
const meanSize = scene.sizes.reduce((a, b) => a + b) / dots.length;

const view = { width: 0, height: 0, x: 0, y: 0, scale: 1, fitted: 1, after: true, focus: [] };
const atX = (dot) => view.x + scene.x[dot] * view.scale;
const atY = (dot) => view.y + scene.y[dot] * view.scale;
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
const paint = (name) => getComputedStyle(canvas).getPropertyValue(`--${name}`);
const inSight = (dot) =>
  atX(dot) > 0 && atX(dot) < view.width && atY(dot) > 0 && atY(dot) < view.height;

function pairs(flat) {
  return Array.from({ length: flat.length / 2 }, (_, i) => [flat[2 * i], flat[2 * i + 1]]);
}

// Drawing

function strokeLines(lines, colour, width, alpha, dash = []) {
  Object.assign(pen, { strokeStyle: paint(colour), lineWidth: width, globalAlpha: alpha });
  pen.setLineDash(dash);
  pen.beginPath();
  for (const [a, b] of lines) {
    pen.moveTo(atX(a), atY(a));
    pen.lineTo(atX(b), atY(b));
  }
  pen.stroke();
  pen.setLineDash([]);
}

function fillDots(some, colour, radius, alpha = 1) {
  Object.assign(pen, { fillStyle: paint(colour), globalAlpha: alpha });
  pen.beginPath();
  for (const dot of some) {
    const scaled = radius * (marked.has(dot) ? 1 : clamp(Math.sqrt(scene.sizes[dot] / meanSize), 0.6, 3));
    pen.moveTo(atX(dot) + scaled, atY(dot));
    pen.arc(atX(dot), atY(dot), scaled, 0, 2 * Math.PI);
  }
  pen.fill();
}

function drawPieces(radius) {
  const crowding = clamp(8000 / (intact.length + 1), 0.25, 1);
  const lines = view.after ? intact : [...intact, ...lost, ...cut];
  const colourOf = (dot) => (view.after ? scene.colour[dot] : 0);
  for (let colour = 0; colour <= GREY; colour++) {
    const own = lines.filter(([dot]) => colourOf(dot) === colour);
    if (scene.nameAll && view.after) strokeLines(own, `piece-${colour}`, radius * 4.4, 0.1);
    strokeLines(own, `piece-${colour}`, clamp(radius / 2.8, 0.8, 2), 0.7 * crowding);
  }
  const visible = kept.filter(inSight);
  if (radius > 3) fillDots(visible, "stage", radius + 1.5);
  for (let colour = 0; colour <= GREY; colour++) {
    fillDots(visible.filter((dot) => colourOf(dot) === colour), `piece-${colour}`, radius);
  }
}

function drawSources(radius) {
  Object.assign(pen, { fillStyle: paint("ink"), globalAlpha: 1 });
  for (const dot of scene.sources) {
    pen.fillRect(atX(dot) - radius, atY(dot) - radius, 2 * radius, 2 * radius);
  }
}

function drawRemoved(radius) {
  if (view.after) {
    strokeLines(cut, "removed", radius * 1.4, 0.18);
    strokeLines(cut, "removed", radius / 2.6, 1);
    if (radius > 3) fillDots(removed, "removed", radius * 1.75, 0.16);
  }
  fillDots(removed, "stage", radius * 1.18);
  fillDots(removed, view.after ? "removed" : "piece-0", radius);
  if (!view.after || radius < 5) return;
  Object.assign(pen, { strokeStyle: "#fff", lineWidth: radius / 4.5 });
  pen.beginPath();
  for (const dot of removed) {
    for (const slope of [-1, 1]) {
      const arm = radius * 0.36;
      pen.moveTo(atX(dot) - arm, atY(dot) - arm * slope);
      pen.lineTo(atX(dot) + arm, atY(dot) + arm * slope);
    }
  }
  pen.stroke();
}

// Each name takes the first free side of its dot, the most telling names first.
function drawNames(radius, markRadius) {
  const visible = byDegree.filter(inSight);
  const few = visible.length <= 150;
  const reach = (dot) => (scene.piece[dot] < 0 ? markRadius * 1.3 : radius + 1);
  const square = (dot) => [atX(dot) - reach(dot), atY(dot) - reach(dot), 2 * reach(dot), 2 * reach(dot)];
  const taken = (few ? visible : removed.filter(inSight)).map(square);
  taken.push([0, 0, 280, 48], [view.width - 130, 0, 130, 48]);
  const isFree = ([x, y, w, h]) =>
    x > 0 && y > 0 && x + w < view.width && y + h < view.height &&
    taken.every(([a, b, c, d]) => x >= a + c || a >= x + w || y >= b + d || b >= y + h);
  const first = [...marked].filter(inSight).slice(0, few ? 150 : 12);
  const family = getComputedStyle(canvas).fontFamily;
  const [halo, ink, muted] = ["stage", "ink", "muted"].map(paint);
  Object.assign(pen, { strokeStyle: halo, lineWidth: 3.5, globalAlpha: 1, textBaseline: "middle" });
  for (const dot of new Set([...first, ...(few ? visible : [])])) {
    const name = scene.names[dot].length > 32 ? `${scene.names[dot].slice(0, 30)}…` : scene.names[dot];
    pen.font = `${marked.has(dot) ? "650 13px" : "11px"} ${family}`;
    const [w, h, gap] = [pen.measureText(name).width, marked.has(dot) ? 15 : 12, reach(dot) + 3];
    const sides = [[gap, -h / 2], [-gap - w, -h / 2], [-w / 2, -gap - h], [-w / 2, gap],
      [0, -gap - h], [-w, -gap - h], [0, gap], [-w, gap]];
    const boxes = sides.map(([dx, dy]) => [atX(dot) + dx, atY(dot) + dy, w, h]);
    const box = boxes.find(isFree) ?? (scene.nameAll && scene.piece[dot] < 0 && boxes[0]);
    if (!box) continue;
    taken.push(box);
    pen.fillStyle = marked.has(dot) ? ink : muted;
    pen.strokeText(name, box[0], box[1] + h / 2);
    pen.fillText(name, box[0], box[1] + h / 2);
  }
}

function draw() {
  const room = Math.sqrt(view.width * view.height * (view.scale / view.fitted) ** 1.3);
  const radius = clamp(room / Math.sqrt(dots.length) / 11, 1.3, 5.5);
  const markRadius = clamp(room / Math.sqrt(removed.length + cut.length + 1) / 18, 1.4, radius > 4 ? 9 : 6.5);
  pen.setTransform(canvas.width / view.width, 0, 0, canvas.height / view.height, 0, 0);
  pen.clearRect(0, 0, view.width, view.height);
  pen.lineCap = pen.lineJoin = "round";
  const fade = clamp(20 / Math.sqrt(lost.length + 1), 0.08, 0.5);
  if (view.after) strokeLines(lost, "removed", 1, fade, lost.length < 2000 ? [3, 4] : []);
  drawPieces(radius);
  drawSources(Math.max(radius + 0.5, scene.sources.length < 100 ? 4.5 : 2));
  drawRemoved(markRadius);
  fillDots(view.focus, "ink", markRadius + 9, 0.18);
  drawNames(radius, markRadius);
}

let frame = 0;
function redraw() {
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(draw);
}

// Moving about

function fit() {
  const [wide, tall] = [scene.x, scene.y].map((axis) => axis.reduce((a, b) => Math.max(a, b)));
  const margin = Math.min(60, view.width / 12);
  view.scale = view.fitted = Math.min(
    (view.width - 2 * margin) / (wide || 1), (view.height - 90) / (tall || 1));
  view.x = (view.width - wide * view.scale) / 2;
  view.y = (view.height - tall * view.scale) / 2 + 14;
  showTip(-1);
}

function zoom(factor, x = view.width / 2, y = view.height / 2) {
  factor = clamp(view.scale * factor, view.fitted / 2, view.fitted * 500) / view.scale;
  view.scale *= factor;
  pan((x - view.x) * (1 - factor), (y - view.y) * (1 - factor));
}

function pan(dx, dy) {
  view.x += dx;
  view.y += dy;
  showTip(-1);
}

function goTo(dot) {
  view.scale = Math.max(view.scale, view.fitted * Math.sqrt(dots.length / 150));
  pan(view.width / 2 - atX(dot), view.height / 2 - atY(dot));
  showTip(dot);
}

function nearest(x, y) {
  const distance = (dot) => Math.hypot(atX(dot) - x, atY(dot) - y) - (scene.piece[dot] < 0 ? 5 : 0);
  const dot = dots.reduce((best, each) => (distance(each) < distance(best) ? each : best));
  return distance(dot) < 14 ? dot : -1;
}

function describe(dot) {
  const count = (number) => `${number.toLocaleString("en")} node${number === 1 ? "" : "s"}`;
  const piece = `piece of ${count(scene.pieceSize[dot])}`;
  const state = scene.supply ? `${["Supplied", "Cut off"][scene.colour[dot]] ?? "Never supplied"}, in` : "In";
  const fate = scene.piece[dot] < 0 ? "Removed" : `${state} a ${piece}`;
  if (scene.sizes[dot] > 1) return [`${count(scene.sizes[dot])} near ${scene.names[dot]}`, fate];
  const facts = scene.attributes.filter(([, values]) => values[dot]);
  return [scene.names[dot], fate, ...facts.map(([name, values]) => `${name}: ${values[dot]}`)];
}

function showTip(dot) {
  view.focus = dot < 0 ? [] : [dot];
  tip.hidden = dot < 0;
  redraw();
  if (dot < 0) return;
  const line = (textContent) => Object.assign(document.createElement("div"), { textContent });
  tip.replaceChildren(...describe(dot).map(line));
  tip.style.left = `${clamp(atX(dot) + 16, 4, view.width - tip.offsetWidth - 4)}px`;
  tip.style.top = `${clamp(atY(dot) + 16, 4, view.height - tip.offsetHeight - 4)}px`;
}

function showAfter(after) {
  view.after = after;
  byId("after").setAttribute("aria-pressed", after);
  byId("before").setAttribute("aria-pressed", !after);
  redraw();
}

// Events

const fingers = new Map();
canvas.onpointerdown = (event) => {
  canvas.setPointerCapture(event.pointerId);
  fingers.set(event.pointerId, [event.offsetX, event.offsetY]);
  showTip(nearest(event.offsetX, event.offsetY));
};
canvas.onpointermove = ({ pointerId, offsetX: x, offsetY: y }) => {
  if (!fingers.has(pointerId)) {
    const dot = nearest(x, y);
    if (dot !== (view.focus[0] ?? -1)) showTip(dot);
    return;
  }
  const [lastX, lastY] = fingers.get(pointerId);
  const other = [...fingers].find(([id]) => id !== pointerId)?.[1];
  const spread = (a, b) => Math.hypot(a - other[0], b - other[1]) || 1;
  if (other) zoom(spread(x, y) / spread(lastX, lastY), ...other);
  else pan(x - lastX, y - lastY);
  fingers.set(pointerId, [x, y]);
};
canvas.onpointerup = canvas.onpointercancel = (event) => fingers.delete(event.pointerId);
canvas.onmouseleave = () => showTip(-1);
canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), event.offsetX, event.offsetY);
}, { passive: false });
canvas.onkeydown = (event) => {
  const step = { ArrowLeft: [50, 0], ArrowRight: [-50, 0], ArrowUp: [0, 50], ArrowDown: [0, -50] }[event.key];
  if (!step) return;
  event.preventDefault();
  pan(...step);
};

byId("zoom-in").onclick = () => zoom(1.6);
byId("zoom-out").onclick = () => zoom(1 / 1.6);
byId("fit").onclick = fit;
byId("before").onclick = () => showAfter(false);
byId("after").onclick = () => showAfter(true);
byId("find").oninput = ({ target }) => {
  const wanted = target.value.trim().toLowerCase();
  const names = scene.names.map((name) => name.toLowerCase());
  const dot = names.includes(wanted) ? names.indexOf(wanted) : names.findIndex((name) => name.includes(wanted));
  target.setAttribute("aria-invalid", dot < 0);
  if (wanted && dot >= 0) goTo(dot);
  else fit();
};
for (const row of rows) {
  const highlight = (some) => () => {
    view.focus = some;
    redraw();
  };
  row.onmouseenter = row.onfocus = highlight(dotsOf(row));
  row.onmouseleave = row.onblur = highlight([]);
  row.onclick = () => dotsOf(row).slice(0, 1).forEach(goTo);
}

matchMedia("(prefers-color-scheme: dark)").onchange = redraw;
new ResizeObserver(() => {
  [view.width, view.height] = [canvas.clientWidth, canvas.clientHeight];
  [canvas.width, canvas.height] = [view.width * devicePixelRatio, view.height * devicePixelRatio];
  fit();
  draw();
}).observe(canvas);

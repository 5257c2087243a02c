// Moves about the drawing, and chooses what it shows.

const tip = byId("tip");
const rows = [...document.querySelectorAll("tr[tabindex]")];
const count = (number) => `${number.toLocaleString("en")} node${number === 1 ? "" : "s"}`;
const element = (tag) => (textContent) => Object.assign(document.createElement(tag), { textContent });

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
  const distance = (dot) => Math.hypot(atX(dot) - x, atY(dot) - y) - (state.piece[dot] < 0 ? 5 : 0);
  const dot = dots.reduce((best, each) => (distance(each) < distance(best) ? each : best));
  return distance(dot) < 14 ? dot : -1;
}

function fateOf(dot) {
  if (state.piece[dot] < 0) return "Removed";
  if (scene.failures) {
    const place = scene.failures.findIndex((each) => each.removed.includes(dot)) + 1;
    return state.colour[dot] === 1 ? "Cut off" : place ? `In failure #${place}` : "";
  }
  const fed = ["Supplied", "Cut off"][state.colour[dot]] ?? "Never supplied";
  const fate = `${scene.supply ? `${fed}, in` : "In"} a piece of ${count(state.pieceSize[dot])}`;
  return state.defended.includes(dot) ? `Defended. ${fate}` : fate;
}

function describe(dot) {
  const fate = fateOf(dot);
  if (scene.sizes[dot] > 1) return [`${count(scene.sizes[dot])} near ${scene.names[dot]}`, fate];
  const facts = scene.attributes.filter(([, values]) => values[dot]);
  return [scene.names[dot], fate, ...facts.map(([name, values]) => `${name}: ${values[dot]}`)];
}

function showTip(dot) {
  view.focus = dot < 0 ? [] : [dot];
  tip.hidden = dot < 0;
  redraw();
  if (dot < 0) return;
  tip.replaceChildren(...describe(dot).map(element("div")));
  tip.style.left = `${clamp(atX(dot) + 16, 4, view.width - tip.offsetWidth - 4)}px`;
  tip.style.top = `${clamp(atY(dot) + 16, 4, view.height - tip.offsetHeight - 4)}px`;
}

function show(next, pressed) {
  setState(next);
  for (const button of byId("views").children) button.setAttribute("aria-pressed", button.id === pressed);
  redraw();
}

// A plan has a failure of its own for "before". A lone set has the whole network.
function showAfter(after) {
  view.after = after || Boolean(scene.before);
  show(after ? scene : scene.before ?? scene, after ? "after" : "before");
}

// One failure of a ranking, with who it cuts off; or for -1, the heat of them all.
function showFailure(place) {
  rows.forEach((row, at) => row.setAttribute("aria-selected", at === place));
  const failure = scene.failures[place];
  const off = failure?.off ?? [];
  const name = (dot) => scene.names[dot] + (scene.sizes[dot] > 1 ? ` and ${scene.sizes[dot] - 1} near it` : "");
  const names = off.slice(0, 2000).map(name).concat(off.length > 2000 ? ["…"] : []);
  document.querySelector("#cut-off .names").replaceChildren(...names.map(element("li")));
  document.querySelector("#cut-off .aside").textContent = failure
    ? `#${place + 1} cuts off ${count(failure.count)}, besides what fails.` : "No row is selected.";
  if (!failure) return show(scene, "overview");
  const [piece, colour] = [dots.map(() => 0), dots.map(() => 0)];
  for (const dot of failure.removed) piece[dot] = -1;
  for (const dot of off) colour[dot] = 1;
  const gone = new Set(pairs(failure.cut).map(String));
  const lines = pairs(scene.intact).filter((ends) => !gone.has(String(ends)));
  const isLost = ([a, b]) => piece[a] < 0 || piece[b] < 0;
  const [whole, broken] = [lines.filter((ends) => !isLost(ends)), lines.filter(isLost)];
  show({ ...failure, piece, colour, intact: whole.flat(), lost: broken.flat() });
  if (!marks.flat().some(inSight)) fit();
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
for (const button of byId("views").children) {
  button.onclick = () => (scene.failures ? showFailure(-1) : showAfter(button.id === "after"));
}
byId("find").oninput = ({ target }) => {
  const wanted = target.value.trim().toLowerCase();
  const names = scene.names.map((name) => name.toLowerCase());
  const dot = names.includes(wanted) ? names.indexOf(wanted) : names.findIndex((name) => name.includes(wanted));
  target.setAttribute("aria-invalid", dot < 0);
  if (wanted && dot >= 0) goTo(dot);
  else fit();
};
rows.forEach((row, place) => {
  const failure = scene.failures?.[place];
  const own = failure ? [...failure.removed, ...failure.cut] : row.dataset.dots.split(" ").filter(Boolean).map(Number);
  const highlight = (some) => () => {
    view.focus = some;
    redraw();
  };
  row.onmouseenter = row.onfocus = highlight(own);
  row.onmouseleave = row.onblur = highlight([]);
  row.onclick = () => {
    if (!failure) return own.slice(0, 1).forEach(goTo);
    view.focus = [];
    showFailure(row.getAttribute("aria-selected") === "true" ? -1 : place);
  };
  row.onkeydown = ({ key }) => key === "Enter" && row.onclick();
});

setState(scene);
matchMedia("(prefers-color-scheme: dark)").onchange = redraw;
new ResizeObserver(() => {
  [view.width, view.height] = [canvas.clientWidth, canvas.clientHeight];
  [canvas.width, canvas.height] = [view.width * devicePixelRatio, view.height * devicePixelRatio];
  fit();
  draw();
}).observe(canvas);

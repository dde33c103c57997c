// One picture of the player, with its key and its zoom. Text enters the page only as text nodes.

const ZOOM_STEP = 1.5;
const GREATEST_ZOOM = 24;
const LEGIBLE = 0.95; // pixels for a unit of the picture

function html(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

function svg(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

// Splits text at the given names, such as A_L. Every second part of the result is a subscript.
function splitSubscripts(words, names) {
  if (!names.length) return [words];
  const ends = names.map((name) => `(?<=\\b${name[0]})${name.slice(1)}\\b`);
  return words.split(new RegExp(`(${ends.join("|")})`));
}

// The underscore is hidden and not dropped, so that the node's text is still the name in the code.
function typeset(words, names) {
  const lowered = (part) => html("sub", Object.assign(html("span", "_"), { hidden: true }), part.slice(1));
  return splitSubscripts(words, names).map((part, k) => (k % 2 ? lowered(part) : part));
}

function typesetInPicture(words, names, size) {
  const lowered = (part) => svg("tspan", { dy: 0.3 * size, "font-size": 0.8 * size }, part.slice(1));
  const raised = (part) => svg("tspan", { dy: -0.3 * size }, part);
  return splitSubscripts(words, names).map((part, k) => (k % 2 ? lowered(part) : k ? raised(part) : part));
}

function drawShape(style, words, at, names = []) {
  const [kind, , fill, stroke, width, dashed, anchor, turned] = style;
  const [x, y, size, height] = at;
  const hint = words ? [svg("title", {}, words)] : [];
  const strokes = () => at.map((part, k) => "M L "[k % 4] + part).join("");
  const node = {
    box: () => svg("rect", { x, y, width: size, height }, ...hint),
    disc: () => svg("circle", { cx: x, cy: y, r: size }, ...hint),
    line: () => svg("polyline", { points: at.join(" ") }),
    polygon: () => svg("polygon", { points: at.join(" ") }),
    curve: () => svg("path", { d: `M${x} ${y}Q${at.slice(2).join(" ")}` }, ...hint),
    strokes: () => svg("path", { d: strokes(), "stroke-linecap": "round" }, ...hint),
    text: () => svg("text", { x, y, "font-size": size, "text-anchor": anchor }, ...typesetInPicture(words, names, size)),
  }[kind]();
  node.style.fill = fill ? `var(--${fill})` : "none";
  node.style.stroke = stroke ? `var(--${stroke})` : "none";
  node.style.strokeWidth = kind === "text" ? 0.35 * size : width;
  if (kind === "strokes") node.style.strokeWidth = `calc(${width}px * var(--thinning))`;
  if (dashed) node.style.strokeDasharray = `${3 * width} ${2.4 * width}`;
  if (turned) node.setAttribute("transform", `rotate(-90 ${x} ${y})`);
  return node;
}

function drawKey([meaning, kind, fill, stroke, width, dashed], names) {
  const at = { disc: [8, 7, 5], box: [2, 1, 12, 12], line: [0, 7, 16, 7] }[kind];
  const sample = drawShape([kind, 0, fill, stroke, width, dashed], "", at);
  return html("span", svg("svg", { viewBox: "0 0 16 14" }, sample), ...typeset(meaning, names));
}

// Each of `steps` has the picture's size, its keys, and the shapes that came or went since the last.
class Panel {
  constructor({ name, styles, shapes, keys, steps }, figure, subscripted, pick) {
    Object.assign(this, { styles, shapes, keys, steps, figure, subscripted, step: -1, zoom: 1, nodes: [] });
    this.layers = Array.from({ length: 10 }, () => svg("g", {}));
    this.node = svg("svg", { id: name, role: "img", "aria-label": name }, ...this.layers);
    this.view = figure.querySelector(".view");
    this.view.append(this.node);
    figure.querySelector(".in").onclick = () => this.zoomTo(this.zoom * ZOOM_STEP);
    figure.querySelector(".out").onclick = () => this.zoomTo(this.zoom / ZOOM_STEP);
    figure.querySelector(".enlarge").onclick = () => this.enlarge();
    this.view.onclick = () => this.dragged || this.enlarge();
    // An `onpointerdown` that returned false would cancel the event, and the player would get no focus.
    this.view.addEventListener("pointerdown", () => (this.dragged = false));
    this.view.onpointermove = (event) => this.drag(event);
    this.view.onpointerover = ({ target }) => pick(target.dataset.vertex);
    this.view.addEventListener("wheel", (event) => this.pinch(event), { passive: false });
    this.zoomTo(1);
  }

  show(step) {
    const crossed = this.steps.slice(Math.min(step, this.step) + 1, Math.max(step, this.step) + 1);
    const toggled = new Set();
    for (const [, , , changes] of crossed) for (const k of changes) toggled.delete(k) || toggled.add(k);
    for (const k of toggled) this.toggle(k);
    this.step = step;
    const [width, height, keys] = this.steps[step];
    // A small picture gets a margin, so that its words do not swell.
    const margin = Math.max(0, (300 - Math.max(width, 1.5 * height)) / 2);
    this.size = [width + 2 * margin, height + margin];
    this.node.setAttribute("viewBox", [-margin, -margin / 2, ...this.size].join(" "));
    this.figure.style.setProperty("--aspect", this.size.join(" / "));
    this.figure.querySelector(".keys").replaceChildren(...this.keys[keys].map((key) => drawKey(key, this.subscripted)));
  }

  toggle(k) {
    const [style, words, vertex, ...at] = this.shapes[k];
    const node = (this.nodes[k] ??= drawShape(this.styles[style], words, at, this.subscripted));
    if (vertex >= 0) node.dataset.vertex = vertex;
    if (node.parentNode) node.remove();
    else this.layers[this.styles[style][1]].append(node);
  }

  get enlarged() {
    return this.figure.classList.contains("enlarged");
  }

  // An enlarged picture covers the other pictures, and is zoomed until its text is legible.
  enlarge(wanted = !this.enlarged) {
    this.figure.classList.toggle("enlarged", wanted);
    const [width, height] = this.size;
    const scale = Math.min(this.view.clientWidth / width, this.view.clientHeight / height);
    this.zoomTo(wanted ? LEGIBLE / scale : 1);
  }

  // The point (x, y) of the view stays where it is.
  zoomTo(wanted, x = this.view.clientWidth / 2, y = this.view.clientHeight / 2) {
    const zoom = Math.max(1, Math.min(wanted, GREATEST_ZOOM));
    const { scrollLeft, scrollTop } = this.view;
    const growth = zoom / this.zoom;
    this.zoom = zoom;
    this.figure.style.setProperty("--zoom", zoom);
    this.figure.style.setProperty("--thinning", zoom ** -0.7);
    this.figure.classList.toggle("zoomed", zoom > 1);
    this.view.scrollTo((scrollLeft + x) * growth - x, (scrollTop + y) * growth - y);
  }

  pinch(event) {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const { left, top } = this.view.getBoundingClientRect();
    const turn = Math.max(-40, Math.min(event.deltaY, 40));
    this.zoomTo(this.zoom * Math.exp(-turn / 100), event.clientX - left, event.clientY - top);
  }

  drag({ buttons, pointerType, movementX, movementY }) {
    if (buttons !== 1 || pointerType !== "mouse" || this.zoom === 1) return;
    this.dragged = true;
    this.view.scrollBy(-movementX, -movementY);
  }
}

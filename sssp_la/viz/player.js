// Shows the steps that player.py has drawn. Text from the run enters the page only as text nodes.

const MILLISECONDS_PER_STEP = 1100;
const LONGEST_PLAY = 40000;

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

function drawShape(style, words, at) {
  const [kind, , fill, stroke, width, dashed, anchor, turned] = style;
  const [x, y, size, height] = at;
  const hint = words ? [svg("title", {}, words)] : [];
  const node = {
    box: () => svg("rect", { x, y, width: size, height }, ...hint),
    disc: () => svg("circle", { cx: x, cy: y, r: size }, ...hint),
    line: () => svg("polyline", { points: at.join(" ") }),
    polygon: () => svg("polygon", { points: at.join(" ") }),
    curve: () => svg("path", { d: `M${x} ${y}Q${at.slice(2).join(" ")}` }),
    text: () => svg("text", { x, y, "font-size": size, "text-anchor": anchor }, words),
  }[kind]();
  node.style.fill = fill ? `var(--${fill})` : "none";
  node.style.stroke = stroke ? `var(--${stroke})` : "none";
  node.style.strokeWidth = kind === "text" ? 0.35 * size : width;
  if (dashed) node.style.strokeDasharray = `${3 * width} ${2.4 * width}`;
  if (turned) node.setAttribute("transform", `rotate(-90 ${x} ${y})`);
  return node;
}

// One picture. `changes[k]` lists the shapes that come or go between steps k - 1 and k.
class Panel {
  constructor({ name, size, styles, shapes, changes }) {
    Object.assign(this, { styles, shapes, changes, step: -1, shown: new Set(), nodes: [] });
    this.node = svg("svg", { id: name, viewBox: `0 0 ${size.join(" ")}`, "aria-label": name });
    this.node.onclick = () => this.node.classList.toggle("enlarged");
  }

  show(step) {
    const crossed = this.changes.slice(Math.min(step, this.step) + 1, Math.max(step, this.step) + 1);
    for (const k of crossed.flat()) this.shown.delete(k) || this.shown.add(k);
    this.step = step;
    const layer = (k) => this.styles[this.shapes[k][0]][1];
    const ordered = [...this.shown].sort((a, b) => layer(a) - layer(b) || a - b);
    this.node.replaceChildren(...ordered.map((k) => this.shape(k)));
  }

  shape(k) {
    const [style, words, ...at] = this.shapes[k];
    return (this.nodes[k] ??= drawShape(this.styles[style], words, at));
  }
}

class Player extends HTMLElement {
  connectedCallback() {
    if (!this.shadowRoot) this.build();
    this.watcher.observe(document.documentElement, { attributes: true });
    this.watcher.observe(document.body, { attributes: true });
    this.scheme.onchange = () => this.matchTheme();
    this.matchTheme();
    if ("ssspPage" in document.body.dataset) this.frame.focus({ preventScroll: true });
  }

  disconnectedCallback() {
    this.pause();
    this.watcher.disconnect();
    this.scheme.onchange = null;
  }

  build() {
    this.run = JSON.parse(this.dataset.run);
    this.attachShadow({ mode: "open" }).innerHTML = this.run.markup;
    this.dataset.lmSuppressShortcuts = "true"; // JupyterLab would take the keys for itself
    this.watcher = new MutationObserver(() => this.matchTheme());
    this.scheme = matchMedia("(prefers-color-scheme: dark)");
    this.frame = this.shadowRoot.querySelector("section");
    this.last = this.run.steps.length - 1;
    this.panels = this.run.panels.map((panel) => new Panel(panel));
    this.byId("panels").append(...this.panels.map((panel) => panel.node));
    this.byId("title").textContent = this.run.title;
    this.byId("round").style.minWidth = `${this.run.steps[this.last].round.length}ch`;
    this.byId("slider").max = this.last;
    this.byId("slider").oninput = (event) => this.go(Number(event.target.value));
    this.byId("back").onclick = () => this.go(this.step - 1);
    this.byId("next").onclick = () => this.go(this.step + 1);
    this.byId("play").onclick = () => this.toggle();
    this.frame.onkeydown = (event) => this.press(event);
    this.show(0);
  }

  byId(id) {
    return this.shadowRoot.getElementById(id);
  }

  // Light text around the player means a dark page, whichever program made it so.
  matchTheme() {
    const canvas = html("canvas").getContext("2d");
    canvas.fillStyle = getComputedStyle(this).color;
    canvas.fillRect(0, 0, 1, 1);
    const dark = canvas.getImageData(0, 0, 1, 1).data[1] > 140;
    this.frame.style.colorScheme = dark ? "dark" : "light";
    for (const [name, both] of Object.entries(this.run.palette)) {
      this.frame.style.setProperty(`--${name}`, both[Number(dark)]);
    }
  }

  press(event) {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const steps = { ArrowLeft: this.step - 1, ArrowRight: this.step + 1, Home: 0, End: this.last };
    if (event.key in steps) this.go(steps[event.key]);
    else if (event.key === " " && !event.target.closest("button")) this.toggle();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  go(step) {
    this.pause();
    this.show(Math.max(0, Math.min(step, this.last)));
  }

  toggle() {
    if (this.timer || !this.last) return this.pause();
    const advance = () => {
      this.show((this.step + 1) % (this.last + 1));
      if (this.step === this.last) this.pause();
    };
    this.timer = setInterval(advance, Math.min(MILLISECONDS_PER_STEP, LONGEST_PLAY / this.last));
    this.byId("play").textContent = "Pause";
    advance();
  }

  pause() {
    this.timer = clearInterval(this.timer);
    this.byId("play").textContent = "Play";
  }

  show(step) {
    const { round, formula, facts, frontier, improved, final } = this.run.steps[step];
    this.step = this.byId("slider").value = step;
    for (const panel of this.panels) panel.show(step);
    for (const [id, words] of Object.entries({ round, frontier, improved })) {
      this.byId(id).textContent = words;
    }
    const pieces = formula.split(/_([LH]|\d+)/).map((piece, k) => (k % 2 ? html("sub", piece) : piece));
    const known = Object.entries(facts).filter(([, value]) => value);
    const fact = ([name, value]) => html("span", html("small", `${name} `), value);
    const reason = ([which, rule, why]) => html("div", which, html("small", ` (${rule}: ${why})`));
    this.byId("formula").replaceChildren(...pieces);
    this.byId("facts").replaceChildren(...known.map(fact));
    this.byId("final").replaceChildren(...final.map(reason));
  }
}

function definePlayer(tag) {
  if (!customElements.get(tag)) customElements.define(tag, Player);
}

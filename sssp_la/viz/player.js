// Shows the steps that page.py has packed. It follows panel.js in one script.

const MILLISECONDS_PER_STEP = 2000;
const LONGEST_PLAY = 40000;
const NO_SOURCE = "Python has no source for this loop. Run it from a file or a notebook cell.";

function codeLine([number, line], loop, marked) {
  const indent = line.match(/^ */)[0].length;
  const [, code, comment] = line.slice(indent).match(/^(|.*?  )(#.*)$/s) ?? [, line.slice(indent)];
  // Half the indent leaves room for long lines.
  const node = html("div", " ".repeat(Math.ceil(indent / 2)), code, html("i", comment ?? ""));
  node.style.setProperty("--indent", `${Math.ceil(indent / 2)}ch`);
  node.classList.toggle("outside", number < loop[0] || number > loop[1]);
  node.classList.toggle("marked", marked.includes(number));
  node.dataset.line = number;
  return node;
}

function sumLine([vertex, name, equation, outcome]) {
  const node = html("div", html("b", name), " ", html("span", equation), " ", html("small", outcome));
  node.dataset.vertex = vertex;
  return node;
}

// Scrolls only the box that holds the node, and never the page.
function reveal(node) {
  const box = node?.parentNode;
  if (!box) return;
  const least = node.offsetTop + node.offsetHeight - box.clientHeight;
  box.scrollTop = Math.min(Math.max(box.scrollTop, least), node.offsetTop);
}

class Player extends HTMLElement {
  connectedCallback() {
    if (!this.shadowRoot) this.build();
    this.watcher.observe(document.documentElement, { attributes: true });
    this.watcher.observe(document.body, { attributes: true });
    this.scheme.onchange = () => this.matchTheme();
    this.matchTheme();
    if ("ssspPage" in document.body.dataset) {
      this.frame.classList.add("page");
      document.onkeydown = (event) => this.press(event);
    }
    this.show(this.step);
    this.resizes.observe(this);
  }

  disconnectedCallback() {
    this.pause();
    this.watcher.disconnect();
    this.resizes.disconnect();
    this.scheme.onchange = null;
  }

  build() {
    this.run = JSON.parse(this.dataset.run);
    this.attachShadow({ mode: "open" }).innerHTML = this.run.markup;
    this.dataset.lmSuppressShortcuts = "true"; // JupyterLab would take the keys for itself
    this.watcher = new MutationObserver(() => this.matchTheme());
    const refit = () => this.width === this.clientWidth || this.show(this.step);
    this.resizes = new ResizeObserver(() => requestAnimationFrame(refit));
    this.scheme = matchMedia("(prefers-color-scheme: dark)");
    this.frame = this.shadowRoot.querySelector("section");
    this.frame.classList.add(this.run.layout);
    [this.step, this.last] = [0, this.run.steps.length - 1];
    const figure = () => this.shadowRoot.querySelector("template").content.children[0].cloneNode(true);
    this.panels = this.run.panels.map((panel) => new Panel(panel, figure(), (v) => this.pick(v)));
    this.shadowRoot.querySelector("main").prepend(...this.panels.map((panel) => panel.figure));
    this.byId("title").textContent = this.run.title;
    this.byId("note").textContent = this.run.note;
    this.byId("round").style.minWidth = `${Math.max(...this.run.steps.map((s) => s.round.length))}ch`;
    this.byId("slider").max = this.last;
    this.byId("slider").oninput = (event) => this.go(Number(event.target.value));
    this.byId("back").onclick = () => this.go(this.step - 1);
    this.byId("next").onclick = () => this.go(this.step + 1);
    this.byId("play").onclick = () => this.toggle();
    this.frame.onkeydown = (event) => this.press(event);
    this.frame.onkeyup = (event) => event.key === " " && event.preventDefault(); // or it would click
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
    const [back, next] = [this.step - 1, this.step + 1];
    const steps = { ArrowLeft: back, PageUp: back, ArrowRight: next, PageDown: next, Home: 0, End: this.last };
    if (event.key in steps) this.go(steps[event.key]);
    else if (event.key === " ") this.toggle();
    else if (event.key === "Escape") return this.panels.forEach((panel) => panel.enlarge(false));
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

  pick(vertex) {
    for (const line of this.byId("sums").children) {
      if (line.classList.toggle("picked", line.dataset.vertex === vertex)) reveal(line);
    }
  }

  show(step) {
    const { round, formula, facts, sentence, state, sums, symbols, listing, marked } = this.run.steps[step];
    const fill = (id, nodes) => this.byId(id).replaceChildren(...nodes);
    const unbroken = (words, k) => (k % 2 ? html("span", words) : words);
    const entries = (words) => html("dd", ...words.split(/(?<=, |– )/).map((entry) => html("span", entry)));
    const variable = ([name, words], k) => [...(k || name ? [html("dt", name)] : []), entries(words)];
    this.step = this.byId("slider").value = step;
    for (const panel of this.panels) panel.show(step);
    for (const [id, words] of Object.entries({ round, facts })) fill(id, [words]);
    fill("sentence", [html("b", sentence[0]), " ", ...sentence[1].split(/(\(\S+ → \S+\))/).map(unbroken)]);
    fill("formula", formula.split(/(?<=; )/).map((part) => html("span", part)));
    this.byId("formula").classList.toggle("long", formula.length > 32);
    fill("state", state.flatMap(variable));
    fill("sums", sums.map(sumLine));
    fill("symbols", this.run.symbols[symbols].map(([sign, words]) => html("span", html("b", sign), ` ${words}`)));
    this.steady();
    this.showCode(this.run.listings[listing], marked);
  }

  // Text keeps the height that it has had at this width, so that the pictures do not jump.
  steady() {
    const resized = this.width !== (this.width = this.clientWidth);
    for (const node of this.shadowRoot.querySelectorAll("#sentence, footer")) {
      if (resized) node.style.minHeight = "";
      if (this.width) node.style.minHeight = `${node.offsetHeight}px`;
    }
  }

  showCode(listing, marked) {
    const box = this.byId("code");
    this.byId("function").textContent = listing?.name ? `The code that ran: ${listing.name}` : "The code that ran";
    if (!listing) return box.replaceChildren(html("p", this.last ? NO_SOURCE : "No product ran."));
    box.replaceChildren(...listing.lines.map((line) => codeLine(line, listing.loop, marked)));
    const loop = [...box.querySelectorAll("div:not(.outside)")];
    box.scrollTop = 0;
    [loop.at(-1), loop[0], ...box.querySelectorAll(".marked")].forEach(reveal);
    box.scrollTop = [...box.children].find((line) => line.offsetTop >= box.scrollTop)?.offsetTop ?? 0;
  }
}

function definePlayer(tag) {
  if (!customElements.get(tag)) customElements.define(tag, Player);
}

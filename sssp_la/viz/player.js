// Shows the steps that page.py has packed. It follows panel.js in one script.

const MILLISECONDS_PER_STEP = 2000;
const LONGEST_PLAY = 40000;
const MILLISECONDS_PER_ADDRESS = 350;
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
  const words = outcome.split(/(d: \S+ → \S+)/).map((part, k) => (k % 2 ? html("span", part) : part));
  const node = html("div", html("b", name), " ", html("span", equation), " ", html("small", ...words));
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

// Remembers the step across a reload. A page of its own keeps the step in its address, so that a
// link can point at a step. A sandboxed frame may refuse both stores, and then starts at step 0.
class Bookmark {
  constructor(key, isPage) {
    Object.assign(this, { key: `sssp-player ${key}`, isPage });
  }

  read() {
    if (this.isPage) return Number(location.hash.match(/^#step=(\d+)$/)?.[1] ?? 0);
    try {
      // A cell that is run again starts at step 0. Only a step from an earlier load is restored.
      const [step, load] = JSON.parse(sessionStorage.getItem(this.key)) ?? [0];
      return load === performance.timeOrigin ? 0 : step;
    } catch {
      return 0;
    }
  }

  write(step) {
    if (this.isPage) return this.writeAddress(step);
    try {
      sessionStorage.setItem(this.key, JSON.stringify([step, performance.timeOrigin]));
    } catch {}
  }

  // Browsers refuse to change the address many times a second, as dragging the slider would ask.
  writeAddress(step) {
    this.latest = step;
    if (this.timer || step === this.read()) return;
    this.timer = setTimeout(() => {
      this.timer = null;
      this.writeAddress(this.latest);
    }, MILLISECONDS_PER_ADDRESS);
    try {
      history.replaceState(null, "", `#step=${step}`);
    } catch {
      clearTimeout(this.timer);
    }
  }
}

// The element itself is never shown. It draws the player in the shadow tree of the `div` that
// holds the steps, and that tree replaces the stand-in table.
class Player extends HTMLElement {
  connectedCallback() {
    if (!this.root) this.build();
    this.watcher.observe(document.documentElement, { attributes: true });
    this.watcher.observe(document.body, { attributes: true });
    this.scheme.onchange = () => this.matchTheme();
    this.matchTheme();
    // Capturing at the window comes before JupyterLab's shortcuts, which get all the other keys.
    addEventListener("keydown", this.listener, true);
    this.show(this.step);
    this.resizes.observe(this.host);
  }

  disconnectedCallback() {
    this.pause();
    this.watcher.disconnect();
    this.resizes.disconnect();
    this.scheme.onchange = null;
    removeEventListener("keydown", this.listener, true);
  }

  build() {
    this.host = this.closest("[data-run]");
    this.run = JSON.parse(this.host.dataset.run);
    this.root = this.host.attachShadow({ mode: "open" });
    this.root.innerHTML = this.run.markup;
    this.isPage = "ssspPage" in document.body.dataset;
    this.bookmark = new Bookmark(this.dataset.key, this.isPage);
    this.watcher = new MutationObserver(() => this.matchTheme());
    const refit = () => this.width === this.host.clientWidth || this.show(this.step);
    this.resizes = new ResizeObserver(() => requestAnimationFrame(refit));
    this.scheme = matchMedia("(prefers-color-scheme: dark)");
    this.frame = this.root.querySelector("section");
    this.frame.classList.add(this.run.layout);
    this.frame.classList.toggle("page", this.isPage);
    this.last = this.run.steps.length - 1;
    this.step = Math.min(this.bookmark.read(), this.last);
    const figure = () => this.root.querySelector("template").content.children[0].cloneNode(true);
    this.panels = this.run.panels.map((panel) => new Panel(panel, figure(), this.run.subscripted, (v) => this.pick(v)));
    this.root.querySelector("main").prepend(this.panels[0].figure);
    this.root.querySelector(".middle").append(this.panels[1].figure);
    this.byId("title").textContent = this.run.title;
    this.byId("note").textContent = this.run.note;
    this.frame.style.setProperty("--round", `${Math.max(...this.run.steps.map((s) => s.round.length))}ch`);
    this.byId("slider").max = this.last;
    this.byId("slider").oninput = (event) => this.go(Number(event.target.value));
    this.byId("back").onclick = () => this.go(this.step - 1);
    this.byId("next").onclick = () => this.go(this.step + 1);
    this.byId("mistake").hidden = this.run.mistake === null;
    this.byId("mistake").onclick = () => this.go(this.run.mistake);
    this.byId("play").onclick = () => this.toggle();
    this.listener = (event) => (this.isPage || this.root.activeElement) && this.press(event);
    if (this.isPage) onhashchange = () => this.go(this.bookmark.read());
    this.frame.onkeyup = (event) => event.key === " " && event.preventDefault(); // or it would click
  }

  byId(id) {
    return this.root.getElementById(id);
  }

  // Light text around the player means a dark page, whichever program made it so.
  matchTheme() {
    const canvas = html("canvas").getContext("2d");
    canvas.fillStyle = getComputedStyle(this.host).color;
    canvas.fillRect(0, 0, 1, 1);
    const dark = canvas.getImageData(0, 0, 1, 1).data[1] > 140;
    this.frame.style.colorScheme = dark ? "dark" : "light";
    for (const [name, both] of Object.entries(this.run.palette)) {
      this.frame.style.setProperty(`--${name}`, both[Number(dark)]);
    }
  }

  press(event) {
    if (event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
    const [back, next] = [this.step - 1, this.step + 1];
    const steps = { ArrowLeft: back, PageUp: back, ArrowRight: next, PageDown: next, Home: 0, End: this.last };
    const enlarged = this.panels.filter((panel) => panel.enlarged);
    if (event.key in steps) this.go(steps[event.key]);
    else if (event.key === " ") this.toggle();
    else if (event.key === "Escape" && enlarged.length) enlarged.forEach((panel) => panel.enlarge(false));
    else if (event.key === "Escape" && !this.isPage) return this.leave();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  // Gives the keyboard back to the notebook.
  leave() {
    this.root.activeElement.blur();
    this.host.closest("[tabindex]")?.focus({ preventScroll: true });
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
    const math = (words) => typeset(words, this.run.subscripted);
    const unbroken = (words, k) => (k % 2 ? html("span", words) : math(words));
    const entries = (words) => html("dd", ...words.split(/(?<=, |– )/).map((entry) => html("span", entry)));
    const variable = ([name, words], k) => [...(k || name ? [html("dt", name)] : []), entries(words)];
    this.step = this.byId("slider").value = step;
    this.bookmark.write(step);
    for (const panel of this.panels) panel.show(step);
    for (const [id, words] of Object.entries({ round, facts })) fill(id, [words]);
    fill("sentence", [html("b", ...math(sentence[0])), " ", ...sentence[1].split(/(\(\S+ → \S+\))/).flatMap(unbroken)]);
    this.byId("sentence").classList.toggle("mistake", step === this.run.mistake);
    this.byId("sentence").scrollTop = 0;
    fill("formula", formula.split(/(?<=; )/).map((part) => html("span", ...math(part))));
    this.byId("formula").classList.toggle("long", formula.length > 32);
    fill("state", state.flatMap(variable));
    fill("sums", sums.map(sumLine));
    fill("symbols", this.run.symbols[symbols].map(([sign, words]) => html("span", html("b", ...math(sign)), " ", ...math(words))));
    this.steady();
    this.fitSums();
    this.showCode(this.run.listings[listing], marked);
  }

  // Text keeps the height that it has had at this width, so that the pictures do not jump.
  steady() {
    const resized = this.width !== (this.width = this.host.clientWidth);
    for (const node of this.root.querySelectorAll("#sentence, footer")) {
      if (resized) node.style.minHeight = "";
      if (this.width) node.style.minHeight = `${node.offsetHeight}px`;
    }
  }

  // Terms that do not fit their box are set more tightly. If they still do not fit, the heading says so.
  fitSums() {
    const box = this.byId("sums");
    const overflows = () => box.scrollHeight > box.clientHeight + 1;
    const main = this.root.querySelector("main");
    this.byId("more").textContent = main.className = "";
    main.classList.toggle("tight", overflows());
    if (overflows()) this.byId("more").textContent = `(scroll for all ${box.children.length})`;
    box.scrollTop = 0;
  }

  showCode(listing, marked) {
    const box = this.byId("code");
    this.byId("function").textContent = listing?.name ? `The code that ran: ${listing.name}` : "The code that ran";
    if (!listing) return box.replaceChildren(html("p", this.last ? NO_SOURCE : "No product ran."));
    box.replaceChildren(...listing.lines.map((line) => codeLine(line, listing.loop, marked)));
    const loop = [...box.querySelectorAll("div:not(.outside)")];
    box.scrollTop = 0;
    const lines = [...box.querySelectorAll(".marked")].reverse(); // the first marked line matters most
    [loop.at(-1), loop[0], ...lines].forEach(reveal);
    box.scrollTop = [...box.children].find((line) => line.offsetTop >= box.scrollTop)?.offsetTop ?? 0;
  }
}

function definePlayer(tag) {
  if (!customElements.get(tag)) customElements.define(tag, Player);
}

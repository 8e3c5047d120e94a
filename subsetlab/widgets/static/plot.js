// A live plot. Title, legend and sentence are HTML, so that they wrap on a phone and reach a screen reader.

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

function plotlyFromKernel(model) {
  return new Promise((resolve, reject) => {
    model.on("msg:custom", (message, buffers) => {
      if (message !== "plotly.js") return;
      const src = URL.createObjectURL(new Blob(buffers, { type: "text/javascript" }));
      document.head.append(make("script", { src, onload: () => resolve(window.Plotly), onerror: reject }));
    });
    model.send("plotly.js");
  });
}

const OTHER_KERNEL_PATIENCE = 15000; // milliseconds

// All plots in a window share one request. If its kernel has gone, a plot that waits too long asks its own.
async function sharedPlotly(model) {
  const served = await window.subsetlabPlotlyFromServer;
  if (served) return served;
  window.subsetlabPlotly ??= plotlyFromKernel(model);
  const shared = window.subsetlabPlotly;
  const arrived = await Promise.race([shared, pause(OTHER_KERNEL_PATIENCE)]);
  if (arrived) return arrived;
  window.subsetlabPlotly = plotlyFromKernel(model);
  return Promise.any([shared, window.subsetlabPlotly]);
}

const FORMULA = /(\S{1,10} [=×] \S{1,12})/; // kept on one line
const STILL_PAUSE = 1000; // milliseconds of rest before a picture goes into the notebook
const OUT_OF_VIEW_PAUSE = 200; // milliseconds, in which the plots that are in view are drawn first
const GATHERING = 12; // milliseconds for which a new figure waits for those of the other plots, at most

// Each widget runs its own copy of this module, so what the plots share is kept on the window.
const plotsInView = (window.subsetlabInView ??= new Set());
const turn = (window.subsetlabTurn ??= { waiting: [], timer: null });

function startTurn() {
  clearTimeout(turn.timer);
  for (const goAhead of turn.waiting.splice(0)) goAhead();
}

// The plots of one step are drawn together, so that the browser paints the page once and not after each.
function nextTurn() {
  return new Promise((goAhead) => {
    turn.waiting.push(goAhead);
    if (turn.waiting.length === 1) turn.timer = setTimeout(startTurn, GATHERING);
    if (turn.waiting.length < plotsInView.size) return;
    // Answers to the reader come one at a time. A simulation's figures can pile up, so a newer one may overtake.
    if (document.querySelector('.sl-panel[data-pending="true"]')) return startTurn();
    clearTimeout(turn.timer);
    turn.timer = setTimeout(startTurn);
  });
}

function render({ model, el }) {
  const heading = make("h3");
  const strip = make("div", { className: "sl-grid" });
  const legend = make("div", { className: "sl-legend", role: "group", "aria-label": "Show or hide a curve" });
  const graph = make("div", { className: "sl-graph", role: "img" });
  const caption = make("figcaption", { className: "sl-caption" });
  const drawLegend = legendKeeper(legend, redrawUnchanged);
  let Plotly = null;
  let figure = ""; // the JSON of what is drawn
  let title = "";

  const tool = (label, purpose, onclick) =>
    make("button", { type: "button", title: purpose, "aria-label": `${label}: ${purpose}`, onclick }, label);
  const save = (label, what, act) => tool(label, `save ${what}`, () => graph.data && act());
  const link = tool("Link", "copy the link to this plot alone, for a slide", () => copyLink(link, pageLink(model.get("_state").name)));
  const leave = tool("Whole page", "show the rest of the page", () => request({ only: "" }));
  link.classList.add("sl-copy");
  leave.classList.add("sl-leave");
  const tools = make(
    "div",
    { className: "sl-tools" },
    make("span", { className: "sl-working" }, "working…"),
    leave,
    link,
    save("PNG", "the plot as an image", () => saveImage(Plotly, graph, figure, title, "png")),
    save("SVG", "the plot as a vector drawing", () => saveImage(Plotly, graph, figure, title, "svg")),
    save("CSV", "the plot's numbers", () => saveNumbers(graph, title)),
  );
  const root = make("figure", { className: "sl-plot", "data-busy": true }, make("header", {}, heading, tools), strip, legend, graph, caption);
  const request = mountControls(model, () => strip, root, (control) => !control.spare || narrow.matches);
  el.append(root);

  function place() {
    const { name, alone, asleep } = model.get("_state");
    root.hidden = Boolean(asleep);
    link.hidden = !name;
    leave.hidden = !alone;
    if (name) root.dataset.name = name;
    root.classList.toggle("sl-alone", Boolean(alone));
    root.classList.toggle("sl-has-still", model.get("_has_still"));
    if (alone) root.closest("details")?.setAttribute("open", "");
  }
  model.on("change:_state", place);
  model.on("change:_has_still", place);
  place();

  let stillTimer = null;
  function leaveStill() {
    clearTimeout(stillTimer);
    if (!model.get("_has_still") || model.get("_busy") || !graph.data) return;
    stillTimer = setTimeout(async () => model.send({ png: await stillOf(Plotly, graph, figure) }), STILL_PAUSE);
  }

  let drawnText = null;
  async function draw() {
    const text = model.get("_figure");
    if (!text || text === drawnText) return;
    drawnText = text;
    // Read before anything is written, or the browser must work out the page's styles again.
    const fontSize = Math.round(0.94 * parseFloat(getComputedStyle(root).fontSize)) || 15;
    const { data, layout } = JSON.parse(text);
    figure = text;
    title = layout.meta?.title ?? plainText(layout.title?.text);
    if (heading.textContent !== title) heading.textContent = title;
    graph.setAttribute("aria-label", `${title}. ${layout.meta?.caption ?? ""}`);
    drawLegend({ data, layout });
    graph.style.height = layout.height ? `${layout.height}px` : "";
    const first = !graph.data;
    const frame = {
      uirevision: "keep the zoom",
      ...layout,
      title: undefined,
      height: undefined,
      showlegend: false,
      margin: { t: 22, ...layout.margin },
      font: { size: fontSize, ...layout.font },
      ...(matchMedia("(pointer: coarse)").matches && { dragmode: false }), // a finger scrolls the page
    };
    await Plotly.react(graph, data, frame, { displayModeBar: false });
    if (!first) return;
    listen();
    // Plotly has measured the graph before its sentence was there. The watch reports the size of the next frame.
    resizer.observe(graph);
  }

  function listen() {
    const settable = (event) => event.points.find((point) => point.data.meta?.sets && point.customdata !== undefined);
    graph.on("plotly_hover", (event) => graph.classList.toggle("sl-clickable", Boolean(settable(event))));
    graph.on("plotly_unhover", () => graph.classList.remove("sl-clickable"));
    graph.on("plotly_click", (event) => {
      const point = settable(event);
      if (!point) return;
      // A point that adds an item presses that item's button, which knows of clicks that are not yet answered.
      const { adds, sets } = point.data.meta;
      if (adds) return strip.querySelectorAll(`.control-${sets[0]} .sl-chip`)[point.customdata]?.click();
      const valueOf = (i) => (typeof point.customdata === "object" ? point.customdata[i] : point.customdata);
      request(Object.fromEntries(sets.map((name, i) => [name, valueOf(i)])));
    });
    model.send("on screen");
  }

  plotsInView.add(root);
  const watcher = new IntersectionObserver((changes) => {
    if (changes.at(-1).isIntersecting) plotsInView.add(root);
    else plotsInView.delete(root);
  });
  watcher.observe(root);

  // Figures that arrive while one is being drawn are skipped, all but the last.
  let drawing = false;
  let stale = false;
  async function redraw() {
    stale = true;
    root.dataset.busy = true;
    if (drawing) return;
    drawing = true;
    try {
      Plotly ??= await sharedPlotly(model);
      while (stale) {
        await (plotsInView.has(root) ? nextTurn() : pause(OUT_OF_VIEW_PAUSE));
        stale = false;
        await draw();
      }
    } finally {
      drawing = false;
    }
    const parts = (model.get("_problem") || (graph.layout?.meta?.caption ?? "")).split(FORMULA);
    caption.replaceChildren(...parts.filter(Boolean).map((part) => (FORMULA.test(part) ? make("span", { className: "sl-whole" }, part) : part)));
    root.classList.toggle("sl-problem", Boolean(model.get("_problem")));
    root.dataset.busy = model.get("_busy");
    leaveStill();
  }
  function redrawUnchanged() {
    drawnText = null;
    redraw();
  }
  for (const trait of ["_figure", "_busy", "_problem"]) model.on(`change:${trait}`, redraw);
  redraw();

  const resizer = new ResizeObserver(() => {
    const drawn = graph._fullLayout;
    const changed = drawn && Math.abs(drawn.width - graph.clientWidth) + Math.abs(drawn.height - graph.clientHeight) > 2;
    // Axes of equal scale only ever widen their ranges in a resize, so draw again from the figure's own.
    if (changed && graph.clientWidth) Plotly.Plots.resize(graph).then(redrawUnchanged);
  });
  return () => {
    resizer.disconnect();
    watcher.disconnect();
    plotsInView.delete(root);
    clearTimeout(stillTimer);
    Plotly?.purge(graph);
  };
}

export default { render };

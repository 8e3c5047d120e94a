// A live plot. Title, legend and sentence are HTML, so that they wrap on a phone and reach a screen reader.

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

// All plots in a window share one request. If its kernel has gone, a plot that waits too long asks its own.
async function sharedPlotly(model) {
  const served = await window.subsetlabPlotlyFromServer;
  if (served) return served;
  const shared = (window.subsetlabPlotly ??= plotlyFromKernel(model));
  const patience = new Promise((resolve) => setTimeout(resolve, 15000));
  return (await Promise.race([shared, patience])) ?? Promise.any([shared, (window.subsetlabPlotly = plotlyFromKernel(model))]);
}

const FORMULA = /(\S{1,10} [=×] \S{1,12})/; // kept on one line
const DASHES = { dash: "6 4", dot: "2 3", dashdot: "7 3 2 3" };
const SYMBOLS = {
  circle: "M9 7a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
  square: "M9 3h8v8h-8z",
  diamond: "M13 1.5l5.5 5.5l-5.5 5.5l-5.5-5.5z",
  "triangle-up": "M13 2l5 9h-10z",
  "triangle-down": "M13 12l5-9h-10z",
  cross: "M11.5 2h3v3.5h3.5v3h-3.5v3.5h-3v-3.5h-3.5v-3h3.5z",
  x: "M10 2l3 3l3-3l2 2l-3 3l3 3l-2 2l-3-3l-3 3l-2-2l3-3l-3-3z",
  star: "M13 1l1.6 4.3h4.4l-3.5 2.8l1.3 4.4l-3.8-2.6l-3.8 2.6l1.3-4.4l-3.5-2.8h4.4z",
};

function swatch(trace) {
  const node = (tag, attributes) => {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
    return made;
  };
  const svg = node("svg", { viewBox: "0 0 26 14", "aria-hidden": true });
  const path = (d, attributes) => svg.append(node("path", { d, ...attributes }));
  const color = [trace.marker?.color, trace.line?.color].find((c) => typeof c === "string") ?? "#8a8f96";
  if (trace.type === "bar" || trace.fillcolor) {
    path("M2 1h22v12h-22z", { fill: trace.fillcolor ?? color });
    const hatch = { "/": "M4 13l8-12m0 12l8-12", "\\": "M4 1l8 12m0-12l8 12", ".": "M7 7h2m3 0h2m3 0h2" }[trace.marker?.pattern?.shape];
    if (hatch) path(hatch, { stroke: "white", "stroke-width": 1.5 });
    return svg;
  }
  const mode = trace.mode ?? "lines+markers";
  if (mode.includes("lines")) {
    path("M0 7h26", { stroke: trace.line?.color ?? color, "stroke-width": 2.5, "stroke-dasharray": DASHES[trace.line?.dash] ?? "none" });
  }
  if (mode.includes("markers")) {
    const [symbol, open] = String(trace.marker?.symbol ?? "circle").split("-open");
    const outline = open === undefined ? (trace.marker?.line?.color ?? "none") : color;
    path(SYMBOLS[symbol] ?? SYMBOLS.circle, { fill: open === undefined ? color : "none", stroke: outline, "stroke-width": 1.3 });
  }
  return svg;
}

function render({ model, el }) {
  const heading = make("h3");
  const strip = make("div", { className: "sl-grid" });
  const legend = make("div", { className: "sl-legend", role: "group", "aria-label": "Show or hide a curve" });
  const graph = make("div", { className: "sl-graph", role: "img" });
  const caption = make("figcaption", { className: "sl-caption" });
  const title = { text: "", markup: "" };
  const switchedOff = new Set();
  let Plotly = null;

  const save = (label, what, act) =>
    make("button", { type: "button", title: `Save ${what}`, "aria-label": `${label}: save ${what}`, onclick: () => graph.data && act() }, label);
  const tools = make(
    "div",
    { className: "sl-tools" },
    make("span", { className: "sl-working" }, "working…"),
    save("PNG", "the plot as an image", () => saveImage(Plotly, graph, title)),
    save("CSV", "the plot's numbers", () => saveNumbers(graph, title)),
  );
  const root = make("figure", { className: "sl-plot", "data-busy": true }, make("header", {}, heading, tools), strip, legend, graph, caption);
  const request = mountControls(model, () => strip, root);
  el.append(root);

  const groupOf = (trace) => trace.legendgroup ?? trace.name;
  let legendKey = "";
  function drawLegend(traces) {
    const key = JSON.stringify(traces.map((t) => [t.name, t.line, t.marker?.symbol, typeof t.marker?.color === "string" && t.marker.color]));
    if (key === legendKey) return;
    legendKey = key;
    const entry = (trace) => {
      const group = groupOf(trace);
      const onclick = () => {
        button.setAttribute("aria-pressed", switchedOff.delete(group) || !switchedOff.add(group));
        redrawUnchanged();
      };
      const button = make("button", { type: "button", "aria-pressed": !switchedOff.has(group), onclick }, swatch(trace), plainText(trace.name));
      return button;
    };
    legend.replaceChildren(...traces.map(entry));
  }

  let drawnText = null;
  async function draw() {
    const text = model.get("_figure");
    if (!text || text === drawnText) return;
    drawnText = text;
    const { data, layout } = JSON.parse(text);
    title.markup = layout.title?.text ?? "";
    heading.textContent = title.text = layout.meta?.title ?? plainText(title.markup);
    graph.setAttribute("aria-label", `${title.text}. ${layout.meta?.caption ?? ""}`);
    const listed = (trace) => trace.name && (trace.showlegend ?? trace.type !== "heatmap");
    drawLegend(layout.showlegend === false ? [] : data.filter(listed));
    for (const trace of data) if (switchedOff.has(groupOf(trace))) trace.visible = "legendonly";
    graph.style.height = layout.height ? `${layout.height}px` : "";
    const first = !graph.data;
    const frame = {
      uirevision: "keep the zoom",
      ...layout,
      title: undefined,
      height: undefined,
      showlegend: false,
      margin: { t: 22, ...layout.margin },
      font: { size: Math.round(0.94 * parseFloat(getComputedStyle(root).fontSize)) || 15, ...layout.font },
      ...(matchMedia("(pointer: coarse)").matches && { dragmode: false }), // a finger scrolls the page
    };
    await Plotly.react(graph, data, frame, { displayModeBar: false });
    if (first) listen();
  }

  function listen() {
    const settable = (event) => event.points.find((point) => point.data.meta?.sets && point.customdata !== undefined);
    graph.on("plotly_hover", (event) => graph.classList.toggle("sl-clickable", Boolean(settable(event))));
    graph.on("plotly_unhover", () => graph.classList.remove("sl-clickable"));
    graph.on("plotly_click", (event) => {
      const point = settable(event);
      if (point) request(Object.fromEntries(point.data.meta.sets.map((name, i) => [name, (typeof point.customdata === "object" ? point.customdata[i] : point.customdata)])));
    });
    model.send("on screen");
  }

  // Figures that arrive while one is being drawn are skipped, all but the last.
  let drawing = false;
  let stale = false;
  async function redraw() {
    root.dataset.busy = stale = true;
    if (drawing) return;
    drawing = true;
    try {
      Plotly ??= await sharedPlotly(model);
      while (stale) {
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
  resizer.observe(graph);
  return () => {
    resizer.disconnect();
    Plotly?.purge(graph);
  };
}

export default { render };

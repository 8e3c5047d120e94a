// The legend of a plot: a button for each curve, which shows or hides it.

const DASHES = { dash: "6 4", dot: "2 3", dashdot: "7 3 2 3", longdash: "11 4" };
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

const plainColor = (color) => (typeof color === "string" ? color : undefined);
const isListed = (trace) => Boolean(trace.name) && (trace.showlegend ?? trace.type !== "heatmap");

function swatch(trace) {
  const node = (tag, attributes) => {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
    return made;
  };
  const svg = node("svg", { viewBox: "0 0 26 14", "aria-hidden": true });
  const path = (d, attributes) => svg.append(node("path", { d, ...attributes }));
  const color = plainColor(trace.marker?.color) ?? plainColor(trace.line?.color) ?? "#8a8f96";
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

// Returns the function that draws the legend of a figure in `holder`, and marks the traces that are switched off.
// A trace that comes with `visible: "legendonly"` is off until the reader asks for it.
function legendKeeper(holder, onSwitch) {
  const wanted = new Map();
  const groupOf = (trace) => trace.legendgroup ?? trace.name;
  const isOn = (trace) => wanted.get(groupOf(trace)) ?? trace.visible !== "legendonly";
  const look = (trace) => [trace.name, trace.line, trace.marker?.symbol, plainColor(trace.marker?.color), trace.visible];
  let drawn = "";

  function entry(trace) {
    const button = make("button", { type: "button", "aria-pressed": isOn(trace) }, swatch(trace), plainText(trace.name));
    button.onclick = () => {
      wanted.set(groupOf(trace), button.getAttribute("aria-pressed") === "false");
      button.setAttribute("aria-pressed", isOn(trace));
      onSwitch();
    };
    return button;
  }

  return ({ data, layout }) => {
    const listed = layout.showlegend === false ? [] : data.filter(isListed);
    const key = JSON.stringify(listed.map(look));
    if (key !== drawn) holder.replaceChildren(...listed.map(entry));
    drawn = key;
    for (const trace of data) {
      if (wanted.has(groupOf(trace))) trace.visible = isOn(trace) || "legendonly";
    }
  };
}

// Saving a plot: as an image with its title and legend, and its numbers as CSV.

// Plotly's labels are markup. A parsed document is inert, so nothing in it runs or loads.
function plainText(markup) {
  const spaced = String(markup ?? "").replaceAll("<br>", " ");
  return new DOMParser().parseFromString(spaced, "text/html").body.textContent;
}

function download(href, name) {
  make("a", { href, download: name }).click();
}

function fileName(title, extension) {
  const words = title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["plot"];
  return `${words.join("-")}.${extension}`;
}

// A picture leaves the page's fonts behind, and text in a wider one would be cut off. These have the same widths.
const PICTURE_FONT = { family: "Arial, Helvetica, 'Liberation Sans', sans-serif", size: 15 };
const LEGEND_BELOW = { orientation: "h", x: 0, xanchor: "left", yref: "container", y: 0.01, yanchor: "bottom" };

// The plot with its title and legend, as a data address. Curves that are switched off are left out.
// `figure` is the JSON from which it was drawn.
function imageOf(Plotly, graph, figure, options) {
  const own = JSON.parse(figure).layout;
  const isOn = (trace) => trace.visible !== "legendonly";
  const data = graph.data.filter(isOn).map((trace) => ({ ...trace, showlegend: isListed(trace) }));
  // The reader's zoom is kept. But axes of equal scale have been widened to the shape of the window.
  const isToScale = Object.values(own).some((part) => part?.scaleanchor);
  const layout = {
    ...(isToScale ? own : graph.layout),
    title: { text: own.title?.text ?? "" },
    showlegend: own.showlegend !== false && data.some(isListed),
    legend: LEGEND_BELOW,
    margin: { t: 60 },
    font: { ...own.font, ...PICTURE_FONT },
  };
  delete layout.meta;
  delete layout.height;
  return Plotly.toImage({ data, layout }, options);
}

async function saveImage(Plotly, graph, figure, title, format) {
  const height = Math.max(620, parseFloat(graph.style.height) || 0);
  const image = await imageOf(Plotly, graph, figure, { format, width: 1100, height, scale: format === "png" ? 2 : 1 });
  download(image, fileName(title, format));
}

// The picture that a saved notebook keeps, in base 64.
async function stillOf(Plotly, graph, figure) {
  const image = await imageOf(Plotly, graph, figure, { format: "png", width: 900, height: 480 });
  return image.split(",")[1];
}

// A spreadsheet runs text that starts with = + - or @, unless an apostrophe comes first.
function csvCell(value) {
  if (typeof value === "number") return Number.isFinite(value) ? value : "";
  const text = plainText(value);
  if (!text) return "";
  const inert = /^\s*[=+\-@]/.test(text) ? `'${text}` : text;
  return `"${inert.replaceAll('"', '""')}"`;
}

// One row a point. Traces that only decorate, such as the edges of a graph, are left out.
function csvOf(graph) {
  const axisName = (axis) => plainText(graph.layout[`${axis}axis`]?.title?.text) || axis;
  const rows = [];
  for (const trace of graph._fullData) {
    if (trace.meta?.decoration || !trace.x) continue;
    const name = graph.data[trace.index].name ?? "";
    if (trace.z) {
      trace.z.forEach((row, i) => row.forEach((z, j) => rows.push([name, trace.x[j], trace.y[i], z, null, null, trace.text?.[i]?.[j]])));
      continue;
    }
    const barAxis = trace.error_x?.array ? "x" : "y";
    const bars = trace[`error_${barAxis}`];
    const centre = trace[barAxis];
    const at = (list, i) => (typeof list === "object" ? list?.[i] : null);
    Array.from(trace.x).forEach((x, i) => {
      const reach = bars?.array ? [centre[i] - (bars.arrayminus ?? bars.array)[i], centre[i] + bars.array[i]] : [null, null];
      const colour = at(trace.marker?.color, i);
      rows.push([name, x, trace.y[i], typeof colour === "number" ? colour : null, ...reach, at(trace.hovertext, i) ?? at(trace.text, i)]);
    });
  }
  const header = ["series", axisName("x"), axisName("y"), "value", "interval from", "interval to", "label"];
  const used = header.map((_, j) => j < 3 || rows.some((row) => row[j] != null));
  return [header, ...rows].map((row) => row.filter((_, j) => used[j]).map(csvCell).join(",")).join("\r\n");
}

function saveNumbers(graph, title) {
  const url = URL.createObjectURL(new Blob(["\ufeff", csvOf(graph), "\r\n"], { type: "text/csv" }));
  download(url, fileName(title, "csv"));
  setTimeout(() => URL.revokeObjectURL(url), 10000);
}

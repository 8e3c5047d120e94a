// The outputs of a page's cells: widgets, by anywidget's front-end specification, figures and HTML.

// Calls `make` once for each key, and gives the same result ever after.
function once(make) {
  const made = new Map();
  return (key) => made.get(key) ?? made.set(key, make(key)).get(key);
}

const isAddress = (text) => /^https?:\/\/\S+$/.test(text);
const moduleOf = once((esm) => import(isAddress(esm) ? esm : scriptAddress(esm)));

const addStyle = once((css) => {
  const text = isAddress(css) ? `@import ${JSON.stringify(css)};` : css;
  return document.head.appendChild(Object.assign(document.createElement("style"), { textContent: text }));
});

const widgetOf = once(async (model) => {
  const module = await moduleOf(model.get("_esm"));
  const widget = typeof module.default === "function" ? await module.default() : (module.default ?? module);
  await widget.initialize?.({ model, signal: new AbortController().signal });
  return widget;
});

// The `layout` of a widget is a model whose traits are properties of CSS.
function followLayout(layout, el) {
  const apply = () => {
    for (const [trait, value] of layout.entries()) el.style.setProperty(trait.replaceAll("_", "-"), value ?? "");
  };
  layout.on("change", apply);
  apply();
}

async function showWidget(model, models, el) {
  if (!model.get("_esm")) {
    el.className = "sl-absent";
    el.textContent = "This widget needs a Jupyter server.";
    return;
  }
  el.className = "sl-widget";
  if (model.get("_css")) addStyle(model.get("_css"));
  const layout = models.get(model.get("layout")?.replace("IPY_MODEL_", ""));
  if (layout) followLayout(layout, el);
  const widget = await widgetOf(model);
  await widget.render?.({ model, el, signal: new AbortController().signal });
}

async function showOutput(holder, output, models) {
  const el = document.createElement("div");
  holder.output = output;
  holder.replaceChildren(el);
  if (output.widget) return showWidget(models.get(output.widget), models, el);
  if (output.html) return el.append(document.createRange().createContextualFragment(output.html));
  const Plotly = await window.subsetlabPlotlyFromServer;
  await Plotly.newPlot(el, { ...JSON.parse(output.figure), config: { responsive: true } });
}

// The elements that hold the outputs, in a list for each cell.
class Outputs {
  #holders = [];

  constructor(models) {
    this.models = models;
  }

  async showStored() {
    const shown = [...document.querySelectorAll(".output > script")].map((script) => {
      const { cell, data } = JSON.parse(script.textContent);
      (this.#holders[cell] ??= []).push(script.parentElement);
      return showOutput(script.parentElement, data, this.models).catch(reportError);
    });
    await Promise.all(shown);
  }

  // At a link's setting a cell may show something else. What is the same is left alone.
  async showLive(cells) {
    for (const [cell, outputs] of cells.entries()) {
      const holders = this.#holders[cell] ?? [];
      while (holders.length && holders.length < outputs.length) {
        const another = holders.at(-1).cloneNode();
        holders.at(-1).after(another);
        holders.push(another);
      }
      for (const [i, holder] of holders.entries()) {
        if (!outputs[i]) holder.remove();
        else if (!isSame(holder.output, outputs[i])) {
          await showOutput(holder, outputs[i], this.models).catch(reportError);
          typeset(holder);
        }
      }
    }
  }
}

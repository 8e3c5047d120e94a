// The panel: controls, presets and reset. On a page it also keeps the address and the links up to date.

// Browsers limit how often the address may change, so a drag writes it only this often, in milliseconds.
const ADDRESS_PAUSE = 150;

const folderOf = (place) => place.href.split(/[?#]/)[0].replace(/[^/]*$/, "");

function linksToPages() {
  const isPage = (anchor) => /\.(ipynb|html)$/.test(anchor.pathname) && folderOf(anchor) === folderOf(location);
  return [...document.querySelectorAll("a[href]:not([href^='#'])")].filter(isPage);
}

// Returns the function that brings the address and the links to other pages up to date.
function addressKeeper(state) {
  let timer = null;
  let stale = false;

  function writeAddress() {
    stale = timer !== null;
    if (stale) return;
    history.replaceState(history.state, "", pageLink(state().page.only) + location.hash);
    timer = setTimeout(() => {
      timer = null;
      if (stale) writeAddress();
    }, ADDRESS_PAUSE);
  }

  return () => {
    const { query, onward, only } = state().page;
    document.documentElement.dataset.query = query;
    document.documentElement.classList.toggle("sl-only", Boolean(only));
    for (const anchor of linksToPages()) anchor.search = anchor.pathname === location.pathname ? query : onward;
    writeAddress();
  };
}

// A "Try it" that is written as a quotation describes the opening setting, so it offers the way back there.
function addRestart(quotation, restart) {
  const button = chip("Reset first", restart);
  button.classList.add("sl-restart");
  button.title = "These steps begin from the page's own setting";
  quotation.append(" ", button);
  return button;
}

function render({ model, el }) {
  const state = () => model.get("_state");
  const page = state().page;
  const notice = make("p", { className: "sl-notice", role: "status" });
  const size = make("strong");
  const summary = make("div", { className: "sl-summary" }, make("var", {}, "N"), " = ", size);
  const grid = make("div", { className: "sl-grid" });
  const root = make("section", { className: "sl-panel", "aria-label": "Controls" });
  const actions = make("div", { className: "sl-buttons sl-actions" });
  const shows = (control) => !(page && narrow.matches && state().on_plots.includes(control.name));
  const request = mountControls(model, (kind) => (kind === "seed" ? actions : grid), root, shows);

  actions.append(chip("Reset", () => request(state().defaults)));
  if (page) actions.append(chip("Copy link", (event) => copyLink(event.target, pageLink())));

  const presets = state().presets.map(([label, values]) => ({ values, button: chip(label, () => request(values)) }));
  const presetGroup = make("div", { className: "sl-buttons sl-presets", role: "group", "aria-label": "Presets" });
  presetGroup.append(...presets.map(({ button }) => button));
  root.append(notice, summary, grid, make("div", { className: "sl-more" }, presetGroup, actions));
  el.append(root);

  const quotations = page ? [...document.querySelectorAll(".prose blockquote p")] : [];
  const restarts = quotations.map((quotation) => addRestart(quotation, () => request(state().start)));
  const keepAddress = addressKeeper(state);

  function update() {
    notice.textContent = state().notice;
    size.textContent = state().summary;
    summary.hidden = !state().summary;
    const now = Object.fromEntries(state().controls.map((control) => [control.name, String(control.value)]));
    for (const { button, values } of presets) {
      const shared = Object.keys(values).filter((name) => name in now);
      button.setAttribute("aria-pressed", shared.every((name) => now[name] === String(values[name])));
    }
    for (const button of restarts) button.disabled = !state().start;
    if (page) keepAddress();
  }
  model.on("change:_state", update);
  update();

  // Every cell has run by now, so a plot that is not known will never come.
  if (page?.only && !page.plots.includes(page.only)) request({ only: "" });
}

export default { render };

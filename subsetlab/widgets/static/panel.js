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

  const reset = chip("Reset", () => request(state().defaults));
  const copy = chip("Copy link", () => copyLink(copy, pageLink()));
  reset.classList.add("sl-reset");
  copy.classList.add("sl-copy");
  actions.append(reset, ...(page ? [copy] : []));

  const presetGroup = make("div", { className: "sl-buttons sl-presets", role: "group", "aria-label": "Presets" });
  root.append(notice, summary, grid, make("div", { className: "sl-more" }, presetGroup, actions));
  el.append(root);

  const quotations = page ? [...document.querySelectorAll(".prose blockquote p")] : [];
  const restarts = quotations.map((quotation) => addRestart(quotation, () => request(state().start)));
  const keepAddress = addressKeeper(state);

  // A site draws the panel before its Python has read the address, which can add presets.
  let presets = [];
  let offered = "";
  function offerPresets() {
    if (offered === JSON.stringify(state().presets)) return;
    offered = JSON.stringify(state().presets);
    presets = state().presets.map(([label, values]) => ({ values, button: chip(label, () => request(values)) }));
    presetGroup.replaceChildren(...presets.map(({ button }) => button));
  }

  // Every cell has run by now, so a plot that is not known will never come.
  let hasLeftSlide = false;
  function leaveUnknownSlide() {
    const { only, plots } = state().page;
    if (hasLeftSlide || !only || plots.includes(only)) return;
    hasLeftSlide = true;
    request({ only: "" });
  }

  function update() {
    offerPresets();
    notice.textContent = state().notice;
    size.textContent = state().summary;
    summary.hidden = !state().summary;
    const now = Object.fromEntries(state().controls.map((control) => [control.name, String(control.value)]));
    for (const { button, values } of presets) {
      const shared = Object.keys(values).filter((name) => name in now);
      button.setAttribute("aria-pressed", shared.every((name) => now[name] === String(values[name])));
    }
    for (const button of restarts) button.disabled = !state().start;
    if (!page) return;
    keepAddress();
    leaveUnknownSlide();
  }
  model.on("change:_state", update);
  update();
}

export default { render };

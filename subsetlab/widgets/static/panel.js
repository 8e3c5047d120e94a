// The panel: controls, presets and reset. Under Voila it also keeps the address and the links up to date.

async function copyText(text) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // A page served over plain HTTP has no clipboard interface.
    const field = document.body.appendChild(make("textarea", { value: text }));
    field.select();
    const copied = document.execCommand("copy");
    field.remove();
    if (!copied) window.prompt("Copy this link", text);
  }
}

function render({ model, el }) {
  const state = () => model.get("_state");
  const link = () => `${location.origin}${location.pathname}?${state().query}`;
  const notice = make("p", { className: "sl-notice", role: "status" });
  const size = make("strong");
  const summary = make("div", { className: "sl-summary" }, make("var", {}, "N"), " = ", size);
  const grid = make("div", { className: "sl-grid" });
  const root = make("section", { className: "sl-panel", "aria-label": "Controls" });
  const actions = make("div", { className: "sl-buttons sl-actions" });
  const request = mountControls(model, (kind) => (kind === "seed" ? actions : grid), root);

  // On a phone the panel lies over the page, and can show more or less of itself.
  const fold = (closed, opened, className) => {
    const button = chip(closed, () => (button.textContent = root.classList.toggle(className) ? opened : closed));
    button.classList.add("sl-fold");
    return button;
  };
  const folds = [fold("More", "Less", "sl-open"), fold("Hide", "Show controls", "sl-shut")];
  const presets = state().presets.map(([label, values]) => [chip(label, () => request(values)), values]);
  actions.append(chip("Reset", () => request(state().defaults)));
  if (state().query !== null) {
    const copy = chip("Copy link", async () => {
      await copyText(link());
      copy.textContent = "Copied";
      setTimeout(() => (copy.textContent = "Copy link"), 1500);
    });
    actions.append(copy);
  }
  const more = make("div", { className: "sl-more" });
  if (presets.length) {
    more.append(make("div", { className: "sl-buttons sl-presets", role: "group", "aria-label": "Presets" }, ...presets.map(([button]) => button)));
  }
  more.append(actions);
  root.append(notice, make("div", { className: "sl-bar" }, summary, ...folds), grid, more);
  el.append(root);

  // Each "Try it" describes the opening setting, so it offers the way back there.
  const tips = state().query === null ? [] : document.querySelectorAll(".prose blockquote p");
  const restarts = [...tips].map((tip) => {
    const button = chip("Reset first", () => request(state().start));
    button.classList.add("sl-restart");
    button.title = "These steps begin from the page's own setting";
    tip.append(" ", button);
    return button;
  });

  // Browsers limit how often the address may change, so a drag writes it only now and then.
  let timer = null;
  let stale = false;
  function writeAddress() {
    stale = timer !== null;
    if (stale) return;
    history.replaceState(history.state, "", link() + location.hash);
    timer = setTimeout(() => {
      timer = null;
      if (stale) writeAddress();
    }, 150);
  }

  function update() {
    notice.textContent = state().notice;
    size.textContent = state().summary;
    summary.hidden = !state().summary;
    const now = Object.fromEntries(state().controls.map((control) => [control.name, String(control.value)]));
    for (const [button, values] of presets) {
      const shared = Object.keys(values).filter((name) => name in now);
      button.setAttribute("aria-pressed", shared.every((name) => now[name] === String(values[name])));
    }
    for (const button of restarts) button.disabled = !state().start;
    if (state().query === null) return;
    for (const anchor of document.querySelectorAll("a[href*='.ipynb']")) {
      if (anchor.origin !== location.origin) continue;
      anchor.search = anchor.pathname === location.pathname ? state().query : state().carried;
    }
    writeAddress();
  }
  model.on("change:_state", update);
  update();
}

export default { render };

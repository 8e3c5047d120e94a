// A box for the reader's own item names, and the button that saves the sheet.

function render({ model, el }) {
  const root = make("section", { className: "sl-sheet", "aria-label": "The sheet to fill in" });
  const { request } = requester(model, root);
  const names = make("textarea", { rows: 4, spellcheck: false, maxLength: 20000 });
  names.onchange = () => request({ names: names.value });
  const save = chip("Download the sheet", () => request({ save: Math.random() }));
  const summary = make("span");
  const problem = make("p", { className: "sl-notice", role: "alert" });
  const label = make("label", {}, "Your own items, one a line (optional)", names);
  root.append(label, make("div", { className: "sl-save" }, save, summary), problem);
  el.append(root);

  function update() {
    const state = model.get("_state");
    names.placeholder = state.examples;
    summary.textContent = state.summary;
    problem.textContent = state.problem;
  }
  model.on("change:_state", update);
  update();
}

export default { initialize: saveDownloads, render };

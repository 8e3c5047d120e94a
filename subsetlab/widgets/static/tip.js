// A "Try it": its steps, and the button that sets their starting point.

function render({ model, el }) {
  const root = make("section", { className: "sl-tip", "aria-label": "Try it" });
  const { request } = requester(model, root);
  const button = chip("Start here", () => request({ start: true }));
  const first = make("span", {}, "First press");
  const head = make("header", {}, make("strong", {}, "Try it"), first, button);
  const caveat = make("p", { className: "sl-caveat" });
  root.append(head, make("p", {}, ...withItalics(model.get("_text"))), caveat);
  el.append(root);

  function update() {
    const { at_start, fixed } = model.get("_state");
    button.textContent = at_start ? "Settings ready" : "Start here";
    first.hidden = at_start;
    button.classList.toggle("sl-arrived", at_start);
    caveat.textContent = fixed.length ? `This link fixes ${fixed.join(" and ")} elsewhere, so what you see may differ.` : "";
  }
  model.on("change:_state", update);
  update();
}

export default { render };

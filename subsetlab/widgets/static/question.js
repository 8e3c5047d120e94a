// A predict-then-see question. The kernel answers only after a guess.

function render({ model, el }) {
  const add = (parent, tag, className, textContent = "") =>
    parent.appendChild(Object.assign(document.createElement(tag), { className, textContent }));
  const root = add(el, "fieldset", "sl-question");
  root.dataset.lmSuppressShortcuts = true; // or JupyterLab takes Enter for itself
  add(root, "legend", "", model.get("_prompt"));
  const row = add(root, "div", "sl-chips");
  const result = add(root, "p", "sl-answer");
  result.setAttribute("role", "status");

  const guessing = (label, guess) => {
    const button = Object.assign(add(row, "button", "sl-chip", label), { type: "button" });
    button.onclick = () => {
      model.set("_guess", guess);
      model.save_changes();
    };
    return button;
  };
  const buttons = model.get("_choices").map((choice) => guessing(choice, choice));
  const again = guessing("Hide the answer", "");
  again.classList.add("sl-quiet");

  function update() {
    const { guess, right, reason, moved } = model.get("_answer");
    for (const button of buttons) button.setAttribute("aria-pressed", !moved && button.textContent === guess);
    again.hidden = !guess;
    result.replaceChildren();
    if (!guess) return;
    const verdict = moved ? `At the new setting: ${right}.` : guess === right ? "Right." : `Not quite: ${right}.`;
    add(result, "strong", "", verdict);
    result.append(` ${reason}`);
  }
  model.on("change:_answer", update);
  update();
}

export default { render };

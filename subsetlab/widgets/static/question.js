// A predict-then-see question. The kernel answers only after a guess, and then moves the controls to show it.

function verdict({ guess, right, moved }) {
  if (moved) return `At the new setting the answer is “${right}”.`;
  return guess === right ? "Right." : `Not quite. The answer is “${right}”.`;
}

function render({ model, el }) {
  const root = make("fieldset", { className: "sl-question" });
  const { request } = requester(model, root);
  const prompt = make("legend", {}, make("strong", {}, "Predict"), ...withItalics(model.get("_prompt")));
  const choices = model.get("_choices").map((choice) => chip(choice, () => request({ guess: choice, show: null })));
  const result = make("p", { className: "sl-answer", role: "status" });
  const sides = { before: "Before", after: "After" };
  const switches = Object.entries(sides).map(([side, label]) => chip(label, () => request({ show: side })));
  const hide = chip("Hide the answer", () => request({ guess: "", show: null }));
  hide.classList.add("sl-quiet");
  const afterwards = make("div", { className: "sl-chips sl-afterwards" }, ...switches, hide);
  const reminder = make("span");
  const undo = chip("Undo that first", () => request({ undo: true }));
  const caveat = make("p", { className: "sl-caveat" }, reminder, " ", undo);
  root.append(prompt, caveat, make("div", { className: "sl-chips sl-guesses" }, ...choices), result, afterwards);
  el.append(root);

  function update() {
    const answer = model.get("_answer");
    for (const button of choices) button.setAttribute("aria-pressed", !answer.moved && button.textContent === answer.guess);
    for (const button of switches) {
      button.hidden = !answer.showing;
      button.setAttribute("aria-pressed", button.textContent === sides[answer.showing]);
    }
    afterwards.hidden = !answer.guess;
    const away = model.get("_state").away ?? [];
    caveat.hidden = Boolean(answer.guess) || !away.length;
    reminder.textContent = `Mind that ${new Intl.ListFormat("en").format(away)} moved since the page opened.`;
    result.replaceChildren();
    if (!answer.guess) return;
    result.append(make("strong", {}, verdict(answer)), " ", ...withItalics(answer.reason));
    if (answer.move) result.append(make("span", { className: "sl-move" }, `Played out: ${answer.move}.`));
  }
  model.on("change:_answer", update);
  model.on("change:_state", update);
  update();
}

export default { render };

// Stored answers in place of Python: in an export, and on a site where Python cannot run. See answers.py.

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));

class Answers {
  constructor(text) {
    this.lines = text.split("\n");
    Object.assign(this, JSON.parse(this.lines.pop()));
  }

  value(line) {
    return decode(this.lines[line]);
  }

  // The traits of every widget, but for those that carry requests.
  statesAt(position) {
    return mapValues(this.base, (traits, id) => {
      const { _request, _answered, ...lines } = { ...traits, ...position.changes[id] };
      return mapValues(lines, (line) => this.value(line));
    });
  }

  // One control after another takes its nearest stop, as in Python: the limits of one depend on those before.
  nearest(wanted, present) {
    let left = this.positions;
    for (const [i, name] of this.varied.entries()) {
      const isNumber = typeof present.at[i] === "number";
      const gap = (stop, value) => (isNumber ? Math.abs(stop - parseFloat(value)) : Number(stop !== value));
      const isValid = isNumber ? Number.isFinite(parseFloat(wanted[name])) : left.some(({ at }) => at[i] === wanted[name]);
      const gaps = left.map(({ at }) => gap(at[i], isValid ? wanted[name] : present.at[i]));
      const stop = left[gaps.indexOf(Math.min(...gaps))].at[i];
      left = left.filter(({ at }) => at[i] === stop);
    }
    return left[0];
  }
}

class Stored {
  #guesses = new Map(); // for each question, the choice and the solution when it was made

  // `arrange` may change the traits of each widget before they are shown.
  constructor(answers, models, arrange) {
    this.answers = answers;
    this.models = models;
    this.arrange = arrange;
    this.position = answers.positions[0];
  }

  post({ id, state }) {
    if (!state?._request) return;
    const { serial, values } = state._request;
    if (id in this.position.solutions) {
      if (values.guess) this.#guesses.set(id, { guess: values.guess, line: this.position.solutions[id] });
      else this.#guesses.delete(id);
    }
    this.moveTo(values);
    this.models.get(id).update({ _answered: serial });
  }

  moveTo(wanted) {
    this.position = this.answers.nearest(wanted, this.position);
    const states = this.answers.statesAt(this.position);
    for (const [id, { guess, line }] of this.#guesses) {
      const [right, reason] = this.answers.value(this.position.solutions[id]);
      states[id]._answer = { guess, right, reason, moved: line !== this.position.solutions[id] };
    }
    this.models.show(mapValues(states, (traits) => this.#withoutTheImpossible(this.arrange(traits))));
  }

  // The controls that have no stored answers become fixed values, and nothing offers to move them.
  #withoutTheImpossible(traits) {
    const { varied, positions } = this.answers;
    const changed = { ...traits };
    if (traits._figure?.includes('"sets"')) {
      const figure = JSON.parse(traits._figure);
      for (const { meta } of figure.data) if (meta?.sets?.some((name) => !varied.includes(name))) delete meta.sets;
      changed._figure = JSON.stringify(figure);
    }
    if (traits._state?.controls) {
      const fix = (control) => (varied.includes(control.name) ? control : { ...control, kind: "fixed" });
      changed._state = { ...traits._state, controls: traits._state.controls.map(fix) };
    }
    if (traits._state?.away) changed._state = {};
    if (traits._state?.presets) {
      const start = Object.fromEntries(varied.map((name, i) => [name, positions[0].at[i]]));
      Object.assign(changed._state, { presets: [], defaults: start, start: null });
    }
    return changed;
  }
}

// What stored answers can serve. Any other field or button of a widget is switched off.
const SERVED = ".sl-panel *, .sl-plot *, .sl-question *";

function switchOffTheRest() {
  const main = document.querySelector("main");
  const switchOff = () => {
    for (const field of main.querySelectorAll(".sl-widget :is(button, input, select, textarea):enabled")) {
      field.disabled = !field.matches(SERVED);
    }
  };
  new MutationObserver(switchOff).observe(main, { childList: true, subtree: true });
  switchOff();
  // A dropped file could not be read, and the browser would leave the page to show it.
  for (const type of ["dragover", "drop"]) {
    const refuse = (event) => {
      event.preventDefault();
      event.stopPropagation();
      event.dataTransfer.dropEffect = "none";
    };
    main.addEventListener(type, refuse, true);
  }
}

// Draws the controls that the kernel describes, as native inputs.

const readable = (x) => (Number.isInteger(x) && x >= 1e4 ? x.toLocaleString("en") : String(x));

function numberBox(label, change) {
  const box = make("input", { type: "text", inputMode: "decimal", className: "sl-value", "aria-label": label });
  let edited = false;
  box.oninput = () => (edited = true);
  // JupyterLab can swallow the key press that would make a change event.
  box.onkeydown = (event) => {
    if (event.key === "Enter") box.onblur();
  };
  box.onblur = () => {
    if (!edited) return;
    edited = false;
    // A comma groups thousands in "10,000", and is the decimal mark in "0,5".
    const text = box.value.trim();
    const grouped = /^[1-9]\d{0,2}(,\d{3})+$/.test(text);
    change(grouped ? text.replaceAll(",", "") : text.replace(",", "."));
  };
  box.show = (text) => {
    if (edited) return;
    box.value = text;
    const marks = text.match(/[,.]/g)?.length ?? 0; // each is half as wide as a digit
    box.style.width = `${Math.max(text.length - marks / 2, 2) + 1.2}ch`;
  };
  return box;
}

// Each kind returns its element, and a function that brings it up to date.
const KINDS = {
  slider(spec, change) {
    const label = [spec.symbol, spec.meaning].filter(Boolean).join(", ");
    const range = make("input", { type: "range", role: "slider", "aria-label": label });
    const box = numberBox(`${label}: type a value`, change);
    const paint = (value) => {
      box.show(readable(value));
      range.setAttribute("aria-valuetext", readable(value));
      range.style.setProperty("--filled", (range.value - range.min) / (range.max - range.min || 1));
    };
    range.oninput = () => {
      const value = spec.stops ? spec.stops[range.value] : range.valueAsNumber;
      paint(value);
      change(value);
    };
    const head = make("div", { className: "sl-head" }, make("var", {}, spec.symbol), make("span", {}, spec.meaning), box);
    if (spec.play) head.insertBefore(playButton(range), box);
    const update = (next) => {
      spec = next;
      const { stops, value } = spec;
      Object.assign(range, stops ? { min: 0, max: stops.length - 1 } : { min: spec.low, max: spec.high, step: spec.step });
      const gaps = stops?.map((stop) => Math.abs(Math.log(stop / value)));
      range.value = gaps ? gaps.indexOf(Math.min(...gaps)) : value;
      paint(value);
    };
    return [make("div", {}, head, range), update];
  },

  seed(spec, change) {
    const box = numberBox("seed of the random draws", change);
    const again = chip("Draw again", () => {
      spec.value = (spec.value + 1) % (spec.high + 1);
      change(spec.value);
    });
    const update = (next) => {
      spec = next;
      box.show(String(spec.value));
    };
    return [make("div", {}, again, make("label", {}, "seed", box)), update];
  },

  choice(spec, change) {
    const select = make("select", { "aria-label": spec.meaning, onchange: () => change(select.value) });
    select.append(...spec.options.map(([value, text]) => make("option", { value }, text)));
    return [make("div", {}, make("label", {}, make("span", {}, spec.meaning), select)), (next) => (select.value = next.value)];
  },

  steps(spec, change) {
    const [node, show] = chips(spec, ([value]) => change(value), (_, value) => [value]);
    return [node, (next) => show({ ...next, value: [next.value] })];
  },

  picks(spec, change) {
    const text = make("span");
    const update = (next) => (text.textContent = `${spec.meaning}: ${next.value.length}`);
    // The keyboard's way to click: the first point of the plot below.
    const add = chip("Add one", () => {
      const traces = add.closest(".sl-plot").querySelector(".sl-graph").data ?? [];
      const first = traces.find((trace) => trace.customdata?.length);
      if (first) change(first.customdata[0]);
    });
    return [make("div", {}, text, add, chip("Clear", () => change([]))), update];
  },

  // Any of the others, on a page that has no Python to answer it.
  fixed(spec) {
    const text = make("strong");
    const labels = new Map(spec.options);
    const update = ({ value }) => {
      if (spec.options) text.textContent = [value].flat().map((option) => labels.get(option)).join(", ");
      else text.textContent = Array.isArray(value) ? value.length : readable(value);
    };
    return [make("div", {}, make("var", {}, spec.symbol ?? ""), make("span", {}, spec.meaning), text), update];
  },

  toggles: (spec, change) =>
    chips(spec, change, (chosen, value) => (chosen.includes(value) ? chosen.filter((x) => x !== value) : [...chosen, value])),

  // Subsets that are built item by item. The items of the unfinished one show as pressed.
  groups(spec, change) {
    const pick = (value) => change((spec.value = value));
    const buttons = spec.options.map(([item, text]) => chip(text, () => pick([...spec.value, item])));
    const undo = chip("Undo", () => pick(spec.value.slice(0, -(spec.value.length % spec.size || spec.size))));
    const actions = make("span", { className: "sl-actions" }, undo, " ", chip("Clear", () => pick([])));
    const row = make("div", { className: "sl-chips", role: "group", "aria-label": spec.meaning }, ...buttons, actions);
    const list = make("ol", { "aria-label": "The subsets so far" });
    const update = (next) => {
      spec = next;
      const names = spec.value.map((item) => spec.options[item][1]);
      const finished = Math.floor(names.length / spec.size);
      const entry = (_, i) => make("li", {}, names.slice(i * spec.size, (i + 1) * spec.size).join(" + "));
      list.replaceChildren(...Array.from({ length: finished }, entry));
      const begun = spec.value.slice(finished * spec.size);
      buttons.forEach((button, item) => button.setAttribute("aria-pressed", begun.includes(item)));
    };
    return [make("div", {}, row, list), update];
  },

  // A chosen item is marked to leave; an item outside takes the place of the marked one, or of the first.
  items(spec, change) {
    let leaving = null;
    return chips(spec, change, (chosen, value, buttons) => {
      const inside = chosen.includes(value);
      const out = chosen.includes(leaving) ? leaving : chosen[0];
      leaving = inside && leaving !== value ? value : null;
      buttons.forEach((button, i) => button.classList.toggle("sl-leaving", i === leaving));
      return inside ? null : chosen.map((x) => (x === out ? value : x));
    });
  },
};

function chips(spec, change, press) {
  const buttons = spec.options.map(([value, text]) =>
    chip(text, () => {
      const chosen = press(spec.value, value, buttons);
      if (!chosen) return;
      spec.value = chosen;
      change(chosen);
    }),
  );
  const update = (next) => {
    spec = next;
    buttons.forEach((button, i) => button.setAttribute("aria-pressed", spec.value.includes(spec.options[i][0])));
  };
  const group = make("div", { className: "sl-chips", role: "group", "aria-label": spec.meaning }, ...buttons);
  return [make("div", {}, make("span", {}, spec.meaning), group), update];
}

const PLAY_STEP = 450; // milliseconds for which each value is shown

function playButton(range) {
  let timer = null;
  const stop = () => {
    clearInterval(timer);
    timer = null;
    button.textContent = "Play";
  };
  const move = (value) => {
    range.value = value;
    range.oninput();
  };
  const ended = () => range.valueAsNumber >= Number(range.max);
  const advance = () => {
    if (ended() || !range.isConnected) stop();
    else move(range.valueAsNumber + Number(range.step || 1));
  };
  const button = chip("Play", () => {
    if (timer) return stop();
    if (ended()) move(range.min);
    button.textContent = "Pause";
    timer = setInterval(advance, PLAY_STEP);
  });
  return button;
}

// On a narrow screen a pinned panel would lie over the text. There each plot carries the controls that it uses.
const narrow = matchMedia("(max-width: 899px)");

// Keeps the model's controls drawn, each in the element `holderOf(kind)`, if `shows(control)`.
// Returns the function that asks for new values.
function mountControls(model, holderOf, root, shows = () => true) {
  const { request, isPending } = requester(model, root);
  let drawn = new Map();

  function update() {
    const before = drawn;
    drawn = new Map();
    const last = new Map();
    for (const described of (model.get("_state").controls ?? []).filter(shows)) {
      const spec = { ...described };
      const key = JSON.stringify([spec.name, spec.kind, spec.options]);
      const [node, show] = before.get(key) ?? KINDS[spec.kind](spec, (value) => request({ [spec.name]: value }));
      const holder = holderOf(spec.kind);
      if (!before.delete(key)) {
        node.className = `sl-control sl-${spec.kind} control-${spec.name}`;
        holder.insertBefore(node, last.has(holder) ? last.get(holder).nextSibling : holder.firstChild);
      }
      last.set(holder, node);
      drawn.set(key, [node, show]);
      if (!isPending(spec.name)) show(spec); // never pull a slider from under the hand that drags it
    }
    for (const [node] of before.values()) node.remove();
  }

  model.on("change:_state", update);
  model.on("change:_answered", update);
  narrow.addEventListener("change", update);
  update();
  return request;
}

// What an address asks for, as far as the page must know before Python has read it (widgets/address.py).

const FOR_THE_PAGE = ["hide", "only", "from"];

class Link {
  // `setting` is the page's own, as it would stand in an address. `carried` names what goes on to other pages.
  constructor(query, setting, carried) {
    const asked = new URLSearchParams(query);
    this.only = (asked.getAll("only").at(-1) ?? "").trim();
    this.hidden = asked.getAll("hide").flatMap((names) => names.split(",").map((name) => name.trim()));
    asked.delete("only");
    this.query = asked.toString();
    this.values = Object.fromEntries([...asked].filter(([name]) => !FOR_THE_PAGE.includes(name)));
    const isOwn = ([name, text]) => text === setting[name] || (text !== "" && Number(text) === Number(setting[name]));
    this.isStored = Object.entries(this.values).every(isOwn);

    // The story goes on to the next page, and so does the setting of a link that hides controls.
    const hidden = this.hidden.filter((name) => carried.includes(name));
    const held = this.hidden.length ? [...Object.keys(this.values), ...hidden] : [];
    if (held.includes("k")) held.push("d");
    if ("story" in this.values) held.push("story");
    const onward = carried.filter((name) => held.includes(name)).map((name) => [name, this.values[name] ?? setting[name]]);
    if (hidden.length) onward.push(["hide", hidden.join(",")]);
    this.onward = new URLSearchParams(onward).toString();
  }

  // The traits of a widget, with the link's `hide=` and `only=` applied. The address stays as it was given.
  arrange(traits, plots) {
    if (!traits._state) return traits;
    const state = { ...traits._state };
    const only = plots.includes(this.only) ? this.only : "";
    if (state.controls) state.controls = state.controls.filter(({ name }) => !this.hidden.includes(name));
    if (state.presets) {
      const visible = (values) => Object.fromEntries(Object.entries(values).filter(([name]) => !this.hidden.includes(name)));
      state.presets = state.presets.map(([label, values]) => [label, visible(values)]);
      state.defaults = visible(state.defaults);
    }
    if (state.page) state.page = { ...state.page, query: this.query, onward: this.onward, only };
    if (only && "asleep" in state) {
      state.alone = state.name === only;
      state.asleep = !state.alone;
      state.controls = state.asleep ? [] : state.controls.map((control) => ({ ...control, spare: false }));
    }
    return { ...traits, _state: state, ...(state.asleep && { _figure: "" }) };
  }

  // The traits of a widget, with the link's values on its sliders and menus.
  preview(traits) {
    if (!traits._state?.controls) return traits;
    const controls = traits._state.controls.map((control) => {
      const text = this.values[control.name];
      const isNumber = typeof control.value === "number" && text && Number.isFinite(Number(text));
      const isOption = typeof control.value === "string" && control.options?.some(([option]) => option === text);
      if (isNumber) return { ...control, value: Number(text) };
      return isOption ? { ...control, value: text } : control;
    });
    return { ...traits, _state: { ...traits._state, controls } };
  }
}

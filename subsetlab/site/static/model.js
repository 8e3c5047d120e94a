// The `model` that anywidget's front-end specification promises a widget, and the form of its messages.

const BYTES = "$bytes"; // the key under which binary data travels, in base 64, as in session.py

function encode(message) {
  return JSON.stringify(message, (_, value) => {
    if (!(value instanceof ArrayBuffer || ArrayBuffer.isView(value))) return value;
    const bytes = new Uint8Array(value.buffer ?? value, value.byteOffset ?? 0, value.byteLength);
    return { [BYTES]: btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join("")) };
  });
}

function decode(text) {
  if (!text.includes(BYTES)) return JSON.parse(text);
  return JSON.parse(text, (_, value) => {
    if (typeof value?.[BYTES] !== "string") return value;
    return new DataView(Uint8Array.from(atob(value[BYTES]), (sign) => sign.charCodeAt(0)).buffer);
  });
}

const isSame = (a, b) => a === b || (typeof a === "object" && encode(a) === encode(b));

class Model {
  #state;
  #unsaved = {};
  #listeners = [];

  // `post` takes the messages for whatever answers this widget.
  constructor(id, state, post) {
    this.id = id;
    this.post = post;
    this.#state = { ...state };
  }

  get(trait) {
    return this.#state[trait];
  }

  set(trait, value) {
    this.#unsaved[trait] = value;
    this.update({ [trait]: value });
  }

  save_changes() {
    const state = this.#unsaved;
    this.#unsaved = {};
    if (Object.keys(state).length) this.post({ id: this.id, state });
  }

  send(content, _callbacks, buffers = []) {
    this.post({ id: this.id, content, buffers });
  }

  on(events, listener) {
    for (const event of events.split(" ")) this.#listeners.push({ event, listener });
  }

  off(event, listener) {
    const matches = (entry) => (!event || entry.event === event) && (!listener || entry.listener === listener);
    this.#listeners = this.#listeners.filter((entry) => !matches(entry));
  }

  // The rest is for the host.

  update(state) {
    const changed = Object.keys(state).filter((trait) => !isSame(this.#state[trait], state[trait]));
    Object.assign(this.#state, state);
    for (const trait of changed) this.emit(`change:${trait}`, this, state[trait]);
    if (changed.length) this.emit("change", this);
  }

  emit(event, ...details) {
    for (const entry of this.#listeners.filter((entry) => entry.event === event)) {
      try {
        entry.listener(...details);
      } catch (error) {
        reportError(error); // one widget's fault must not stop the others
      }
    }
  }

  entries() {
    return Object.entries(this.#state);
  }
}

// The models of a page, by id. Their messages go to `answerer`, which is Python or the stored answers.
class Models extends Map {
  answerer = null;

  receive({ id, state, content, buffers }) {
    if (!state) this.get(id)?.emit("msg:custom", content, buffers);
    else if (this.has(id)) this.get(id).update(state);
    else this.set(id, new Model(id, state, (message) => this.answerer.post(message)));
  }

  show(states) {
    for (const [id, state] of Object.entries(states)) this.receive({ id, state });
  }
}

// The page's end of the line to Python, which runs in worker.js.

class Python {
  #queue = []; // the first is the one that Python is handling, once it is ready
  #news = []; // from Python, and not yet shown
  #isReady = false;
  #worker = null;

  // `on` has a function for each event: progress, ready, message, waiting, settled and failed.
  constructor(on) {
    this.on = on;
  }

  // The worker is made at once, and begins to fetch Python when the promise `turn` resolves.
  start(order, turn) {
    try {
      this.#worker = new Worker(order.worker, { type: "module" });
    } catch (error) {
      const isFile = location.protocol === "file:";
      return this.#fail({ reason: isFile ? "A browser runs Python only for a page that comes from a web server" : error.message });
    }
    this.#worker.onerror = (event) => this.#fail({ reason: `Python could not start (${event.message ?? "its script did not load"})`, mayPass: true });
    this.#worker.onmessage = ({ data }) => this.#hear(data.type, data.content);
    turn.then(() => this.#worker.postMessage({ ...order, base: location.href }));
  }

  // Messages go one at a time, and in order. While one waits, a later change of the same widget joins it,
  // so that a drag never queues up.
  post(message) {
    const last = this.#queue.at(-1);
    const isSent = this.#isReady && this.#queue.length === 1;
    if (message.state && last?.state && last.id === message.id && !isSent) Object.assign(last.state, message.state);
    else this.#queue.push(message);
    if (!this.#isReady && message.state) this.on.waiting();
    if (this.#isReady && message === this.#queue[0]) this.#sendFirst();
  }

  // The requests that got no answer.
  get unanswered() {
    return this.#queue.filter((message) => message.state);
  }

  async #hear(type, content) {
    if (type === "progress") this.on.progress(content);
    if (type === "message") this.#collect(decode(content));
    if (type === "failed") this.#fail(content);
    if (type === "ready") {
      await this.on.ready(decode(content));
      this.#isReady = true;
      this.#sendFirst();
    }
    if (type === "handled") {
      this.#deliver();
      this.#queue.shift();
      this.#sendFirst();
    }
  }

  // A simulation can send figures faster than they are drawn. Of those that are waiting, only the last is shown.
  #collect(message) {
    if (!this.#news.length) setTimeout(() => this.#deliver());
    const earlier = this.#news.findLast(({ id }) => id === message.id);
    if (message.state && earlier?.state) Object.assign(earlier.state, message.state);
    else this.#news.push(message);
  }

  #deliver() {
    for (const message of this.#news.splice(0)) this.on.message(message);
  }

  #sendFirst() {
    if (this.#queue.length) this.#worker.postMessage(encode(this.#queue[0]));
    if (!this.unanswered.length) this.on.settled();
  }

  #fail(failure) {
    this.#news = [];
    this.#worker?.terminate();
    if (this.#worker) this.#worker.onmessage = null;
    this.on.failed(failure);
  }
}

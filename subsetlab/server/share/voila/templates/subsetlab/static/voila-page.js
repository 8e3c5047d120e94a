// What only a page under Voila needs: it starts Voila, and keeps the widgets in touch with their kernel.
//
// The widgets know nothing of this. They send each message once, and this script sees that it arrives, that
// what the kernel answered is not lost, and that the reader is told when neither can be done.
// docs/server.md explains the method, and lists what is used here that Voila does not publish.

(() => {
  // Times are in milliseconds. They are chosen so that a reader hears of a loss within ten seconds.
  const TICK = 250; // between looks at the connection
  const OVERDUE = 1000; // a message that is unanswered for this long is inquired after
  const QUIET = 5000; // so is a kernel that is silent for this long
  const PATIENCE = 2000; // for the answer to an inquiry
  const LONGEST_RETRY = 30000; // between two attempts to connect again
  const SLOWEST_UPLOAD = 30; // bytes a millisecond: a file gets the time that it takes at 240 kbit/s

  const GONE = "This page has lost its kernel, so the controls no longer act.";
  const SILENT = "The server does not answer. The controls will catch up when it does.";
  const INCOMPLETE = "A part of this page did not arrive.";

  const now = () => performance.now();
  const pause = (time) => new Promise((resolve) => setTimeout(resolve, time));

  // Show the banner with its button to reload, or with no text hide it.
  function tell(problem) {
    const banner = document.getElementById("stopped");
    if (banner.firstChild.textContent === problem) return;
    banner.firstChild.textContent = problem;
    banner.hidden = !problem;
  }

  // The widgets' messages, sent one at a time and in order. Each is kept until the kernel has handled it.
  class Outbox {
    messages = [];
    sentAt = 0;

    constructor(kernel) {
      this.kernel = kernel;
      this.transmit = kernel._sendMessage.bind(kernel);
      kernel._sendMessage = (message, mayQueue = true) => {
        // Without `mayQueue` the connection is emptying its own queue, of messages that have passed here.
        if (mayQueue && message.header.msg_type === "comm_msg") this.add(message);
        else this.transmit(message, mayQueue);
      };
    }

    get first() {
      return this.messages[0];
    }

    get overdue() {
      return Boolean(this.first) && now() - this.sentAt > OVERDUE;
    }

    get uploading() {
      if (!this.first) return false;
      const text = JSON.stringify(this.first.content).length;
      const binary = (this.first.buffers ?? []).reduce((sum, buffer) => sum + buffer.byteLength, 0);
      return now() - this.sentAt < (text + binary) / SLOWEST_UPLOAD;
    }

    add(message) {
      this.messages.push(message);
      if (message === this.first) this.sendFirst();
    }

    advance() {
      this.messages.shift();
      this.sendFirst();
    }

    // The id stays, so that ipywidgets gets the answer that it waits for. The date is new, because a kernel
    // refuses an exact copy of a message that it has seen.
    sendFirst() {
      if (!this.first || this.kernel.connectionStatus !== "connected") return;
      this.sentAt = now();
      this.transmit({ ...this.first, header: { ...this.first.header, date: new Date().toISOString() } });
    }
  }

  // Watches the connection to the kernel, and mends it.
  class Link {
    heardAt = now();
    gone = false;
    session = null; // of the kernel process that holds this page's widgets
    inquiry = null; // the id of the inquiry that awaits its answer
    reconnections = 0; // since the kernel was last heard
    retryAt = 0;
    updated = true; // whether the widgets or the kernel have said anything since the page last caught up

    constructor(manager) {
      this.manager = manager;
      this.kernel = manager.kernel;
      this.outbox = new Outbox(this.kernel);
      this.kernel.iopubMessage.connect((_, message) => this.hear(message));
      this.kernel.statusChanged.connect((_, status) => {
        if (/dead|restarting|terminating/.test(status)) this.giveUp();
      });
      let connectedBefore = this.kernel.connectionStatus === "connected";
      this.kernel.connectionStatusChanged.connect((_, status) => {
        if (status !== "connected") return;
        if (connectedBefore) this.catchUp();
        else this.outbox.sendFirst();
        connectedBefore = true;
      });
    }

    hear({ header, parent_header: parent, content }) {
      if (this.gone) return;
      this.heardAt = now();
      this.reconnections = 0;
      this.retryAt = 0;
      if (this.manager.restoredStatus) tell("");
      const state = content.data?.state;
      if (state && !state._model_name) this.updated = true; // a change, and not the whole state that was asked for
      if (content.execution_state !== "idle") return;
      this.session ??= header.session;
      if (header.session !== this.session) return this.giveUp(); // the server has put a new kernel in its place
      if (parent.msg_id === this.inquiry) this.inquiry = null;
      if (parent.msg_id !== this.outbox.first?.header.msg_id) return;
      if (this.outbox.first.content.data.method !== "request_state") this.updated = true;
      this.outbox.advance();
    }

    giveUp() {
      this.gone = true;
      if (!this.kernel.isDisposed) tell(GONE);
    }

    // Send again what has no answer, and then ask for the present state of every widget.
    async catchUp() {
      if (!this.manager.restoredStatus) tell(INCOMPLETE);
      this.updated = false;
      this.outbox.sendFirst();
      for (const id of this.manager.registeredModels) {
        if (!this.manager.has_model(id)) continue;
        const model = await this.manager.get_model(id);
        model.comm?.send({ method: "request_state" });
      }
    }

    async watch() {
      while (!this.gone && !this.kernel.isDisposed) {
        const suspect = this.outbox.overdue || this.kernel.connectionStatus !== "connected";
        const quiet = now() - this.heardAt > QUIET;
        if (!document.hidden && (suspect || quiet)) await this.check(quiet);
        await pause(TICK);
      }
    }

    async check(quiet) {
      const askedAt = now();
      const waiting = this.outbox.first;
      if (await this.inquire()) {
        // A kernel answers in order, so a message from before the inquiry that has no answer will get none.
        const lost = waiting && waiting === this.outbox.first && this.outbox.sentAt <= askedAt;
        const unfinished = quiet && this.updated && document.querySelector("[data-busy=true]");
        if (lost || unfinished) await this.catchUp();
        return;
      }
      const state = await this.askServer();
      if (state === "gone") this.giveUp();
      else if (this.gone || this.heardAt > askedAt) return;
      else if (state === "unreachable") tell(SILENT);
      else if (state !== "busy" || this.kernel.connectionStatus !== "connected") this.reconnect();
    }

    // Whether the kernel answers in time. No server counts this question as a use of the kernel.
    async inquire() {
      this.inquiry = this.kernel.connectionStatus === "connected" ? ask(this.kernel, "kernel_info_request", {}) : "unsent";
      const deadline = now() + PATIENCE;
      while (this.inquiry && now() < deadline) await pause(TICK);
      return !this.inquiry;
    }

    // What the server says of the kernel, on a connection other than the websocket.
    async askServer() {
      const url = `${this.kernel.serverSettings.baseUrl}api/kernels/${this.kernel.id}?no_track_activity=1`;
      try {
        const response = await fetch(url, { cache: "no-store", signal: AbortSignal.timeout(PATIENCE) });
        if (response.status === 404) return "gone";
        return response.ok ? (await response.json()).execution_state : "unreachable";
      } catch {
        return "unreachable";
      }
    }

    // Each attempt gets twice the time of the last, since on a slow line a long message looks like silence.
    reconnect() {
      if (this.reconnections > 0) tell(SILENT);
      const sending = this.outbox.uploading && this.kernel.connectionStatus === "connected";
      if (sending || now() < this.retryAt || this.kernel.isDisposed) return;
      this.reconnections += 1;
      this.retryAt = now() + Math.min(PATIENCE * 2 ** this.reconnections, LONGEST_RETRY);
      this.kernel.reconnect().catch(() => {}); // the next check finds a failure
    }
  }

  // Send a request whose reply does not matter, and return its id.
  function ask(kernel, type, content) {
    const id = `subsetlab-${Math.random()}`;
    const date = new Date().toISOString();
    const header = { msg_id: id, msg_type: type, date, session: kernel.clientId, username: "", version: "5.3" };
    kernel.sendShellMessage({ channel: "shell", header, parent_header: {}, metadata: {}, content, buffers: [] });
    return id;
  }

  // Binder stops a kernel that is not used, even with its page open. So a page that is in view uses it now
  // and then, until nobody has touched the page for as long as the `subsetlab` command would allow.
  function keepAlive(link, { keepAliveSeconds, idleSeconds }) {
    if (!keepAliveSeconds) return;
    let touchedAt = now();
    for (const type of ["pointerdown", "keydown"]) addEventListener(type, () => (touchedAt = now()), true);
    const use = () => {
      const wanted = !document.hidden && now() - touchedAt < 1000 * idleSeconds;
      const possible = !link.gone && link.kernel.connectionStatus === "connected";
      if (wanted && possible) ask(link.kernel, "is_complete_request", { code: "" });
    };
    setInterval(use, 1000 * keepAliveSeconds);
    document.addEventListener("visibilitychange", use);
  }

  // ipywidgets looks for an output's widget ten times a second, and gives up after two. Wait for it instead.
  function waitForWidgets(manager) {
    const getModel = manager.get_model.bind(manager);
    const registered = (id) =>
      new Promise((resolve) => manager.modelRegistered.connect((_, newcomer) => newcomer === id && resolve()));
    manager.get_model = async (id) => {
      if (!manager.has_model(id) && !manager.restoredStatus) {
        const restored = new Promise((resolve) => manager.restored.connect(resolve));
        await Promise.race([registered(id), restored]);
      }
      return getModel(id);
    };
  }

  function onStarted(app) {
    delete window.addEventListener;
    removeEventListener("error", onScriptError, true);
    document.body.classList.remove("loading");
    if (!app.widgetManager) return tell(GONE);
    waitForWidgets(app.widgetManager);
    const link = new Link(app.widgetManager);
    link.watch();
    keepAlive(link, JSON.parse(document.getElementById("jupyter-config-data").textContent));
  }

  function onScriptError(event) {
    if (/voila\.js$|\/static\/remoteEntry/.test(event.target.src)) tell(INCOMPLETE);
  }
  addEventListener("error", onScriptError, true);

  // While Voila starts, two of its listeners are moved. It would give its kernel back on "beforeunload", which
  // also fires for a navigation that is then cancelled. And it would start on "load", which waits for plotly.js.
  window.addEventListener = (type, listener, options) => {
    const listen = (name) => EventTarget.prototype.addEventListener.call(window, name, listener, options);
    const source = String(listener);
    if (type === "beforeunload" && source.includes("voila/api/shutdown")) listen("pagehide");
    else if (type !== "load" || !source.includes("jupyterapp")) listen(type);
    else if (document.readyState === "loading") listen("DOMContentLoaded");
    else setTimeout(listener);
  };

  // Voila sets `jupyterapp` when it has started.
  Object.defineProperty(window, "jupyterapp", {
    configurable: true,
    set(app) {
      Object.defineProperty(window, "jupyterapp", { value: app, writable: true });
      onStarted(app);
    },
  });

  // Voila calls this while a slow cell runs, to keep the connection alive.
  window.voila_heartbeat = () => {};

  // A page that the Back button restores has given its kernel back.
  addEventListener("pageshow", (event) => event.persisted && location.reload());
})();

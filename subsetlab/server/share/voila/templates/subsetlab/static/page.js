// What the frame of a page does by itself. The widgets bring their own scripts.

// Voila calls this while a slow cell runs, to keep the connection alive.
window.voila_heartbeat = () => {};

// A slide shows none of the prose, not even while it loads.
document.documentElement.classList.toggle("sl-only", Boolean(new URLSearchParams(location.search).get("only")));

// Fetch plotly.js while the kernel starts. Without the route, the first plot asks the kernel for it.
function loadPlotly(src) {
  window.subsetlabPlotlyFromServer = new Promise((resolve) => {
    const script = Object.assign(document.createElement("script"), { src });
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => resolve(null);
    document.head.append(script);
  });
}

function toggleMenu(button) {
  button.setAttribute("aria-expanded", button.getAttribute("aria-expanded") !== "true");
}

// Voila sets `jupyterapp` when it has started, just before the outputs look for their widgets.
Object.defineProperty(window, "jupyterapp", {
  configurable: true,
  set(app) {
    Object.defineProperty(window, "jupyterapp", { value: app, writable: true });
    document.body.classList.remove("loading");
    if (!app.widgetManager) return void (document.getElementById("stopped").hidden = false);
    lookOnceMore(app.widgetManager);
    watchKernel(app.widgetManager.kernel);
  },
});

// The manager of jupyterlab_widgets 3.0.17 looks for a widget every 100 ms and gives up after two seconds,
// without a last look. A widget that arrives in the last pause would show as "model not found".
function lookOnceMore(manager) {
  const look = manager.get_model.bind(manager);
  manager.get_model = (id) => look(id).catch((error) => (manager.has_model(id) ? look(id) : Promise.reject(error)));
}

// Say so when the kernel dies, is culled or cannot be reached.
function watchKernel(kernel) {
  const banner = document.getElementById("stopped");
  let dead = false;
  let leaving = false;
  let timer;
  const show = () => (banner.hidden = leaving);
  kernel.statusChanged.connect((_, status) => {
    dead ||= /dead|restarting|terminating/.test(status);
    if (dead) setTimeout(show, 200);
  });
  kernel.connectionStatusChanged.connect((_, status) => {
    clearTimeout(timer);
    if (status !== "connected") timer = setTimeout(show, 3000);
    else if (!dead) banner.hidden = true;
  });
  // Voila gives the kernel back on leaving, so a page restored by the Back button has none.
  addEventListener("beforeunload", () => (leaving = true));
  addEventListener("pageshow", (event) => event.persisted && location.reload());
}

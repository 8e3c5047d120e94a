// What the frame of a page does by itself. The widgets bring their own scripts.

// Voila calls this while a slow cell runs, to keep the connection alive.
window.voila_heartbeat = () => {};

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

// Say so when the kernel dies, is culled or cannot be reached.
function watchKernel() {
  const manager = window.jupyterapp?.widgetManager;
  if (!manager) return void setTimeout(watchKernel, 100);
  document.body.classList.remove("loading");
  const kernel = manager.kernel;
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

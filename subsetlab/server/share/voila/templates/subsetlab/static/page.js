// What the frame of a page does by itself. The widgets bring their own scripts.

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

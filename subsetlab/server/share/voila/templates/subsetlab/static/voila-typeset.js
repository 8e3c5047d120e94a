// An extension of Voila's front end, which keeps the megabyte of MathJax out of the way of the plots.
//
// Voila hands its typesetter an empty element, and then every text. The first call loads MathJax. So that call
// is made only for a formula, and a formula further down than the first output lets the plots go first.

window._JUPYTERLAB.subsetlab = (() => {
  const TICK = 250; // milliseconds between looks for a plot
  const PATIENCE = 2000; // milliseconds, after which the page is taken to have none

  const hasFormula = (element) => /[$\\]/.test(element.textContent);

  async function turnOfFormulas() {
    const cells = [...document.querySelectorAll(".prose, .output")];
    const first = cells.find((cell) => cell.matches(".output") || hasFormula(cell));
    if (first?.matches(".prose")) return;
    await window.subsetlabPlotlyFromServer;
    for (let waited = 0; waited < PATIENCE && !document.querySelector(".sl-graph .main-svg"); waited += TICK) {
      await new Promise((resolve) => setTimeout(resolve, TICK));
    }
  }

  function typesetOnlyFormulas({ rendermime }) {
    const typesetter = rendermime.latexTypesetter;
    if (!typesetter) return;
    const typeset = typesetter.typeset.bind(typesetter);
    const turn = turnOfFormulas();
    typesetter.typeset = (element) => {
      if (hasFormula(element)) return turn.then(() => typeset(element));
    };
  }

  const plugin = {
    id: "subsetlab:typeset",
    autoStart: true,
    activate(app) {
      app.widgetManagerPromise.promise.then(typesetOnlyFormulas);
    },
  };
  // The least that Voila needs of a webpack container.
  return { init() {}, get: () => () => plugin };
})();

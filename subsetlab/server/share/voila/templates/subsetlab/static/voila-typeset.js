// An extension of Voila's front end, which spares a page without formulas the megabyte of MathJax.
//
// Voila hands its typesetter an empty element, and then every text. The first call loads MathJax.

window._JUPYTERLAB.subsetlab = (() => {
  const STARTS_A_FORMULA = /[$\\]/;

  function typesetOnlyFormulas({ rendermime }) {
    const typesetter = rendermime.latexTypesetter;
    if (!typesetter) return;
    const typeset = typesetter.typeset.bind(typesetter);
    typesetter.typeset = (element) => {
      if (STARTS_A_FORMULA.test(element.textContent)) return typeset(element);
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

// A page as a plain file. It is drawn from its stored answers, and on a site Python then takes over.
//
// The state of Python is in data-python of <html>: "starting", "live", or "still" if there is none.
// The class sl-stale says that the figures are not yet those of the link, and sl-behind not yet those of a move.

const page = JSON.parse(document.getElementById("page-data").textContent);
const root = document.documentElement;
const models = new Models();
const outputs = new Outputs(models);

// The bar at the foot of the window. With no text it is hidden.
function tell(text, { progress = null, mayPass = false } = {}) {
  const bar = document.getElementById("python");
  const [words, meter, retry] = bar.children;
  bar.hidden = !text;
  words.textContent = text;
  meter.hidden = progress === null;
  meter.value = progress ?? 0;
  retry.hidden = !mayPass;
}

new ResizeObserver(([{ target }]) => {
  root.style.setProperty("--bar", `${target.offsetHeight}px`);
}).observe(document.getElementById("python"));

function useStored(answers, arrange, wanted) {
  const stored = new Stored(answers, models, arrange);
  models.answerer = stored;
  stored.moveTo(wanted);
  root.dataset.python = "still";
  root.classList.toggle("sl-all-fixed", !answers.varied.length);
  switchOffTheRest();
  return stored;
}

// The address of an export holds the varied controls, so that a reload or a slide keeps their position.
function prepareExport(answers) {
  window.subsetlabPlotlyFromServer = loadScript(page.plotly).then(() => window.Plotly);
  root.classList.toggle("sl-only", Boolean(page.only));
  for (const anchor of document.querySelectorAll(".masthead a")) anchor.removeAttribute("href");
  const keepVaried = (traits) => {
    if (!traits._state?.page) return traits;
    const pairs = [...new URLSearchParams(traits._state.page.query)].filter(([name]) => answers.varied.includes(name));
    const place = { ...traits._state.page, query: new URLSearchParams(pairs).toString() };
    return { ...traits, _state: { ...traits._state, page: place } };
  };
  useStored(answers, keepVaried, Object.fromEntries(new URLSearchParams(location.search)));
}

// Starts Python. Returns a promise that resolves when it is live, or has failed.
function prepareSite(answers) {
  const query = location.search.slice(1);
  const readAddress = () => new Link(location.search, page.setting, page.carried);
  const link = readAddress();
  const states = answers.statesAt(answers.positions[0]);
  const plots = Object.values(states).flatMap((traits) => traits._state?.page?.plots ?? []);
  let ended;

  const python = new Python({
    progress: ({ text, share }) => tell(text, { progress: share }),
    waiting: () => root.classList.add("sl-behind"),
    message: (message) => models.receive(message),
    async ready(live) {
      for (const [id, { _request, _answered, ...traits }] of Object.entries(live.states)) {
        if (traits._figure === "") delete traits._figure; // the stored one stands
        models.receive({ id, state: traits });
      }
      await outputs.showLive(live.outputs);
    },
    settled() {
      if (root.dataset.python === "live") return;
      root.dataset.python = "live";
      tell("");
      ended();
      afterPaint().then(() => root.classList.remove("sl-stale", "sl-behind"));
    },
    failed({ reason, mayPass }) {
      const present = readAddress();
      const stored = useStored(answers, (traits) => present.arrange(traits, plots), {});
      for (const message of python.unanswered) stored.post(message);
      const whose = present.isStored ? "" : " The figures show the page’s own setting, and not that of your link.";
      tell(`${reason}, so the controls are still.${whose}`, { mayPass });
      ended();
      root.classList.toggle("sl-not-as-linked", !present.isStored);
      afterPaint().then(() => root.classList.remove("sl-stale", "sl-behind"));
    },
  });

  models.answerer = python;
  models.show(mapValues(states, (traits) => link.preview(link.arrange(traits, plots))));
  if (!models.size) return; // prose and figures alone need no Python
  root.dataset.python = "starting";
  root.classList.toggle("sl-stale", !link.isStored);
  tell("Starting Python in your browser…", { progress: 0 });
  // On a slow line Python would hold up plotly.js, and with it the stored plots.
  const turn = link.isStored ? window.subsetlabPlotlyFromServer : Promise.resolve();
  return new Promise((resolve) => {
    ended = resolve;
    python.start({ ...page.python, query, isStored: link.isStored }, turn);
  });
}

// Two frames from now, what was drawn so far is on the screen. A hidden tab has no frames, and need not wait.
function afterPaint() {
  const frame = () =>
    new Promise((resolve) => {
      if (document.hidden) resolve();
      document.addEventListener("visibilitychange", resolve, { once: true });
      requestAnimationFrame(resolve);
    });
  return frame().then(frame);
}

async function main() {
  const answers = new Answers(await unpack(page.answers));
  const started = page.python ? prepareSite(answers) : prepareExport(answers);
  await outputs.showStored();
  document.body.classList.remove("loading");

  // The plots come before the formulas, and Python comes before those that are out of sight.
  if (!page.formulas) return;
  await window.subsetlabPlotlyFromServer;
  await afterPaint();
  await Promise.race([formulaInSight(), started]);
  await loadFormulas(page.formulas);
  typeset(document);
}

main();

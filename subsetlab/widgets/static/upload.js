// The drop zone, a glimpse of the table, the warnings, the menus and the downloads.

const megabytes = (bytes) => `${Math.ceil(bytes / 1e5) / 10} MB`;

// Files travel both ways as pieces of base64 text. download.py says why.
function base64(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(",")[1]);
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(blob);
  });
}

function readPieces(file, pieceBytes) {
  const pieces = [];
  for (let start = 0; start < file.size; start += pieceBytes) {
    pieces.push(base64(file.slice(start, start + pieceBytes)));
  }
  return Promise.all(pieces);
}

function render({ model, el }) {
  const state = () => model.get("_state");
  const root = make("section", { className: "sl-upload", "aria-label": "Your table" });
  const menus = make("div", { className: "sl-grid" });
  const request = mountControls(model, () => menus, root);
  const refusal = make("p", { className: "sl-notice", role: "alert" });
  const notices = make("div", { className: "sl-notices", role: "alert" });
  const source = make("strong");
  const preview = make("table");

  async function take(file) {
    if (!file) return;
    const refuse = (why) => {
      refusal.textContent = `${file.name} was not sent: ${why} What is shown below has not changed.`;
    };
    refusal.textContent = "";
    if (file.size > state().limit) {
      return refuse(`it is ${megabytes(file.size)}, above the limit of ${megabytes(state().limit)}. Save fewer rows or columns, or use the command “subsetlab fit”.`);
    }
    if (!file.size) return refuse("it is empty, so it has no rows.");
    const pieces = await readPieces(file, state().pieceBytes).catch(() => null);
    if (!pieces) return refuse("the browser could not read it.");
    const serial = Math.random();
    pieces.forEach((piece, i) => model.send({ serial, start: i * state().pieceBytes, piece }));
    request({ file: { serial, name: file.name, size: file.size } });
  }

  const input = make("input", { type: "file", "aria-label": "Choose the file of your table" });
  input.onchange = async () => {
    await take(input.files[0]);
    input.value = ""; // so that the same file can be chosen again
  };
  const fate = state().hasServer ? "It is held in the server’s memory while this page is open, and never saved." : "It never leaves your browser.";
  const hint = make("span", {}, `CSV, TSV, xlsx or ods, up to ${megabytes(state().limit)}. ${fate}`);
  const zone = make("label", { className: "sl-zone" }, input, make("strong", {}, "Drop your table here, or click to choose it"), hint);
  function onDrag(event) {
    event.preventDefault();
    event.stopPropagation();
    zone.classList.toggle("sl-over", event.type === "dragover");
    if (event.type === "drop") take(event.dataTransfer.files[0]);
  }
  for (const type of ["dragover", "dragleave", "drop"]) root.addEventListener(type, onDrag);

  function notice({ text, remedies }, heading) {
    const buttons = remedies.map(({ label, remedy }) => chip(label, () => request({ remedy })));
    const sentence = make("p", {}, make("strong", {}, heading), text);
    return make("div", { className: "sl-notice" }, sentence, make("div", { className: "sl-remedies" }, ...buttons));
  }

  const saving = (label, what) => chip(label, () => model.send(what));
  const results = [saving("Download predictions", "predictions"), saving("Download report", "report")];
  const example = saving("Download this table", "table");
  const forget = chip("Forget this file", () => request({ file: null }));
  root.append(
    zone,
    refusal,
    make("p", { className: "sl-source" }, source, make("span", { className: "sl-working", role: "status" }, "working…")),
    make("div", { className: "sl-preview", tabIndex: 0, role: "group", "aria-label": "The first rows" }, preview),
    notices,
    menus,
    make("div", { className: "sl-buttons sl-actions" }, ...results, example, forget),
  );
  el.append(root);

  function update() {
    const { name, asked, problem, warnings } = state();
    Object.assign(root.dataset, { own: Boolean(name), answered: !problem });
    source.textContent = name || "Simulated example: these are not real measurements";
    refusal.textContent = "";
    notices.replaceChildren(...warnings.map((warning) => notice(warning, "Warning. ")));
    if (problem) notices.append(notice(problem, ""));
    const line = (row, i) => make("tr", {}, ...row.map((text) => make(i ? "td" : "th", {}, text)));
    preview.replaceChildren(...state().preview.map(line));
    for (const menu of menus.children) menu.dataset.asked = menu.classList.contains(`control-${asked}`);
    for (const button of results) button.hidden = Boolean(problem);
    example.hidden = Boolean(name);
    forget.hidden = !name;
  }
  model.on("change:_state", update);
  update();
}

export default { initialize: saveDownloads, render };

// Asking the kernel for changes. A request holds all that is not yet answered, so only the last one matters.

// Returns `request(values)`, and `isPending(name)`. While an answer is due, `root` has data-pending="true".
function requester(model, root) {
  let pending = {};
  let serial = null;
  root.dataset.pending = false;
  root.dataset.lmSuppressShortcuts = true; // or JupyterLab takes Enter and the arrow keys for itself
  // At any key that reaches it, its notebook also moves the focus to the active cell.
  root.addEventListener("keydown", (event) => event.stopPropagation());

  function request(values) {
    pending = { ...pending, ...values };
    serial = Math.random();
    root.dataset.pending = true;
    model.set("_request", { serial, values: pending });
    model.save_changes();
  }

  const answered = () => model.get("_answered") === serial;
  model.on("change:_answered", () => {
    if (!answered()) return;
    pending = {};
    root.dataset.pending = false;
  });
  return { request, isPending: (name) => name in pending && !answered() };
}

// Saving the files that download.py sends. A widget exports this as its `initialize`.

// On the model and not on a view, so that a file is saved once however many views there are.
function saveDownloads({ model }) {
  let pieces = [];
  model.on("msg:custom", ({ name, size, start, piece }) => {
    if (start === 0) pieces = [];
    pieces.push(Uint8Array.from(atob(piece), (character) => character.charCodeAt(0)));
    const file = new Blob(pieces);
    if (file.size !== size) return;
    pieces = [];
    const href = URL.createObjectURL(file);
    make("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 10000);
  });
}

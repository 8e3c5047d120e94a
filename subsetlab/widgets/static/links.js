// The link to the page as it stands. The panel keeps its query in data-query of <html>, for the plots to read.

function pageLink(only) {
  const query = [document.documentElement.dataset.query, only && `only=${encodeURIComponent(only)}`];
  return `${location.href.split(/[?#]/)[0]}?${query.filter(Boolean).join("&")}`;
}

async function copyText(text) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // A page served over plain HTTP has no clipboard interface.
    const field = document.body.appendChild(make("textarea", { value: text }));
    field.select();
    const copied = document.execCommand("copy");
    field.remove();
    if (!copied) window.prompt("Copy this link", text);
  }
}

// Copy a link, and say so on the button for a moment.
async function copyLink(button, link) {
  const label = (button.dataset.label ??= button.textContent);
  await copyText(link);
  button.textContent = "Copied";
  setTimeout(() => (button.textContent = label), 1500);
}

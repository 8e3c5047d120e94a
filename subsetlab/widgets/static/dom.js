// Making elements. Text goes in through `append` and `textContent` only, so that it stays text.

function make(tag, properties = {}, ...children) {
  const node = document.createElement(tag);
  for (const [key, value] of Object.entries(properties)) {
    if (key.includes("-") || key === "role") node.setAttribute(key, value);
    else node[key] = value;
  }
  node.append(...children);
  return node;
}

const chip = (label, onclick) => make("button", { type: "button", className: "sl-chip", onclick }, label);

// Text in which *this* is in italics, as the parts of an element.
function withItalics(text) {
  return text.split(/\*([^*]+)\*/).map((part, i) => (i % 2 ? make("var", {}, part) : part));
}

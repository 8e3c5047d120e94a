// Loading what a page needs: compressed data, the large scripts, and the formulas.

const GZIP = "data:application/gzip";

async function unpack(address) {
  const packed = await fetch(address);
  return new Response(packed.body.pipeThrough(new DecompressionStream("gzip"))).text();
}

const scriptAddress = (text) => URL.createObjectURL(new Blob([text], { type: "text/javascript;charset=utf-8" }));

async function loadScript(address) {
  const src = address.startsWith(GZIP) ? scriptAddress(await unpack(address)) : address;
  await new Promise((onload, onerror) => {
    document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
  });
}

// MathJax, set up as Voila sets it up. Each font has an address of its own, which in an export holds it.
async function loadFormulas({ script, fonts }) {
  window.MathJax = {
    tex: { inlineMath: [["$", "$"], ["\\(", "\\)"]] },
    options: { enableMenu: false },
    startup: {
      typeset: false,
      ready() {
        for (const font of Object.values(MathJax._.output.chtml.fonts.tex_ts.TeXFont.defaultFonts)) {
          font.src = font.src.replace(/%%URL%%\/([^"]+)/, (_, name) => fonts[name]);
        }
        MathJax.startup.defaultReady();
      },
    },
  };
  await loadScript(script);
  await MathJax.startup.promise;
}

// Resolves once a formula is in the window.
function formulaInSight() {
  const texts = [...document.querySelectorAll(".prose > *")].filter((text) => /\$|\\/.test(text.textContent));
  return new Promise((resolve) => {
    const seen = (entries) => entries.some((entry) => entry.isIntersecting) && resolve();
    const observer = new IntersectionObserver(seen);
    for (const text of texts) observer.observe(text);
  });
}

// Only prose has formulas. In a widget a dollar sign is a user's text.
function typeset(root) {
  window.MathJax?.typeset?.([...root.querySelectorAll(".prose")]);
}

// Python, in a worker of its own, so that the page never waits for it. worker.py is its other half.

const PACKAGES = "/site/packages";
const NOTEBOOKS = "/site/notebooks";

const post = (type, content) => postMessage({ type, content });
const progress = (share, text) => post("progress", { share, text });

// A reason that reloading the page will not cure.
class Obstacle extends Error {}

function fail(error, what) {
  console.error(error);
  const cause = String(error.message ?? error).trim().split("\n").at(-1);
  post("failed", error instanceof Obstacle ? { reason: cause } : { reason: `${what} (${cause})`, mayPass: true });
}

async function download(address) {
  const response = await fetch(address).catch(() => null);
  if (!response?.ok) throw new Error(`${new URL(address).host} did not deliver ${address.split("/").at(-1)}`);
  return response;
}

// An import cannot wait for a promise. A worker may wait for a request instead.
function downloadNow(address) {
  const request = new XMLHttpRequest();
  request.open("GET", address, false);
  request.responseType = "arraybuffer";
  request.send();
  if (request.status !== 200) throw new Error(`${address} was not delivered`);
  return new Uint8Array(request.response);
}

// Many hosts give .mjs files a type that a browser refuses to import.
async function importModule(address) {
  const text = await (await download(address)).text();
  return import(URL.createObjectURL(new Blob([text], { type: "text/javascript" })));
}

// The same goes for .wasm. And where that file fails, Pyodide only logs it, and then waits for ever.
function guardWebAssembly() {
  if (!self.WebAssembly) throw new Obstacle("This browser has no WebAssembly, on which Python runs");
  const streaming = WebAssembly.instantiateStreaming;
  WebAssembly.instantiateStreaming = async (source, imports) => {
    try {
      const response = await source;
      if (!response.ok) throw new Error("its program was not delivered");
      if (response.headers.get("Content-Type") === "application/wasm") return await streaming(response, imports);
      return await WebAssembly.instantiate(await response.arrayBuffer(), imports);
    } catch (error) {
      fail(error, "Python could not start");
      throw error;
    }
  };
}

// The distribution's names of the packages that are imported under `names`.
function packagesFor(names, lock) {
  const provider = (name) => Object.values(lock.packages).find(({ imports }) => imports.includes(name))?.name;
  const lacking = names.filter((name) => !provider(name));
  const listed = new Intl.ListFormat("en-GB").format(lacking);
  if (lacking.length) throw new Obstacle(`This page needs ${listed}, which this site’s Python does not have`);
  return names.map(provider);
}

async function start(order) {
  const place = (address) => new URL(address, order.base).href;
  const bytesOf = async (address) => {
    const packed = await download(place(address));
    return new Response(packed.body.pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
  };
  const runtime = place(order.runtime);
  guardWebAssembly();
  const lock = await (await download(`${runtime}pyodide-lock.json`)).json();
  const packages = packagesFor(order.compiled, lock);

  progress(0.15, "Fetching Python. The controls will be live in a moment…");
  const startPyodide = async () => {
    const [loader, program] = await Promise.all(["pyodide.mjs", "pyodide.asm.mjs"].map((name) => importModule(runtime + name)));
    const files = { indexURL: runtime, packageBaseUrl: runtime, lockFileContents: lock };
    return loader.loadPyodide({ ...files, createPyodideModule: program.default, packages, stdout: () => {} });
  };
  const [pyodide, local, ...starts] = await Promise.all([startPyodide(), ...[order.local, ...order.starts].map(bytesOf)]);
  const absent = packages.filter((name) => !(name in pyodide.loadedPackages));
  if (absent.length) throw new Error(`${absent.join(", ")} did not arrive`);
  self.pyodide = pyodide; // for the worker's console

  progress(0.6, "Python is loading the page. The controls will be live in a moment…");
  pyodide.unpackArchive(local, "zip", { extractDir: NOTEBOOKS });
  for (const archive of starts) pyodide.unpackArchive(archive, "zip", { extractDir: PACKAGES });
  // Plotly reads its script to put it in a report. The page's own copy is fetched if that happens.
  pyodide.FS.mkdirTree(`${PACKAGES}/plotly/package_data`);
  pyodide.FS.createLazyFile(`${PACKAGES}/plotly/package_data`, "plotly.min.js", place(order.plotly), true, false);
  pyodide.runPython(`import gc, sys; gc.disable(); sys.path.insert(0, "${PACKAGES}")`);

  const description = JSON.stringify({ ...order, packageFolder: PACKAGES, notebookFolder: NOTEBOOKS });
  return pyodide.pyimport("subsetlab.site.worker").start(description, post, (address) => downloadNow(place(address)));
}

onmessage = async ({ data: order }) => {
  try {
    const receive = await start(order);
    onmessage = ({ data: message }) => {
      try {
        receive(message);
        post("handled");
      } catch (error) {
        fail(error, "Python has stopped");
      }
    };
    // An error that Python cannot catch, such as a lack of memory, may also come from a simulation.
    self.onerror = (message) => fail(message, "Python has stopped");
  } catch (error) {
    fail(error, "Python could not start");
  }
};

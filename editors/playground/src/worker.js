// Runs Python and Graphviz, away from the page. Each message is a request for session.py.

import { instance } from "@viz-js/viz";
import { loadPyodide } from "pyodide";
import createPyodideModule from "pyodide/pyodide.asm.mjs";

// Pyodide fetches its own files, so `fetch` is replaced: it downloads each file's gzipped copy,
// unpacks it, and counts the bytes for the progress bar.
let received = 0;
const plainFetch = self.fetch;
self.fetch = async (url, options) => {
  const response = await plainFetch(`${url}.packed`, options).catch(() => null);
  if (!response?.ok) {
    postMessage({ broken: `${new URL(url).pathname.split("/").pop()} could not be downloaded` });
    return new Promise(() => {});
  }
  const counter = new TransformStream({
    transform(chunk, controller) {
      received += chunk.length;
      postMessage({ progress: received / DOWNLOAD_BYTES });
      controller.enqueue(chunk);
    },
  });
  const type = String(url).endsWith(".wasm") ? "application/wasm" : "application/octet-stream";
  const unpacked = response.body.pipeThrough(counter).pipeThrough(new DecompressionStream("gzip"));
  return new Response(unpacked, { headers: { "Content-Type": type } });
};

async function start() {
  const beside = (name) => new URL(name, import.meta.url).href;
  const [pyodide, packages, graphviz] = await Promise.all([
    loadPyodide({ indexURL: beside("."), stdLibURL: beside("stdlib.zip"), lockFileContents: PYODIDE_LOCK, createPyodideModule }),
    fetch(beside("packages.zip")).then((response) => response.arrayBuffer()),
    instance(),
  ]);
  pyodide.unpackArchive(packages, "zip", { extractDir: pyodide.runPython("import site; site.getsitepackages()[0]") });
  const session = pyodide.pyimport("session");
  session.start((dot, format) => graphviz.renderString(dot, { format }));
  onmessage = ({ data }) => {
    try {
      postMessage({ answer: JSON.parse(session.answer(JSON.stringify(data))) });
    } catch (error) {
      postMessage({ crashed: String(error).trim().split("\n").pop() });
    }
  };
  postMessage({ ready: true });
}

start().catch((error) => postMessage({ broken: String(error) }));

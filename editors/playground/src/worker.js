// Runs Python and Graphviz, away from the page. The first message brings their files, and each later
// one is a request for session.py.

import { instance } from "@viz-js/viz";
import { loadPyodide } from "pyodide";
import createPyodideModule from "pyodide/pyodide.asm.mjs";

async function start({ files, folder }) {
  // Pyodide fetches its own files, so `fetch` is replaced.
  self.fetch = async (url) =>
    new Response(files[String(url).slice(folder.length)], { headers: { "Content-Type": "application/wasm" } });
  const [pyodide, graphviz] = await Promise.all([
    loadPyodide({ indexURL: folder, stdLibURL: `${folder}stdlib.zip`, lockFileContents: PYODIDE_LOCK, createPyodideModule }),
    instance(),
  ]);
  const extractDir = pyodide.runPython("import site; site.getsitepackages()[0]");
  pyodide.unpackArchive(files["packages.zip"], "zip", { extractDir });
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

onmessage = ({ data }) => start(data).catch((error) => postMessage({ broken: String(error) }));

// Builds the site into dist/, or into the folder that is its argument.

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";

import * as esbuild from "esbuild";
import { loadPyodide } from "pyodide";

import { writeDocs } from "./docs.js";

const here = path.dirname(fileURLToPath(import.meta.url));
const root = path.resolve(here, "../..");
const site = path.resolve(process.argv[2] ?? path.join(here, "dist"));
const pyodideFolder = path.join(here, "node_modules/pyodide");
const read = (...parts) => fs.readFileSync(path.join(root, ...parts), "utf8").replaceAll("\r\n", "\n");

// pip builds the wheel from a copy, as setuptools would reuse stale files in the checkout's build/.
function installWheel(scratch) {
  const [copy, packages] = [path.join(scratch, "checkout"), path.join(scratch, "packages")];
  for (const name of ["pyproject.toml", "README.md", "LICENSE", "gp2c", "runtime", "templates", "examples"]) {
    fs.cpSync(path.join(root, name), path.join(copy, name), { recursive: true });
  }
  const python = process.env.PYTHON ?? (process.platform === "win32" ? "python" : "python3");
  execFileSync(python, ["-m", "pip", "install", "--quiet", "--no-compile", "--target", packages, copy], { stdio: "inherit" });
  for (const name of ["session.py", "own_graph.py", "by_hand.py"]) fs.copyFileSync(path.join(here, name), path.join(packages, name));
  return packages;
}

// Bytecode depends on Python's version, so pack.py runs under the Pyodide that the site gets.
async function packPython(packages, scratch) {
  const pyodide = await loadPyodide();
  pyodide.mountNodeFS("/packages", packages);
  pyodide.mountNodeFS("/archives", scratch);
  pyodide.runPython(fs.readFileSync(path.join(here, "pack.py"), "utf8"));
}

// Gzips the worker's files, which python.js downloads and unpacks. It returns their total size.
function compress(scratch) {
  fs.copyFileSync(path.join(pyodideFolder, "pyodide.asm.wasm"), path.join(scratch, "pyodide.asm.wasm"));
  let bytes = 0;
  for (const name of ["worker.js", "pyodide.asm.wasm", "stdlib.zip", "packages.zip"]) {
    const packed = gzipSync(fs.readFileSync(path.join(scratch, name)), { level: 9 });
    fs.writeFileSync(path.join(site, `${name}.packed`), packed);
    bytes += packed.length;
  }
  return bytes;
}

// An example has the host that examples/README.md names, and a library program that of its first case.
function menu() {
  const rows = read("examples/README.md").matchAll(/^\| `([\w-]+)\.gp2` \| `(.+?)` \|/gm);
  const examples = [...rows].map(([, name, host]) =>
    ({ name, program: read("examples", `${name}.gp2`), host: read("examples/hosts", host) }));
  const library = fs.readdirSync(path.join(root, "gp2c/lib")).sort().flatMap((file) => {
    const [name, program] = [path.basename(file, ".gp2"), read("gp2c/lib", file)];
    if (!/^Main =/m.test(program)) return [];
    const cases = read("tests/lib/cases", `${name}.cases`);
    return { name, program, host: cases.match(/^--- host\n(.*?)^---/ms)[1] };
  });
  return { Examples: examples, Library: library };
}

// It returns the folders of the npm packages that went in.
async function bundle(entryPoints, outdir, constants) {
  const { metafile } = await esbuild.build({
    absWorkingDir: here,
    entryPoints,
    outdir,
    bundle: true,
    minify: true,
    metafile: true,
    format: "esm",
    external: ["node:*", "ws"], // Pyodide imports these only under Node.js.
    define: Object.fromEntries(Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)])),
  });
  return Object.keys(metafile.inputs).flatMap((file) => file.match(/^node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []);
}

function writeLicences(folders) {
  const notices = [...folders].sort().map((folder) => {
    const { name, version, license, homepage } = JSON.parse(fs.readFileSync(path.join(here, folder, "package.json")));
    const file = path.join(here, folder, "LICENSE");
    return `${name} ${version} (${license}) ${homepage ?? ""}\n\n${fs.existsSync(file) ? fs.readFileSync(file, "utf8") : ""}`;
  });
  const others = "@viz-js/viz holds Graphviz (EPL) and Expat (MIT), and Pyodide holds CPython (PSF).\n" +
    "The licences of the Python packages are in packages.zip.packed, a gzipped archive.\n";
  fs.writeFileSync(path.join(site, "licences.txt"), [read("LICENSE"), others, ...notices].join(`\n${"-".repeat(80)}\n`));
}

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "gp2c-playground-"));
try {
  fs.mkdirSync(site, { recursive: true });
  await packPython(installWheel(scratch), scratch);
  const { info } = JSON.parse(fs.readFileSync(path.join(pyodideFolder, "pyodide-lock.json")));
  const ofWorker = await bundle(["src/worker.js"], scratch, { PYODIDE_LOCK: { info, packages: {} } });
  const ofPage = await bundle(["src/app.js", "src/style.css"], site, { MENU: menu(), DOWNLOAD_BYTES: compress(scratch) });
  fs.copyFileSync(path.join(here, "src/index.html"), path.join(site, "index.html"));
  writeDocs(path.join(root, "docs"), path.join(site, "docs"));
  writeLicences(new Set([...ofWorker, ...ofPage]));
  console.log(`The site is in ${site}`);
} catch (error) {
  console.error(error.message); // Node.js would quote a line of Pyodide that is a megabyte long.
  process.exitCode = 1;
} finally {
  fs.rmSync(scratch, { recursive: true });
}

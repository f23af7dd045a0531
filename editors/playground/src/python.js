// The page's side of the worker. Python cannot be interrupted without headers that a static host may
// not send, so stopping ends the worker and starts another. The worker holds no user's work. The page
// keeps the worker's files in memory, so a restart needs no network.

const PATIENCE = 2500; // Milliseconds for which an outdated request may go on, since a restart takes as long.
const STALL = 20_000; // Milliseconds without a byte, after which a download counts as cut off.
const FILES = ["worker.js", "pyodide.asm.wasm", "stdlib.zip", "packages.zip"];

export class Outdated extends Error {}

// Not every host compresses what it serves, so the site has a gzipped copy of each file.
async function download(name, onBytes) {
  const stalled = new AbortController();
  let timer = setTimeout(() => stalled.abort(), STALL);
  const counter = new TransformStream({
    transform(chunk, controller) {
      clearTimeout(timer);
      timer = setTimeout(() => stalled.abort(), STALL);
      onBytes(chunk.length);
      controller.enqueue(chunk);
    },
  });
  try {
    const response = await fetch(`${name}.packed`, { signal: stalled.signal });
    const unpacked = response.body.pipeThrough(counter).pipeThrough(new DecompressionStream("gzip"));
    return [name, await new Response(unpacked).arrayBuffer()];
  } catch {
    throw new Error(`${name} is missing, or its download was cut off`);
  } finally {
    clearTimeout(timer);
  }
}

export class Python {
  // `report` gets { progress }, { ready } or { broken } during loading, and { busy } during a request.
  constructor(report) {
    this.report = report;
    this.queue = Promise.resolve();
    this.ready = new Promise((resolve) => (this.onReady = resolve));
    this.load();
  }

  // After a failure this can be called again. The requests so far go on waiting.
  async load() {
    let [received, isFailed] = [0, false];
    const onBytes = (count) => isFailed || this.report({ progress: (received += count) / DOWNLOAD_BYTES });
    onBytes(0);
    try {
      this.files = Object.fromEntries(await Promise.all(FILES.map((name) => download(name, onBytes))));
      this.script = URL.createObjectURL(new Blob([this.files["worker.js"]], { type: "text/javascript" }));
      this.start();
    } catch (error) {
      isFailed = true;
      this.report({ broken: error.message });
    }
  }

  start() {
    this.worker?.terminate();
    this.worker = new Worker(this.script, { type: "module" });
    this.report({ progress: 1 });
    this.worker.onerror = () => this.report({ broken: "its worker did not start" });
    this.worker.onmessage = ({ data }) => {
      if (data.answer) return this.current.resolve(data.answer);
      if (data.crashed) {
        this.current.resolve({ error: `gp2c has stopped unexpectedly: ${data.crashed}` });
        return this.restart();
      }
      this.report(data);
      if (data.ready) this.onReady();
    };
    this.worker.postMessage({ files: this.files, folder: new URL(".", location).href });
  }

  restart() {
    this.current?.reject(new Outdated());
    this.ready = new Promise((resolve) => (this.onReady = resolve));
    this.start();
  }

  // Requests go one at a time. One that is no longer wanted is not sent, or its answer is dropped.
  ask(request, isWanted) {
    const answer = this.queue.then(async () => {
      await this.ready;
      if (!isWanted()) throw new Outdated();
      const found = await this.send(request, isWanted);
      if (!isWanted()) throw new Outdated();
      return found;
    });
    this.queue = answer.catch(() => {});
    return answer;
  }

  async send(request, isWanted) {
    const began = Date.now();
    const watch = setInterval(() => {
      this.report({ busy: true });
      if (!isWanted() && Date.now() - began > PATIENCE) this.restart();
    }, 400);
    try {
      return await new Promise((resolve, reject) => {
        this.current = { resolve, reject };
        this.worker.postMessage(request);
      });
    } finally {
      clearInterval(watch);
      this.current = null;
      this.report({ busy: false });
    }
  }
}

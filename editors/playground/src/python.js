// The page's side of the worker. Python cannot be interrupted without headers that a static host may
// not send, so stopping ends the worker and starts another. The worker holds no user's work.

const PATIENCE = 2500; // Milliseconds for which an outdated request may go on, since a restart takes as long.

export class Outdated extends Error {}

export class Python {
  // `report` gets { progress }, { ready } or { broken } during loading, and { busy } during a request.
  constructor(report) {
    this.report = report;
    this.queue = Promise.resolve();
    this.current = null;
    this.start();
  }

  start() {
    this.worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    this.report({ progress: 0 });
    this.ready = new Promise((resolve) => {
      this.worker.onerror = () => this.report({ broken: "its worker did not start" });
      this.worker.onmessage = ({ data }) => {
        if (data.answer) return this.current.resolve(data.answer);
        if (data.crashed) {
          this.current.resolve({ error: `gp2c has stopped unexpectedly: ${data.crashed}` });
          return this.restart();
        }
        this.report(data);
        if (data.ready) resolve();
      };
    });
  }

  restart() {
    this.worker.terminate();
    this.current?.reject(new Outdated());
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

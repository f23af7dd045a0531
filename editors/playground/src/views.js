// Keeps the tabs up to date with the work. A view is computed when it is first seen, and then stays
// as it is, with its scroll position or its step of a trace, until the work changes.

import { hand } from "./by-hand.js";
import { byId } from "./elements.js";
import * as panels from "./panels.js";
import { Outdated } from "./python.js";

const TYPING_PAUSE = 150; // Milliseconds.
const LIVE_SECONDS = 1; // The time limit of the automatic run after an edit.
const VIEWS = ["host", "result", "rules", "trace", "hand", "results", "costs", "python"];

export class Views {
  tab = "result";
  version = 0; // Incremented by each change, so that pending requests can tell they are outdated.
  answers = new Map(); // For the check and for each view: the promise that it is up to date.
  waiting = new Set(); // The views that have been asked for and not yet filled.
  updates = 0;

  // `onProblems` gets the problems of both texts. It returns why the program cannot run, if it cannot.
  // `onSteps` gets the steps of rewriting by hand, to put them into the work.
  constructor(python, onProblems, onSteps) {
    Object.assign(this, { python, onProblems, onSteps });
  }

  change(work) {
    this.work = work;
    this.#forget(["check", ...VIEWS]);
    for (const each of document.querySelectorAll(".passing")) each.remove();
    document.body.dataset.state = "working";
    this.timer = setTimeout(() => this.update(), TYPING_PAUSE);
  }

  // A step by hand leaves the other views as they are.
  step(work) {
    this.work = work;
    this.select("hand", {});
  }

  // Asks Python about the present work. It throws Outdated if that changes meanwhile.
  ask(method, parameters = {}) {
    const mine = this.version;
    return this.python.ask({ work: this.work, method, arguments: parameters }, () => mine === this.version);
  }

  // With `parameters`, the tab's view is computed again with those.
  select(name, parameters) {
    this.tab = name;
    for (const each of document.querySelectorAll("[role=tab]")) {
      const isSelected = each.id === `${name}-tab`;
      each.setAttribute("aria-selected", isSelected);
      each.tabIndex = isSelected ? 0 : -1;
      byId(each.getAttribute("aria-controls")).hidden = !isSelected;
    }
    if (parameters) this.#forget([name, ...this.waiting]);
    if (parameters?.timeout === null) this.#fill(name, [panels.passing("Running. Stop ends it.")]);
    this.update(parameters);
  }

  stop() {
    const stopped = [...this.waiting].filter((name) => !["check", "host", "rules"].includes(name));
    this.#forget([...this.waiting]);
    for (const name of stopped) this.answers.set(name, this.#fill(name, [panels.passing("Stopped.")]));
    this.python.restart();
    this.update();
  }

  async update(parameters = {}) {
    const [mine, tab] = [++this.updates, this.tab];
    clearTimeout(this.timer);
    document.body.dataset.state = "working";
    try {
      const faults = await this.#once("check", async () => this.onProblems(await this.ask("check")));
      const fault = faults.program ?? (tab === "python" ? null : faults.host ?? faults.options);
      // The picture of a text that now has errors stays, but is dimmed.
      if (tab === "result" && !faults.host) await this.#show("host", "host");
      if (fault) this.#fill(tab, [panels.notice("bad", fault)]);
      else await this.#show(tab, tab === "result" ? "run" : tab, { ...(tab === "result" && { timeout: LIVE_SECONDS }), ...parameters });
      if (tab === "result" && !faults.program) await this.#show("rules", "rules");
      if (mine === this.updates && this.answers.has("check")) document.body.dataset.state = "done";
    } catch (error) {
      if (!(error instanceof Outdated)) throw error;
    }
  }

  #show(name, method, parameters) {
    return this.#once(name, async () => {
      const answer = await this.ask(method, parameters);
      this.#fill(name, answer.error ? [panels.notice("bad", answer.error)] : { ...panels, hand }[name](answer, this));
    });
  }

  #once(name, compute) {
    if (!this.answers.has(name)) {
      this.waiting.add(name);
      this.answers.set(name, compute().then((answer) => this.waiting.delete(name) && answer));
    }
    return this.answers.get(name);
  }

  #forget(names) {
    this.version++;
    clearTimeout(this.timer);
    this.waiting.clear();
    for (const name of names) {
      this.answers.delete(name);
      byId(`${name}-view`)?.classList.add("stale");
    }
  }

  #fill(name, children) {
    const focused = document.activeElement.id; // The keyboard stays on the control that takes its place.
    byId(`${name}-view`).replaceChildren(...children.filter(Boolean));
    if (document.activeElement === document.body) byId(focused)?.focus({ preventScroll: true });
    byId(`${name}-view`).classList.remove("stale");
  }
}

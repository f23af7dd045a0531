// The page: it keeps the tabs up to date with the two editors, and acts on the buttons.

import { Editor } from "./editor.js";
import { byId, element } from "./elements.js";
import * as panels from "./panels.js";
import { Outdated, Python } from "./python.js";
import { fragmentOf, save, saved, toBase64, workIn } from "./storage.js";

const TYPING_PAUSE = 150; // Milliseconds.
const LIVE_SECONDS = 1; // The time limit of the automatic run after an edit.
const LARGEST_FILE = 5_000_000;
const FIRST_EXAMPLE = "transitive-closure";

const tabs = [...document.querySelectorAll("[role=tab]")];
const program = new Editor(byId("program"), "Program", changed);
const host = new Editor(byId("host"), "Host graph", changed);
const python = new Python(report);
let tab = "result";
let version = 0; // Incremented by each change, so that pending requests can tell they are outdated.
let timer = null;
let isOpening = false; // Work from a link is not saved until it is edited, so it overwrites no saved work.
let file = null; // The last graph file, kept so that it can be read again with other options.

const work = () => ({
  program: program.text,
  host: host.text,
  seed: Number.isSafeInteger(byId("seed").valueAsNumber) ? byId("seed").valueAsNumber : 0,
  reflectRoots: byId("reflect-roots").checked,
});

function setWork(next) {
  byId("seed").value = next.seed ?? 0;
  byId("reflect-roots").checked = next.reflectRoots ?? false;
  [program.text, host.text] = [next.program, next.host];
  byId("import").hidden = true;
  changed();
}

function say(text) {
  byId("message").textContent = text;
}

function report({ progress, ready, broken, busy }) {
  if (busy !== undefined) byId("stop").disabled = !busy;
  if (progress !== undefined) {
    byId("loading").hidden = byId("progress").hidden = false;
    byId("progress").value = 0.9 * progress; // The last tenth stands for Python's start-up.
    byId("loading").textContent = progress < 1 ? "Loading Python. You can edit meanwhile." : "Starting Python.";
  }
  if (ready) byId("loading").hidden = byId("progress").hidden = true;
  if (broken) byId("loading").textContent = `Python could not be loaded: ${broken}. Reload the page to try again.`;
}

function changed() {
  version++;
  document.body.dataset.state = "working";
  clearTimeout(timer);
  timer = setTimeout(update, TYPING_PAUSE);
  byId("menu").selectedIndex = 0; // So that the same example can be chosen again.
  if (isOpening) return;
  if (location.hash) history.replaceState(null, "", location.pathname + location.search);
  say(save(work()) ? "" : "This browser does not save the work. Share gives a link that holds it.");
}

// Calls `job` with a function that asks Python. The job ends early if the work changes.
async function withPython(job) {
  const [mine, current] = [version, work()];
  try {
    await job((method, parameters = {}) => python.ask({ work: current, method, arguments: parameters }, () => mine === version));
  } catch (error) {
    if (!(error instanceof Outdated)) throw error;
  }
}

function fill(id, children) {
  byId(id).replaceChildren(...children.filter(Boolean));
  byId(id).classList.remove("stale");
}

function update({ timeout = LIVE_SECONDS, run = null } = {}) {
  version++;
  clearTimeout(timer);
  document.body.dataset.state = "working";
  return withPython(async (ask) => {
    const problems = await ask("check");
    if (problems.error) return end([panels.notice("bad", problems.error)]);
    program.showProblems(problems.program);
    host.showProblems(problems.host);
    const [hasProgram, hasHost] = [problems.program, problems.host].map((list) => list.every((it) => it.severity !== "error"));

    // A picture of a text that now has errors stays, but is dimmed.
    async function show(id, isValid, method, parameters, render) {
      if (!isValid) return byId(id).classList.add("stale");
      const answer = await ask(method, parameters);
      fill(id, answer.error ? [panels.notice("bad", answer.error)] : render(answer));
    }
    const canRun = hasProgram && (hasHost || tab === "python");
    if (!canRun) fill(`${tab}-view`, [panels.notice("bad", `The ${hasProgram ? "host" : "program"} has an error.`)]);
    else if (tab !== "result" || timeout === null) byId(`${tab}-view`).classList.add("stale");
    const requests = {
      result: ["run", { timeout }, panels.result],
      trace: ["trace", { run }, panels.trace],
      results: ["results", {}, (answer) => panels.results(answer, (number) => select("trace", { run: number }))],
      costs: ["costs", {}, panels.costs],
      python: ["python", {}, panels.python],
    };
    if (tab === "result") await show("host-view", hasHost, "host", {}, panels.host);
    if (canRun) await show(`${tab}-view`, true, ...requests[tab]);
    if (tab === "result") await show("rules-view", hasProgram, "rules", {}, panels.rules);
    end();
  });
}

function end(notices) {
  if (notices) fill(`${tab}-view`, notices);
  document.body.dataset.state = "done";
}

function select(name, options) {
  tab = name;
  for (const each of tabs) {
    const isSelected = each.id === `${name}-tab`;
    each.setAttribute("aria-selected", isSelected);
    each.tabIndex = isSelected ? 0 : -1;
    byId(each.getAttribute("aria-controls")).hidden = !isSelected;
  }
  update(options);
}

function run() {
  select("result", { timeout: null });
  byId("output").scrollIntoView({ block: "nearest" }); // On a phone the output is below the editors.
}

function stop() {
  if (byId("stop").disabled) return;
  version++;
  python.restart();
  end([panels.notice("odd", "Stopped.")]);
}

const format = () => withPython(async (ask) => {
  const answer = await ask("format");
  if (answer.error) return say("The program cannot be formatted until its syntax is right.");
  [program.text, host.text] = [answer.program, answer.host];
});

async function share() {
  history.replaceState(null, "", await fragmentOf(work()));
  try {
    await navigator.clipboard.writeText(location.href);
    say("The link is copied.");
  } catch {
    say("The link is in the address bar.");
  }
}

async function openFile(chosen) {
  if (chosen.size > LARGEST_FILE) return say(`${chosen.name} is over 5 MB. The command gp2c can run it.`);
  file = { name: chosen.name, data: toBase64(new Uint8Array(await chosen.arrayBuffer())) };
  byId("import-options").value = "";
  await readFile();
}

async function readFile() {
  const request = { work: work(), method: "read", arguments: { ...file, options: byId("import-options").value } };
  const answer = await python.ask(request, () => true).catch(() => ({ error: "Stopped." }));
  byId("import").hidden = "program" in answer;
  byId("import-name").textContent = file.name;
  byId("import-notes").textContent = answer.error ?? answer.notes;
  if ("program" in answer) program.text = answer.program;
  if ("host" in answer) host.text = answer.host;
}

async function openPage() {
  const linked = location.hash ? await workIn(location.hash).catch(() => null) : null;
  isOpening = true;
  setWork(linked ?? saved() ?? MENU.Examples.find(({ name }) => name === FIRST_EXAMPLE));
  isOpening = false;
  say(location.hash && !linked ? "The link is damaged or cut short, so it could not be opened." : "");
}

function connectMenu() {
  const menu = byId("menu");
  menu.append(...Object.entries(MENU).map(([label, entries]) =>
    element("optgroup", { label }, ...entries.map(({ name }) => element("option", {}, name)))));
  menu.onchange = () => {
    const chosen = menu.value;
    setWork(Object.values(MENU).flat().find(({ name }) => name === chosen));
    menu.value = chosen;
  };
}

function connectTabs() {
  tabs.forEach((each, at) => {
    each.onclick = () => select(each.id.replace("-tab", ""));
    each.onkeydown = ({ key }) => {
      const next = tabs.at({ ArrowLeft: at - 1, ArrowRight: (at + 1) % tabs.length, Home: 0, End: -1 }[key] ?? at);
      if (next === each) return;
      next.focus();
      next.click();
    };
  });
}

function connectFiles() {
  byId("open").onclick = () => byId("file").click();
  byId("file").onchange = async ({ target }) => {
    await openFile(target.files[0]);
    target.value = "";
  };
  byId("import").onsubmit = (event) => {
    event.preventDefault();
    readFile();
  };
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  addEventListener("dragover", (event) => hasFiles(event) && event.preventDefault());
  addEventListener("drop", async (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    for (const each of [...event.dataTransfer.files]) await openFile(each);
  });
}

connectMenu();
connectTabs();
connectFiles();
for (const [id, action] of Object.entries({ run, stop, format, share })) byId(id).onclick = action;
byId("seed").oninput = byId("reflect-roots").onchange = changed;
addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) run();
  else if (event.key === "Escape") stop();
  else if (event.code === "KeyF" && event.shiftKey && event.altKey) format();
  else return;
  if (event.key !== "Escape") event.preventDefault();
});
addEventListener("hashchange", openPage);
openPage();

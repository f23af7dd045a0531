// The page: it saves what is typed as a draft, shows it in the views, and acts on the buttons.

import { Drafts } from "./drafts.js";
import { Editor } from "./editor.js";
import { byId, element, withCode } from "./elements.js";
import { fragmentOf, toBase64, workIn } from "./links.js";
import { Outdated, Python } from "./python.js";
import { Views } from "./views.js";

const LARGEST_FILE = 5_000_000;
const LONGEST_LINK = 2 ** 21; // Chromium opens no longer address.
const FIRST_EXAMPLE = "transitive-closure";
const EXAMPLES = Object.values(MENU).flat();

const program = new Editor(byId("program"), "Program", edited);
const host = new Editor(byId("host"), "Host graph", edited);
const python = new Python(report);
const views = new Views(python, showProblems);
const drafts = new Drafts(listDrafts);
let file = null; // The last graph file, kept so that it can be read again with other options.

const isSame = (one, other) => JSON.stringify(one) === JSON.stringify(other);
const hasSeed = () => !byId("seed").validity.badInput && Number.isSafeInteger(Number(byId("seed").value));
const example = ({ name, program, host }) => ({ name, work: { program, host, seed: 0, reflectRoots: false } });

function say(text) {
  byId("message").textContent = text;
}

function report({ progress, ready, broken, busy }) {
  if (busy !== undefined) return void (byId("stop").disabled = !busy);
  byId("loading").hidden = Boolean(ready);
  byId("progress").hidden = progress === undefined;
  byId("progress").value = 0.9 * (progress ?? 0); // The last tenth stands for Python's start-up.
  byId("loading").className = broken ? "notice bad" : "";
  const retry = element("button", { onclick: () => python.load() }, "Try again");
  const waiting = progress < 1 ? "Loading Python. You can edit meanwhile." : "Starting Python.";
  byId("loading").replaceChildren(...(broken ? [`Python could not be loaded: ${broken}. `, retry] : [waiting]));
}

function edited() {
  const seed = hasSeed() ? Number(byId("seed").value) : drafts.current.work.seed;
  drafts.edit({ work: { program: program.text, host: host.text, seed, reflectRoots: byId("reflect-roots").checked } });
  history.replaceState(null, "", location.pathname + location.search);
  views.change(drafts.current.work);
  say(drafts.unsaved.size ? "This browser has no room to save the work. Delete a draft under Options, or use Share." : "");
}

// The editors start afresh, so that Undo cannot bring back a text of another draft.
function open(draft) {
  drafts.open(draft);
  const { work } = drafts.current;
  program.reset(work.program);
  host.reset(work.host);
  [byId("seed").value, byId("reflect-roots").checked, byId("name").value] = [work.seed, work.reflectRoots, draft.name];
  byId("import").hidden = true;
  views.change(work);
  say("");
}

function listDrafts() {
  const when = (time) => new Date(time).toLocaleString(undefined, { dateStyle: "short", timeStyle: "short" });
  const own = drafts.list().map(({ id, name, changed }) => element("option", { value: id }, `${name}, ${when(changed)}`));
  const { id, name, changed } = drafts.current;
  byId("drafts").replaceChildren(...own);
  byId("drafts").hidden = !own.length;
  byId("remove").disabled = !changed;
  byId("menu").options[0].textContent = name; // For a link, or a draft that was deleted.
  byId("menu").value = changed ? id : EXAMPLES.some((it) => isSame(example(it).work, drafts.current.work)) ? name : "";
  if (byId("menu").selectedIndex < 0) byId("menu").value = "";
}

function showProblems(problems) {
  if (problems.error) return { program: problems.error, host: problems.error };
  const [inProgram, inHost] = [program.showProblems(problems.program), host.showProblems(problems.host)];
  // On a phone the list below an editor can be out of sight, so the header repeats its first error.
  byId("first-error").replaceChildren(...[inProgram ?? inHost].filter(Boolean));
  return {
    program: inProgram && "The program has an error.",
    host: inHost && "The host has an error.",
    options: hasSeed() ? null : "The seed, under Options, must be a whole number of up to 15 digits.",
  };
}

function run() {
  views.select("result", { timeout: null });
  byId("output").scrollIntoView({ block: "nearest" }); // On a phone the output is below the editors.
}

const stop = () => byId("stop").disabled || views.stop();

async function format() {
  try {
    const answer = await views.ask("format");
    if (answer.error) return say("The program cannot be formatted until its syntax is right.");
    [program.text, host.text] = [answer.program, answer.host];
  } catch (error) {
    if (!(error instanceof Outdated)) throw error;
  }
}

async function share() {
  const link = new URL(await fragmentOf(drafts.current.work), location).href;
  if (link.length > LONGEST_LINK) return say("This work is too large for a link, which can have 2 MiB. Send it as files.");
  history.replaceState(null, "", link);
  try {
    await navigator.clipboard.writeText(link);
    say("The link is copied.");
  } catch {
    say("The link is in the address bar.");
  }
}

async function openFile(chosen) {
  if (chosen.size > LARGEST_FILE) return say(`${chosen.name} is over 5 MB. The command gp2c can run it.`);
  say(`Reading ${chosen.name}.`);
  file = { name: chosen.name, data: toBase64(new Uint8Array(await chosen.arrayBuffer())) };
  byId("import-options").value = "";
  stop();
  await readFile();
}

// A file makes a new draft. Reading it again replaces that, unless it has been edited since.
async function readFile() {
  const { name, data } = file;
  const request = { work: drafts.current.work, method: "read", arguments: { name, data, options: byId("import-options").value } };
  const { error, notes, ...texts } = await python.ask(request, () => true).catch(() => ({ error: "Stopped." }));
  say("");
  if (!error) {
    const draft = file.draft === drafts.current ? file.draft : { name };
    open({ ...draft, work: { ...drafts.current.work, ...texts } });
    edited();
    file.draft = drafts.current;
  }
  byId("import").hidden = "program" in texts;
  byId("import-name").textContent = name;
  byId("import-notes").className = error ? "notice bad" : "";
  byId("import-notes").replaceChildren(...withCode(error ?? notes ?? ""));
}

async function openPage() {
  const work = location.hash ? await workIn(location.hash).catch(() => null) : null;
  const own = drafts.current ?? example(EXAMPLES.find(({ name }) => name === FIRST_EXAMPLE));
  open(work && !isSame(work, own.work) ? { name: "shared link", work } : own);
  if (location.hash && !work) say("The link is damaged or cut short, so it could not be opened.");
}

function connectDrafts() {
  const menu = byId("menu");
  menu.append(...Object.entries(MENU).map(([label, entries]) =>
    element("optgroup", { label }, ...entries.map(({ name }) => element("option", {}, name)))));
  menu.onchange = () => {
    const chosen = EXAMPLES.find(({ name }) => name === menu.value);
    history.replaceState(null, "", location.pathname + location.search);
    open(chosen ? example(chosen) : drafts.list().find(({ id }) => id === menu.value));
  };
  byId("name").oninput = ({ target }) => drafts.edit({ name: target.value });
  byId("remove").onclick = () => {
    drafts.remove();
    say("The draft is deleted. An edit saves it again.");
  };
}

function connectTabs() {
  const tabs = [...document.querySelectorAll("[role=tab]")];
  tabs.forEach((each, at) => {
    each.onclick = () => views.select(each.id.replace("-tab", ""));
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

connectDrafts();
connectTabs();
connectFiles();
for (const [id, action] of Object.entries({ run, stop, format, share })) byId(id).onclick = action;
byId("seed").oninput = byId("reflect-roots").onchange = edited;
addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) run();
  else if (event.key === "Escape" && !document.querySelector(":popover-open")) stop();
  else if (event.code === "KeyF" && event.shiftKey && event.altKey) format();
  else return;
  if (event.key !== "Escape") event.preventDefault();
});
addEventListener("hashchange", openPage);
openPage();

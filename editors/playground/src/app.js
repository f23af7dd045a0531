// The page: it saves what is typed as a draft, shows it in the views, and acts on the buttons.

import { Drafts } from "./drafts.js";
import { Editor } from "./editor.js";
import { byId, element } from "./elements.js";
import { fragmentOf, toBase64, workIn } from "./links.js";
import * as ownGraph from "./own-graph.js";
import { Outdated, Python } from "./python.js";
import { Views } from "./views.js";

const LARGEST_FILE = 5_000_000;
const LONGEST_LINK = 2 ** 21; // Chromium opens no longer address.
const FIRST_EXAMPLE = "transitive-closure";
const EXAMPLES = Object.values(MENU).flat();

const program = new Editor(byId("program"), "Program", edited);
const host = new Editor(byId("host"), "Host graph", edited);
const python = new Python(report);
const views = new Views(python, showProblems, stepped);
const drafts = new Drafts(listDrafts);

const isSame = (one, other) => JSON.stringify(one) === JSON.stringify(other);
const hasSeed = () => !byId("seed").validity.badInput && Number.isSafeInteger(Number(byId("seed").value));
const example = ({ name, program, host }) => ({ name, work: { program, host, seed: 0, reflectRoots: false } });

const say = (textContent, className = "") => void Object.assign(byId("message"), { textContent, className });
const refuse = (text) => say(text, "notice bad");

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
  const [reflectRoots, own] = [byId("reflect-roots").checked, ownGraph.filledIn(drafts.current.work.own)];
  keep({ program: program.text, host: host.text, seed, reflectRoots, own });
  views.change(drafts.current.work);
}

function stepped(hand) {
  keep({ hand });
  views.step(drafts.current.work);
}

function keep(changes) {
  drafts.edit({ work: { ...drafts.current.work, ...changes } });
  history.replaceState(null, "", location.pathname + location.search);
  if (drafts.unsaved.size) refuse("This browser has no room to save the work. Delete a draft under Options, or use Share.");
  else say("");
}

// The editors start afresh, so that Undo cannot bring back a text of another draft.
function open(draft) {
  drafts.open(draft);
  const { work } = drafts.current;
  program.reset(work.program);
  host.reset(work.host);
  [byId("seed").value, byId("reflect-roots").checked, byId("name").value] = [work.seed, work.reflectRoots, draft.name];
  ownGraph.reset(work.own);
  views.change(work);
  say("");
}

function listDrafts() {
  const when = (time) => new Date(time).toLocaleString(undefined, { dateStyle: "short", timeStyle: "short" });
  const own = drafts.list().map(({ id, name, changed }) => element("option", { value: id }, `${name}, ${when(changed)}`));
  const { id, name, work, changed } = drafts.current;
  byId("drafts").replaceChildren(...own);
  byId("drafts").hidden = !own.length;
  byId("remove").disabled = !changed;
  byId("menu").options[0].textContent = name; // For a link, or a draft that was deleted.
  byId("menu").value = changed ? id : EXAMPLES.find((it) => it.name === name && it.program === work.program)?.name ?? "";
}

function showProblems(problems) {
  if (problems.error) return { program: problems.error, host: problems.error };
  const [inProgram, inHost] = [program.showProblems(problems.program), host.showProblems(problems.host)];
  // On a phone the list below an editor can be out of sight, so the header repeats its first error.
  byId("first-error").replaceChildren(...[inProgram ?? inHost].filter(Boolean));
  const { own } = drafts.current.work;
  if (problems.own) ownGraph.show(own, problems.own);
  return {
    program: inProgram && "The program has an error.",
    host: own ? (problems.own ?? { error: "It is not read yet." }).error : inHost && "The host has an error.",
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
    if (answer.error) return refuse("The program cannot be formatted until its syntax is right.");
    [program.text, host.text] = [answer.program, answer.host];
  } catch (error) {
    if (!(error instanceof Outdated)) throw error;
  }
}

async function share() {
  const link = new URL(await fragmentOf(drafts.current.work), location).href;
  if (link.length > LONGEST_LINK) return refuse("This work is too large for a link, which can have 2 MiB. Send it as files.");
  history.replaceState(null, "", link);
  try {
    await navigator.clipboard.writeText(link);
    say("The link is copied.");
  } catch {
    say("The link is in the address bar.");
  }
}

// Programs and hosts go into the editors, and any other file is a graph of the user's.
async function openFiles(chosen) {
  const [names, work] = [chosen.map(({ name }) => name).join(" and "), { ...drafts.current.work, hand: undefined }];
  if (chosen.some(({ size }) => size > LARGEST_FILE)) return refuse(`The page takes files of up to 5 MB. The command gp2c can run ${names}.`);
  say(`Reading ${names}.`);
  stop();
  const graphs = [];
  for (const file of chosen) {
    const bytes = await file.arrayBuffer().catch(() => null);
    if (!bytes) return refuse(`${file.name} cannot be read. If it is a folder, drop the files in it.`);
    const read = { name: file.name, data: toBase64(new Uint8Array(bytes)) };
    const editor = /\.(gp2|rule)$/i.test(file.name) ? "program" : /\.host$/i.test(file.name) && "host";
    if (!editor) {
      graphs.push(read);
      continue;
    }
    const { text, error } = await python.ask({ work, method: "decode", arguments: read }, () => true).catch(() => ({ error: "Stopped." }));
    if (error) return refuse(error);
    Object.assign(work, { [editor]: text }, editor === "host" && { own: undefined });
  }
  if (graphs.length > 2) return refuse("A graph is one file, or a table of edges and one of nodes.");
  if (graphs.length) work.own = ownGraph.withFiles(work.own, graphs);
  openEdited(names, work);
}

function openEdited(name, work) {
  open({ name, work });
  edited();
}

async function leaveFile() {
  const { name, work } = drafts.current;
  const answer = await views.ask("host").catch(() => null); // Null if the work has changed meanwhile.
  if (answer) openEdited(name, { ...work, host: answer.text ?? work.host, own: undefined });
}

async function openPage() {
  const work = location.hash ? await workIn(location.hash).catch(() => null) : null;
  const own = drafts.current ?? example(EXAMPLES.find(({ name }) => name === FIRST_EXAMPLE));
  open(work && !isSame(work, own.work) ? { name: "shared link", work } : own);
  if (work?.hand?.steps.length) views.select("hand");
  if (location.hash && !work) refuse("The link is damaged or cut short, so it could not be opened.");
}

function connectDrafts() {
  const menu = byId("menu");
  menu.append(...Object.entries(MENU).map(([label, entries]) =>
    element("optgroup", { label }, ...entries.map(({ name }) => element("option", {}, name)))));
  menu.onchange = () => {
    const chosen = EXAMPLES.find(({ name }) => name === menu.value);
    history.replaceState(null, "", location.pathname + location.search);
    const { own } = drafts.current.work; // The user's own graph stays, whichever was chosen first.
    if (chosen && own) open({ name: chosen.name, work: { ...example(chosen).work, own } });
    else open(chosen ? example(chosen) : drafts.list().find(({ id }) => id === menu.value) ?? drafts.current);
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
    await openFiles([...target.files]);
    target.value = "";
  };
  byId("own").oninput = edited;
  byId("own-leave").onclick = leaveFile;
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  addEventListener("dragover", (event) => hasFiles(event) && event.preventDefault());
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    openFiles([...event.dataTransfer.files]);
  });
  // The trace viewer's frame would swallow a drop, so it lets the pointer through during a drag.
  for (const start of ["dragenter", "message"]) addEventListener(start, () => document.body.classList.add("dragging"));
  for (const end of ["drop", "pointermove"]) addEventListener(end, () => document.body.classList.remove("dragging"));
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

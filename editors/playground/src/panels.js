// Turns Python's answers into the contents of the tabs.

import { byId, element, withCode } from "./elements.js";

const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
const LONGEST_SHOWN = 200_000; // Longer text is cut on the page, but not in the download.

export const notice = (kind, text) => element("p", { className: `notice ${kind}` }, ...withCode(text));
export const passing = (text) => notice("odd passing", text); // The next change of the work removes it.
const code = (text) => element("pre", { tabIndex: 0 }, text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}\n…` : text);

// A graph is shrunk to fit its place, so a click shows it at full size.
function picture(src, alt) {
  const onclick = () => byId("enlarged").replaceChildren(element("img", { src, alt }));
  const properties = { className: "picture", title: "Enlarge", popoverTargetElement: byId("enlarged"), onclick };
  return src && element("button", properties, element("img", { src, alt }));
}

export function save(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "text/plain" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export const download = (name, text) => element("button", { onclick: () => save(name, text) }, `Download ${name}`);
export const viewer = (srcdoc, title) => element("iframe", { title, sandbox: "allow-scripts", srcdoc });

// A graph that is too large to draw has no picture.
const graph = (answer, alt) => [
  picture(answer.picture, alt),
  element("details", { open: !answer.picture }, element("summary", {}, "As text"), code(answer.text)),
];

function table({ headings, rows, count: all }) {
  const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  return element("div", { className: "answer", tabIndex: 0 },
    element("table", {}, row("th", headings), ...rows.map((cells) => row("td", cells))),
    all > rows.length && element("p", {}, `The first ${rows.length} of ${count(all, "row")}. The download has all.`));
}

export const host = (answer) => [picture(answer.picture, "The host graph") || notice("", "It is too large to draw.")];

export const rules = ({ rules, more }) => [
  ...rules.map((rule) => element("div", { className: "card" }, element("img", { src: rule.picture, alt: rule.text }))),
  !rules.length && notice("", "The program has no rules."),
  more > 0 && notice("", `${count(more, "more rule")} not drawn.`),
];

export function result(answer) {
  switch (answer.outcome) {
    case "graph":
      return [answer.note && notice("odd", `Note: ${answer.note}. Check its marks and roots.`),
        ...(answer.tables?.map(table) ?? graph(answer, "The result")),
        element("p", {}, ...Object.entries(answer.files).map((file) => download(...file))),
        ...(answer.tables ? [...answer.notes.map((note) => notice("", `Note: ${note}.`)), ...graph(answer, "The result")] : [])];
    case "failure":
      return [notice("bad", answer.text), picture(answer.picture, "The graph at the last call"),
        element("pre", { className: "reason" }, ...withCode(answer.reason))];
    case "limit":
      return [passing("It was still running after a second. Press Run to run it with no limit.")];
    default:
      return [notice("bad", answer.text)];
  }
}

export function trace({ page, title }, views) {
  const back = element("button", { onclick: () => views.select("trace", {}) }, "Show the ordinary run");
  return [title && element("p", { className: "title" }, title, back), viewer(page, "The trace viewer")];
}

const ENDINGS = { failure: "Failure", error: "Error", loop: "Runs for ever" };

export function results({ runs, results, states, transitions, complete, note }, views) {
  const shown = runs.filter(({ ending }) => ending === "result").length;
  const found = results ? count(results, "result") : "No result";
  const summary = `${found}${results > 1 ? ", up to isomorphism" : ""}${complete ? "" : " so far"}.`;
  const search = `${count(states, "state")} and ${count(transitions, "transition")}`;
  const cards = runs.map((run, at) => {
    const name = ENDINGS[run.ending] ?? `Result ${at + 1}`;
    const onclick = () => views.select("trace", { run: run.number, title: `${name}: a shortest run` });
    return element("div", { className: "card" },
      element("h3", {}, name, run.chance && `, probability ${run.chance}`),
      run.message && element("p", {}, ...withCode(run.message)), ...graph(run, name),
      element("button", { onclick }, `Shortest run: ${count(run.steps, "step")}`));
  });
  const more = element("button", { onclick: () => views.select("results", { most: 2 * shown }) }, `Show more: ${shown} of ${results} are shown`);
  return [
    complete ? notice("", `${summary} Every run was followed, through ${search}. ${note}`)
      : notice("odd", `${summary} The search was cut off after ${search}; the command \`gp2c explore\` goes further.`),
    element("div", { className: "cards" }, ...cards), shown < results && element("p", {}, more),
  ];
}

export const costs = ({ bounds, plans, profile }) => [
  element("h3", {}, "On any graph"), code(bounds),
  element("details", {}, element("summary", {}, "How each rule is searched for"), code(plans)),
  element("h3", {}, "On this host, for up to two seconds"), code(profile),
];

export const python = ({ text, command }) => [
  element("p", {}, download("program.py", text), " It needs only Python 3.11 or newer: ", element("code", {}, command)),
  code(text),
];

// Moves through the events. A move redraws only the items that differ before and after it.

const events = trace.events;
const last = events.length - 1;
const [viewBefore, view] = ["before", "graph"].map((id) => new GraphView(byId(id)));
const camera = new Camera([viewBefore.svg, view.svg], byId("views"));
const items = new Map();
let step = -1;
let marked = new Set();
let timer = null;

// What each event overwrites, so that the player can go backwards.
const overwritten = events.map((event) =>
  Object.entries(event.changes ?? {}).map(([key, item]) => {
    const before = items.get(key) ?? null;
    items.set(key, item);
    return [key, before];
  }));
items.clear();

const matchOf = (event) => [...Object.values(event.nodes ?? {}), ...(event.edges ?? [])];
const nameOf = (key, item) => item?.id ?? events[last].ids?.[key] ?? `new${key.slice(1)}`;

function go(target) {
  target = Math.max(0, Math.min(last, target));
  const drawn = new Map();
  const put = ([key, item]) => {
    if (!drawn.has(key)) drawn.set(key, items.get(key) ?? null);
    items.set(key, item);
  };
  while (step < target) Object.entries(events[++step].changes ?? {}).forEach(put);
  while (step > target) overwritten[step--].forEach(put);
  const event = events[step];
  const stale = [...drawn].filter(([key, item]) => items.get(key) !== item).map(([key]) => key);
  const unmarked = marked;
  marked = new Set(step ? [...matchOf(event), ...Object.keys(event.changes ?? {})] : []);
  const roles = new Map([
    ...Object.entries(event.nodes ?? {}).map(([id, key]) => [key, id]),
    ...(event.edges ?? []).map((key, at) => [key, trace.rules[event.rule].edges[at]]),
  ]);
  const earlier = new Map(step ? overwritten[step] : []);
  for (const key of new Set([...stale, ...unmarked, ...marked])) {
    const [was, is] = [earlier.has(key) ? earlier.get(key) : items.get(key), items.get(key)];
    const about = [nameOf(key, was ?? is), marked.has(key), roles.get(key)];
    viewBefore.draw(key, was, ...about);
    view.draw(key, is, ...about);
  }
  byId("after-title").textContent = earlier.size ? "After" : "After (no change)";
  camera.show(pointsOf(event, (key) => earlier.get(key) ?? items.get(key)));
  if (event.rule) byId("rule").value = event.rule;
  describe(event);
}

// The nodes that an event is about, first those that it changes. At the start, the first match's.
function pointsOf(event, itemOf) {
  const about = step ? event : { nodes: events.find((it) => it.nodes)?.nodes };
  const keys = [...Object.keys(about.changes ?? {}), ...matchOf(about)].sort((one, other) => (other[0] === "n") - (one[0] === "n"));
  return keys.flatMap((key) => (key[0] === "n" ? key : [itemOf(key).target, itemOf(key).source])).map((key) => trace.positions[key]);
}

// A reason calls a new item `new3`, but the picture has its identifier in the result.
const renamed = (text) => text.replace(/"[^"]*"|\bnew(\d+)\b/g, (found, number) =>
  events[last].ids?.[`n${number}`] ?? events[last].ids?.[`e${number}`] ?? found);

function sentence(event) {
  const reason = event.reason ? `: ${renamed(event.reason)}` : "";
  switch (event.outcome ?? event.event) {
    case "start": return "The host graph.";
    case "apply": return `Applied ${event.rule}.`;
    case "match": return `${event.rule} has a match; as a condition, it changes nothing.`;
    case "no-match": return `${event.rule} has no match${reason}.`;
    case "rollback": return "Rolled back the changes of the marked command.";
    case "break": return "break leaves the loop.";
    case "fail": return "fail.";
    case "graph": return "The program succeeded.";
    case "failure": return `No output graph: ${event.message}${reason}.`;
    case "loop": return `The graph is again as it was at step ${event.cycle}, up to isomorphism: ${event.message}.`;
    case "forbidden": return `In this graph, ${event.message}.`;
    default: return `Stopped: ${event.message}.`;
  }
}

function element(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

function describe(event) {
  byId("slider").value = step;
  byId("counter").textContent = `${step} / ${last}`;
  byId("status").replaceChildren(...sentence(event).split(/(`[^`]+`|"[^"]*")/).map((part, at) =>
    (at % 2 && part[0] === "`" ? element("code", part.slice(1, -1)) : part)));
  byId("status").className = event.outcome ?? event.event;
  byId("output").textContent = event.graph ?? "";
  byId("commands").replaceChildren(...trace.procedures.flatMap(({ name, file, start, text }) => {
    const characters = [...text]; // Spans count code points.
    const [from, to] = (event.span ?? [-1, -1]).map((offset) => offset - start);
    if (file !== (event.file ?? "") || from < 0 || to > characters.length) return [`${name} = ${text}\n`];
    const part = (...range) => characters.slice(...range).join("");
    return [`${name} = ${part(0, from)}`, element("mark", part(from, to)), `${part(to)}\n`];
  }));
  const [commands, mark] = [byId("commands"), document.querySelector("mark")];
  // Scroll by whole lines, so that none is cut in half.
  const line = parseFloat(getComputedStyle(commands).lineHeight);
  const spare = mark && Math.max(0, commands.clientHeight - mark.offsetHeight);
  if (mark) commands.scrollTop = line * Math.round((mark.offsetTop - spare / 2) / line);
  byId("rule-view").replaceChildren(...(event.rule ? [pictures.get(event.rule)] : []));
  const known = (key) => items.get(key) ?? new Map(overwritten[step]).get(key);
  const rows = [
    ...Object.entries(event.nodes ?? {}).map(([id, key]) => [`node ${id}`, "is", `node ${nameOf(key, known(key))}`]),
    ...Object.entries(event.variables ?? {}).map(([name, value]) => [name, "=", value]),
  ];
  byId("variables").replaceChildren(...rows.map((cells) => {
    const row = element("tr", "");
    row.append(...cells.map((cell) => element("td", cell)));
    return row;
  }));
}

function jump(direction) {
  const name = byId("rule").value;
  for (let at = step + direction; events[at]; at += direction) {
    if (events[at].event === "apply" && events[at].rule === name) return go(at);
  }
  describe(events[step]);
  byId("status").append(` (${name} has no ${direction > 0 ? "later" : "earlier"} application.)`);
}

function togglePlay() {
  if (!timer && step === last) go(0);
  clearInterval(timer);
  timer = timer ? null : setInterval(() => {
    go(step + 1);
    if (step === last) togglePlay();
  }, 400);
  byId("play").textContent = timer ? "Pause" : "Play";
}

function toggleWhole() {
  camera.setFollows(!camera.follows);
  byId("whole").textContent = camera.follows ? "Whole graph" : "Follow match";
}

const pictures = new Map(Object.entries(trace.rules).map(([name, { picture, text }]) =>
  [name, picture ? Object.assign(new Image(), { src: picture, alt: text }) : element("pre", text)]));
const actions = {
  first: () => go(0), back: () => go(step - 1), forward: () => go(step + 1), last: () => go(last),
  play: togglePlay, jump: () => jump(1),
  nearer: () => camera.zoom(1.4), farther: () => camera.zoom(1 / 1.4), whole: () => toggleWhole(),
};
const keys = {
  Home: actions.first, ArrowLeft: actions.back, ArrowRight: actions.forward, End: actions.last,
  " ": togglePlay, n: actions.jump, p: () => jump(-1),
  "+": actions.nearer, "-": actions.farther, f: actions.whole,
  PageUp: () => go(step - 50), PageDown: () => go(step + 50),
};
for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);
document.addEventListener("keydown", (event) => {
  const action = keys[event.key] ?? keys[event.key.toLowerCase()];
  if (!action || (bareAt && !"+-f".includes(event.key)) || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
});
byId("rule").append(...Object.keys(trace.rules).map((name) => element("option", name)));
byId("rule").value = events.find((event) => event.rule)?.rule;
byId("slider").max = last;
byId("slider").addEventListener("input", (event) => go(Number(event.target.value)));
// In the playground, this lets the page around the frame take a file that is dropped here.
addEventListener("dragenter", () => parent.postMessage("dragenter", "*"));
// A bare viewer is steered by the page around it.
const bareAt = Number(document.body.dataset.bareAt);
document.body.classList.toggle("bare", bareAt > 0);
if (bareAt) addEventListener("message", ({ source, data }) => source === parent && go(data.step));
go(bareAt);

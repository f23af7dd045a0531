// The tab "By hand": the user picks a rule and one of its matches, applies it, and can go back.
// The steps are part of the work, so they are saved and shared with it. `taken` says how many of
// them are in force; the others wait for Forward.

import { element, withCode } from "./elements.js";
import { download, notice, save, viewer } from "./panels.js";

export function hand(answer, views) {
  const { steps = [] } = views.work.hand ?? {};
  const { taken, rule, matches } = answer;
  const button = (text, onclick, more) => element("button", { onclick, ...more }, text);
  const move = (to, list = steps) => views.onSteps({ steps: list, taken: to });
  const frame = viewer(answer.page, "The current graph, with the chosen match");

  const counted = (count) => (count === null ? "error" : count > answer.mostCounted ? `over ${answer.mostCounted}` : count);
  const rules = element("select", { id: "hand-rule", onchange: () => views.select("hand", { rule: rules.value }) },
    ...answer.counts.map(([name, count]) => element("option", { value: name, selected: name === rule }, `${name} (${counted(count)})`)));
  const show = () => frame.contentWindow.postMessage({ step: taken + 1 + list.selectedIndex }, "*");
  const list = element("select", { id: "hand-match", disabled: !matches.length, onchange: show },
    ...matches.map(({ text }) => element("option", {}, text)));
  frame.onload = () => matches.length && show();
  const next = () => {
    list.selectedIndex = (list.selectedIndex + 1) % matches.length;
    show();
  };
  const apply = () => move(taken + 1, [...steps.slice(0, taken), matches[list.selectedIndex].step]);

  const figure = (format) => async () => {
    const { text, error } = await views.ask("figure", { format }).catch(() => ({ error: "The work has changed meanwhile." }));
    if (error) saving.append(notice("bad", error));
    else save(`steps.${format}`, text);
  };
  const saving = element("p", { className: "bar" }, button("Save as TikZ", figure("tex")), button("Save as SVG", figure("svg")), download("graph.host", answer.graph));
  const names = ["Host", ...steps.map(([name]) => `⇒ ${name}`)];
  return [
    element("p", { className: "bar" },
      element("label", {}, "Rule ", rules), element("label", {}, "Match ", list),
      button("Next match", next, { id: "hand-next", disabled: matches.length < 2 }),
      answer.hasMore && button("List more", () => views.select("hand", { rule, most: 4 * matches.length })),
      button("Apply", apply, { id: "hand-apply", className: "primary", disabled: !matches.length })),
    answer.obstacle && notice("bad", answer.obstacle),
    frame,
    answer.reason && element("pre", { className: "reason" }, ...withCode(answer.reason)),
    element("p", { className: "bar" },
      button("Back", () => move(taken - 1), { id: "hand-back", disabled: !taken }),
      button("Forward", () => move(taken + 1), { id: "hand-forward", disabled: taken >= steps.length || Boolean(answer.obstacle) }),
      element("span", { className: "steps" }, ...names.map((name, at) =>
        button(name, () => move(at), { ariaCurrent: at === taken ? "step" : null, className: at > taken ? "undone" : "" })))),
    saving,
  ];
}

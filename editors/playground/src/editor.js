// An editor for GP 2 text, with the list of its problems. The colours come from the patterns of the
// VS Code extension, so they are there before Python has loaded.

import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { lintKeymap, setDiagnostics } from "@codemirror/lint";
import { EditorState } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";

import grammar from "../../vscode/gp2.tmLanguage.json";
import { element, withCode } from "./elements.js";

// Maps the prefix of a TextMate scope to CodeMirror's tag. The first matching prefix wins.
const TAGS = {
  comment: "comment", string: "string", "constant.numeric": "number", constant: "atom",
  "keyword.operator.gp2": "operator", keyword: "keyword", storage: "typeName",
  support: "keyword", entity: "className",
};
const patterns = grammar.patterns.map(({ name, match }) =>
  [new RegExp(match, "y"), Object.entries(TAGS).find(([start]) => name.startsWith(start))[1]]);

const language = StreamLanguage.define({
  languageData: { commentTokens: { line: "//" } },
  token(stream) {
    for (const [pattern, tag] of patterns) {
      pattern.lastIndex = stream.pos;
      if (pattern.test(stream.string)) {
        stream.pos = pattern.lastIndex;
        return tag;
      }
    }
    if (!stream.eatWhile(/\w/)) stream.next();
    return null;
  },
});

export class Editor {
  constructor(section, label, onChange) {
    this.list = section.querySelector(".problems");
    this.view = new EditorView({ parent: section.querySelector(".editor") });
    this.extensions = [
      lineNumbers(), history(), bracketMatching(), language, syntaxHighlighting(classHighlighter),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": label }),
      EditorView.updateListener.of((update) => update.docChanged && onChange()),
      // The page handles Ctrl+Enter and dropped files. Tab is not bound, so it moves the focus on.
      keymap.of([{ key: "Mod-Enter", run: () => true }, ...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      EditorView.domEventHandlers({ drop: (event) => event.dataTransfer.files.length > 0 }),
    ];
  }

  // Starts on another text, with no history. This does not count as a change.
  reset(doc) {
    this.view.setState(EditorState.create({ doc, extensions: this.extensions }));
    this.view.scrollDOM.scrollTop = 0;
    this.list.replaceChildren();
  }

  get text() {
    return this.view.state.doc.toString().toWellFormed();
  }

  // Replaces the text as one step of the history, so that Undo restores the earlier text.
  set text(text) {
    const { doc, selection } = this.view.state;
    if (text === this.text) return;
    const changes = this.view.state.changes({ from: 0, to: doc.length, insert: text });
    const anchor = Math.min(this.view.hasFocus ? selection.main.head : 0, changes.newLength);
    this.view.dispatch({ changes, selection: { anchor }, scrollIntoView: this.view.hasFocus, annotations: isolateHistory.of("full") });
  }

  // Returns one more button for the first error, if there is one.
  showProblems(problems) {
    const button = ({ severity, line, message, from }) => {
      const onclick = () => {
        this.view.dispatch({ selection: { anchor: Math.min(from, this.view.state.doc.length) }, scrollIntoView: true });
        this.view.focus();
      };
      return element("button", { className: severity, onclick }, `Line ${line}, ${severity}: `, ...withCode(message));
    };
    const marked = problems.map((it) => ({ ...it, renderMessage: () => element("span", {}, ...withCode(it.message)) }));
    this.view.dispatch(setDiagnostics(this.view.state, marked));
    this.list.replaceChildren(...problems.map((it) => element("li", {}, button(it))));
    return problems.filter((it) => it.severity === "error").map(button)[0];
  }
}

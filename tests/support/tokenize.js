// Prints the tokens of standard input with their innermost scopes, by VS Code's own engine.
// It is run in editors/vscode, whose packages it uses.
const fs = require("fs");
const local = require("module").createRequire(`${process.cwd()}/`);
const [textmate, oniguruma] = [local("vscode-textmate"), local("vscode-oniguruma")];

const wasm = fs.readFileSync(local.resolve("vscode-oniguruma/release/onig.wasm"));
const registry = new textmate.Registry({
  onigLib: oniguruma.loadWASM(wasm).then(() => oniguruma),
  loadGrammar: async () => JSON.parse(fs.readFileSync("gp2.tmLanguage.json", "utf8")),
});
registry.loadGrammar("source.gp2").then((grammar) => {
  const tokens = fs.readFileSync(0, "utf8").split("\n").flatMap((line) =>
    grammar.tokenizeLine(line, null).tokens.map((token) =>
      [line.slice(token.startIndex, token.endIndex), token.scopes.at(-1)]));
  console.log(JSON.stringify(tokens));
});

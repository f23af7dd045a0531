// Activates the extension in a stand-in for VS Code, and prints what it starts and shows. The
// argument gives the open folder, whether it is trusted, and the setting's values in turn.
const Module = require("module");
const { folder, isTrusted, settings } = JSON.parse(process.argv[2]);

let setting, onChange;
const fakes = {
  vscode: {
    window: { showErrorMessage: (message) => console.log(message.trim()) },
    workspace: {
      isTrusted,
      workspaceFolders: [{ uri: { fsPath: folder } }],
      getConfiguration: () => ({ get: () => setting }),
      onDidGrantWorkspaceTrust: () => {},
      onDidChangeConfiguration: (listener) => (onChange = listener),
    },
  },
  "vscode-languageclient/node": {
    LanguageClient: function (id, name, { command, args }) {
      this.isRunning = () => true;
      this.start = () => console.log("start", command, ...args);
      this.dispose = () => console.log("stop");
    },
  },
};
const load = Module._load;
Module._load = (name, ...rest) => fakes[name] ?? load(name, ...rest);

(async () => {
  setting = settings.shift();
  await require(`${process.cwd()}/extension.js`).activate({ subscriptions: [] });
  for (setting of settings) await onChange({ affectsConfiguration: () => true });
})();

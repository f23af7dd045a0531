"use strict";
const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const command = workspace.getConfiguration("gp2").get("command");
  const documentSelector = [{ language: "gp2" }, { language: "gp2-host" }];
  client = new LanguageClient("gp2", "GP 2", { command, args: ["lsp"] }, { documentSelector });
  return client.start();
};

exports.deactivate = () => client?.stop();

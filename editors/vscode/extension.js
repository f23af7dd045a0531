"use strict";
const { execFile } = require("child_process");
const { existsSync } = require("fs");
const { join } = require("path");
const { window, workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

const IN_VENV = process.platform === "win32" ? ".venv/Scripts/gp2c.exe" : ".venv/bin/gp2c";
const documentSelector = [{ language: "gp2" }, { language: "gp2-host" }];
let client;
let lastStart = Promise.resolve();

function findCommand() {
  const inFolders = (workspace.workspaceFolders ?? []).map(({ uri }) => join(uri.fsPath, IN_VENV));
  return workspace.getConfiguration("gp2").get("command") || inFolders.find(existsSync) || "gp2c";
}

// Why the server cannot start, if so. The client would only say that it has no connection.
function findObstacle(command) {
  const missing = `cannot run ${command}. Install gp2c, or give its path in the setting gp2.command.`;
  return new Promise((resolve) => {
    const report = (error, _, complaint) => resolve(error && (complaint || missing));
    execFile(command, ["lsp"], report).stdin?.end();
  });
}

async function stop() {
  if (client?.isRunning()) await client.dispose();
}

async function start() {
  await stop();
  if (!workspace.isTrusted) return; // The command can be one of the workspace's files.
  const command = findCommand();
  const obstacle = await findObstacle(command);
  if (obstacle) return void window.showErrorMessage(`GP 2: ${obstacle}`);
  client = new LanguageClient("gp2", "GP 2", { command, args: ["lsp"] }, { documentSelector });
  await client.start();
}

exports.activate = (context) => {
  const restart = () => (lastStart = lastStart.then(start, start));
  context.subscriptions.push(
    workspace.onDidGrantWorkspaceTrust(restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("gp2") && restart()),
  );
  return restart();
};

exports.deactivate = stop;

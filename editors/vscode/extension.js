"use strict";
const { execFile } = require("child_process");
const { existsSync } = require("fs");
const { basename, resolve } = require("path");
const { window, workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

const IN_VENV = process.platform === "win32" ? ".venv/Scripts/gp2c.exe" : ".venv/bin/gp2c";
const documentSelector = [{ language: "gp2" }, { language: "gp2-host" }];
let client;
let lastStart = Promise.resolve();

// A bare name is looked up on the PATH. A relative path starts at one of the open folders.
function findCommand() {
  const folders = workspace.workspaceFolders ?? [];
  const inFolders = (path) => folders.map(({ uri }) => resolve(uri.fsPath, path));
  const setting = workspace.getConfiguration("gp2").get("command");
  if (!setting) return inFolders(IN_VENV).find(existsSync) ?? "gp2c";
  const paths = setting === basename(setting) ? [] : inFolders(setting);
  return paths.find(existsSync) ?? paths[0] ?? setting;
}

// Tries the server, and gives the reason if it fails. The client would only say "no connection".
function findObstacle(command) {
  const missing = `cannot run ${command}. Install gp2c, or give its path in the setting gp2.command.`;
  return new Promise((answer) => {
    const report = (error, _, complaint) => answer(error && (complaint || missing));
    execFile(command, ["lsp"], report).stdin?.end();
  });
}

async function stop() {
  if (client?.isRunning()) await client.dispose();
}

async function start() {
  await stop();
  if (!workspace.isTrusted) return; // The command may be a file of the workspace itself.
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

// Starts `enigma lsp` for the languages that package.json declares.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

/** @param {vscode.ExtensionContext} context */
exports.activate = async (context) => {
  const command = vscode.workspace.getConfiguration("enigma").get("command", "enigma");
  const { languages } = context.extension.packageJSON.contributes;
  const documentSelector = languages.flatMap(({ id }) => ["file", "untitled"].map((scheme) => ({ language: id, scheme })));
  const sources = vscode.workspace.createFileSystemWatcher(`**/*{${languages.flatMap(({ extensions }) => extensions)}}`);
  context.subscriptions.push(sources);
  client = new LanguageClient("enigma", "Enigma", { command, args: ["lsp"] }, { documentSelector, synchronize: { fileEvents: sources } });
  await client.start();
};

exports.deactivate = () => client?.stop();

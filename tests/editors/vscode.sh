#!/usr/bin/env bash
# Tests the TextMate grammar with the engine that VS Code uses, and packages the extension. Needs Node.js 20 and npm.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d) && trap 'rm -rf "$work"' EXIT

cp -r "$root/compiler/editors/vscode" "$work/extension"
cp "$root/LICENSE" "$work/extension"
npm install --silent --prefix "$work/tools" vscode-textmate@9 vscode-oniguruma@2 @vscode/vsce@3
NODE_PATH=$work/tools/node_modules node "$root/tests/editors/grammar.js"

cd "$work/extension"
npm install --silent
node --check extension.js
"$work/tools/node_modules/.bin/vsce" package --allow-missing-repository --out "$work/enigma.vsix" >"$work/log" || { cat "$work/log"; exit 1; }
contents=$(python3 -m zipfile --list "$work/enigma.vsix")
for file in extension.js syntaxes/enigma.tmLanguage.json language-configuration.json node_modules/vscode-languageclient/node.js; do
    grep -q "extension/$file" <<<"$contents" || { echo "the package lacks $file"; exit 1; }
done
echo "the extension is packaged"

// Checks the scopes that the TextMate grammar gives. vscode.sh installs what this needs.

const assert = require("node:assert");
const fs = require("node:fs");
const path = require("node:path");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

const root = path.join(__dirname, "../..");
const file = path.join(root, "compiler/editors/vscode/syntaxes/enigma.tmLanguage.json");

// Each text, with the innermost scope of some of its tokens.
const CASES = [
  ["#!/usr/bin/env enigma\n/path,count/\nstdout path ! write;", { count: "variable.parameter", write: "entity.name.function", stdout: "variable.language" }],
  ["{/a,b/ a/b x,y ! f;} = g;", { a: "variable.parameter", "a/b": "variable.other", "x,y": "variable.other", "=": "keyword.operator.assignment" }],
  ["{ * # why\n  /a/ /b/ ! f;};", { "*": "storage.modifier", "# why": "comment.line", a: "variable.parameter", "/b/": "variable.other" }],
  ["-1.5 .5 2nd 1.2.3 none-left none;", { "-1.5": "constant.numeric", ".5": "constant.numeric", "2nd": "variable.other", "1.2.3": "variable.other", "none-left": "variable.other", none: "constant.language" }],
  ['"a # \\" b\nc" ! if | iffy; # "', { "a # ": "string.quoted", '\\"': "constant.character.escape", c: "string.quoted", if: "keyword.control", "|": "keyword.operator.pipe", iffy: "variable.other", '# "': "comment.line" }],
];

function tokenize(grammar, text) {
  let stack = textmate.INITIAL;
  const tokens = text.split("\n").flatMap((line) => {
    const result = grammar.tokenizeLine(line, stack);
    stack = result.ruleStack;
    return result.tokens.map(({ startIndex, endIndex, scopes }) => [line.slice(startIndex, endIndex), scopes.at(-1)]);
  });
  return { tokens, stack };
}

async function main() {
  await oniguruma.loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")).buffer);
  const onigLib = Promise.resolve({ createOnigScanner: oniguruma.createOnigScanner, createOnigString: oniguruma.createOnigString });
  const loadGrammar = async () => textmate.parseRawGrammar(fs.readFileSync(file, "utf8"), file);
  const grammar = await new textmate.Registry({ onigLib, loadGrammar }).loadGrammar("source.enigma");

  for (const [text, expected] of CASES) {
    const { tokens } = tokenize(grammar, text);
    for (const [word, scope] of Object.entries(expected)) {
      const found = tokens.find(([own]) => own === word)?.[1];
      assert(found?.startsWith(scope), `${word} is ${found}, not ${scope}, in ${JSON.stringify(tokens)}`);
    }
  }
  const examples = fs.readdirSync(path.join(root, "examples"), { recursive: true }).filter((name) => name.endsWith(".enigma"));
  assert(examples.length > 5);
  for (const name of examples) {
    const { tokens, stack } = tokenize(grammar, fs.readFileSync(path.join(root, "examples", name), "utf8"));
    assert.equal(stack.depth, 1, `${name} leaves something open`);
    assert.deepEqual(tokens.filter(([text, scope]) => text.trim() && scope === "source.enigma"), [], `${name} has text with no scope`);
  }
  console.log(`the grammar passes ${CASES.length} cases and ${examples.length} examples`);
}

main();

//! `enigma lsp`, through its protocol.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};

use serde_json::{Value, json};

use crate::sandbox::{ENIGMA, Sandbox, assert_has};

struct Client {
    sandbox: Sandbox,
    server: Child,
    output: BufReader<ChildStdout>,
    /// The last diagnostics of each file.
    published: Value,
    /// The document that requests are about, and its text.
    current: (String, String),
}

impl Client {
    fn start(sandbox: Sandbox, encodings: &[&str]) -> Self {
        let mut server =
            sandbox.command(ENIGMA).arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        let mut client = Self { sandbox, server, output, published: json!({}), current: Default::default() };
        let capabilities = json!({ "general": { "positionEncodings": encodings } });
        client.request("initialize", json!({ "rootUri": client.uri(""), "capabilities": capabilities }));
        client
    }

    fn uri(&self, name: &str) -> String {
        format!("file://{}", self.sandbox.path(name).display()).replace(' ', "%20")
    }

    fn send(&mut self, body: &[u8]) {
        let header = format!("Content-Length: {}\r\n\r\n", body.len());
        self.server.stdin.as_ref().unwrap().write_all(&[header.as_bytes(), body].concat()).unwrap();
    }

    fn notify(&mut self, method: &str, parameters: Value) {
        self.send(json!({ "method": method, "params": parameters }).to_string().as_bytes());
    }

    fn response(&mut self) -> Value {
        loop {
            let header: Vec<String> = (&mut self.output).lines().take(2).map(Result::unwrap).collect();
            let mut body = vec![0; header[0].strip_prefix("Content-Length: ").unwrap().parse().unwrap()];
            self.output.read_exact(&mut body).unwrap();
            let body = String::from_utf8(body).unwrap();
            let message: Value = serde_json::from_str(&body.replace(&self.uri(""), "")).unwrap();
            let Some(uri) = message["params"]["uri"].as_str() else { return message };
            self.published[uri] = message["params"]["diagnostics"].clone();
        }
    }

    /// Gives the result, or else the error.
    fn request(&mut self, method: &str, parameters: Value) -> Value {
        self.send(json!({ "id": 1, "method": method, "params": parameters }).to_string().as_bytes());
        let response = self.response();
        response.get("result").unwrap_or(&response["error"]).clone()
    }

    fn open(&mut self, name: &str, text: &str) {
        self.current = (self.uri(name), text.into());
        self.notify(
            "textDocument/didOpen",
            json!({ "textDocument": { "uri": self.uri(name), "version": 1, "text": text } }),
        );
    }

    fn change(&mut self, text: &str) {
        self.current.1 = text.into();
        let parameters = json!({ "textDocument": { "uri": self.current.0 }, "contentChanges": [{ "text": text }] });
        self.notify("textDocument/didChange", parameters);
    }

    fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.request("wait", Value::Null);
        self.published[name].as_array().unwrap().clone()
    }

    /// Asks about the place in the current document that `^` has in `around`.
    fn ask(&mut self, method: &str, around: &str, mut parameters: Value) -> Value {
        let text = &self.current.1;
        let before = &text[..text.find(&around.replace('^', "")).unwrap() + around.find('^').unwrap()];
        let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
        let position = json!({ "line": before.matches('\n').count(), "character": column });
        parameters["textDocument"] = json!({ "uri": self.current.0 });
        parameters["range"] = json!({ "start": position, "end": position });
        parameters["position"] = position;
        self.request(&format!("textDocument/{method}"), parameters)
    }

    fn at(&mut self, method: &str, around: &str) -> Value {
        self.ask(method, around, json!({}))
    }

    fn hover(&mut self, around: &str) -> String {
        self.at("hover", around)["contents"]["value"].as_str().unwrap().into()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill().and_then(|()| self.server.wait());
    }
}

/// `line:column-column`.
fn range(item: &Value) -> String {
    let range = &item["range"];
    format!("{}:{}-{}", range["start"]["line"], range["start"]["character"], range["end"]["character"])
}

fn places(locations: &Value) -> Vec<String> {
    locations.as_array().unwrap().iter().map(|it| format!("{} {}", it["uri"].as_str().unwrap(), range(it))).collect()
}

#[test]
fn diagnostics_follow_unsaved_text_in_the_agreed_encoding_and_carry_their_cure() {
    for (offered, expected) in [(&[][..], "1:16-20"), (&["latin", "utf-8"], "1:19-23"), (&["utf-32"], "1:15-19")] {
        let mut client = Client::start(Sandbox::with("a b.enigma", "1;"), offered);
        client.open("a b.enigma", "\r\nstdout \"🌍é\" !  wrte;\r\n");
        assert_eq!(range(&client.diagnostics("a%20b.enigma")[0]), expected);
        let edit = &client.at("codeAction", "^stdout")[0]["edit"]["changes"]["a%20b.enigma"][0];
        assert_eq!((range(edit).as_str(), &edit["newText"]), (expected, &json!("write")));
        assert_eq!(client.at("formatting", "^")[0]["newText"], "stdout \"🌍é\" ! wrte;\r\n");
        client.change("stdout 1 ! write;");
        assert!(client.diagnostics("a%20b.enigma").is_empty());
    }
}

#[test]
fn every_language_has_diagnostics() {
    let mut client = Client::start(Sandbox::new(), &[]);
    for name in ["a.enigma", "a.sigma", "a.e", "a.cpl", "a.eno"] {
        client.open(name, "}} ))\n");
        assert_eq!(client.diagnostics(name)[0]["severity"], 1, "{name}");
    }
}

#[test]
fn an_import_is_read_from_the_editor_and_may_use_the_globals_of_its_importer() {
    let mut client = Client::start(Sandbox::with("part.enigma", "1 = ;"), &[]);
    client.open("main.enigma", "1 * shared; \"part\" ! import;");
    assert_eq!(client.diagnostics("part.enigma").len(), 1);
    client.open("part.enigma", "stdout shared ! write;");
    assert!(client.diagnostics("part.enigma").is_empty());
    assert_eq!(places(&client.at("definition", "^shared")), ["main.enigma 0:4-10"]);
    client.notify("textDocument/didClose", json!({ "textDocument": { "uri": client.uri("main.enigma") } }));
    assert_has(client.diagnostics("part.enigma")[0]["message"].as_str().unwrap(), &["`shared` is not defined"]);
}

const BROKEN: &str = "\
# Adds to a total.
{/total,amount/
    total amount ! add;
    total ! str = label;
    la = ;
} = grow;
0 = score;
score = alias;
score 5 ! grow;
\"counts\" {\"abc\" 1 2 ! slice | stdout temp ! write;} ! test;
{/late/ late ! ";

#[test]
fn hover_completion_signatures_and_symbols_work_on_text_with_errors() {
    let mut client = Client::start(Sandbox::new(), &[]);
    client.open("a.enigma", BROKEN);
    assert_eq!(client.hover("^score 5"), "score: a number\n\nLinked to `alias`, the parameter `total` of `grow`.");
    assert_eq!(client.hover("total^ amount"), "total: a number\n\nLinked to the caller's `score`.");
    assert_eq!(client.hover("^label"), "label: a string");
    assert_eq!(client.hover("! g^row"), "grow(total, amount): a function\n\nAdds to a total.");
    assert_has(&client.hover("^temp"), &["temp: a string"]);
    assert_has(&client.hover("^slice"), &["slice(", "Example"]);

    let mut labels = |around| {
        Vec::from_iter(client.at("completion", around).as_array().unwrap().iter().map(|it| it["label"].clone()))
    };
    let has = |labels: &[Value]| ["label", "late", "score", "write"].map(|name| labels.contains(&name.into()));
    assert_eq!(has(&labels("la^ = ;")), [true, false, true, true]);
    assert_eq!(has(&labels("late ! ^")), [false, true, true, true]);
    assert!(labels("a t^otal.").is_empty() && labels("a^bc").is_empty());

    let help = client.at("signatureHelp", "score ^5");
    assert_eq!((&help["signatures"][0]["label"], &help["activeParameter"]), (&json!("grow(total, amount)"), &json!(1)));
    assert_eq!(client.at("signatureHelp", "1 2^ ! slice")["activeParameter"], 2);
    assert_eq!(client.at("signatureHelp", "! grow;^"), Value::Null);

    let symbols = client.at("documentSymbol", "^");
    let names = Vec::from_iter(symbols.as_array().unwrap().iter().map(|symbol| symbol["name"].as_str().unwrap()));
    assert_eq!(
        (names, &symbols[0]["children"][0]["name"]),
        (vec!["grow", "score", "alias", "counts"], &json!("label"))
    );
    assert_eq!(client.at("formatting", "^"), json!([]));
}

#[test]
fn a_name_is_followed_by_scope_and_through_every_program_that_shares_it() {
    let sandbox = Sandbox::with("lib/shapes.enigma", "{/n/ n n ! times = return;} * area;");
    sandbox.write("other.enigma", "\"lib/shapes\" ! import; 2 ! area;");
    sandbox.write("unrelated.enigma", "\"empty\" ! import; {} * area;");
    let mut client = Client::start(sandbox, &[]);
    client.open("main.enigma", "\"lib/shapes\" ! import;\n3 = n;\n{/n/ n ! area;} = f;\n{n 1 ! add; 5 = n;} = g;");

    assert_eq!(places(&client.at("definition", "^area")), ["lib/shapes.enigma 0:30-34"]);
    assert_eq!(places(&client.at("definition", "^shapes")), ["lib/shapes.enigma 0:0-0"]);
    let all = ["lib/shapes.enigma 0:30-34", "main.enigma 2:9-13", "other.enigma 0:27-31"];
    assert_eq!(places(&client.at("references", "^area")), all);
    let reads = client.ask("references", "^area", json!({ "context": { "includeDeclaration": false } }));
    assert_eq!(places(&reads), all[1..]);
    assert_eq!(
        places(&client.at("references", "3 = ^n")),
        ["main.enigma 1:4-5", "main.enigma 3:1-2", "main.enigma 3:16-17"]
    );

    let mut rename = |around, new| client.ask("rename", around, json!({ "newName": new }));
    assert_eq!(rename("^area", "surface")["changes"].as_object().unwrap().len(), 3);
    assert_eq!(rename("{/^n", "size")["changes"]["main.enigma"].as_array().unwrap().len(), 2);
    let refused =
        [("^area", "times"), ("3 = ^n", "add"), ("3 = ^n", "f"), ("3 = ^n", "a b"), ("3 = ^n", "7"), ("^add", "x")];
    for (around, new) in refused {
        assert_eq!(rename(around, new)["code"], -32803, "{around} to {new}");
    }
    client.change("1 = n; n = = n;");
    assert_has(client.at("prepareRename", "^n")["message"].as_str().unwrap(), &["syntax error"]);
}

#[test]
fn only_exit_ends_the_server() {
    let mut client = Client::start(Sandbox::new(), &[]);
    for (body, code) in
        [(&b"{"[..], -32700), (b"\xff", -32700), (&[b'['; 100_000], -32700), (b"[]", -32600), (b"7", -32600)]
    {
        client.send(body);
        assert_eq!(client.response()["error"]["code"], code);
    }
    client.server.stdin.as_ref().unwrap().write_all(b"noise\r\n\r\nContent-Length: x\r\n\r\n{}").unwrap();
    client.notify("textDocument/didOpen", json!([1]));
    assert_eq!(client.request("no/such", Value::Null)["code"], -32601);
    assert_eq!(client.request("textDocument/hover", json!(3))["code"], -32602);
    for text in ["\0", "\"/dev/stdin\" ! import;", &"{".repeat(100_000), "é"] {
        client.open("a.enigma", text);
        let position = json!({ "line": 1u64 << 40, "character": 1u64 << 40 });
        for method in ["hover", "completion", "signatureHelp", "documentSymbol", "references", "formatting"] {
            let parameters = json!({ "textDocument": { "uri": client.uri("a.enigma") }, "position": position });
            assert_eq!(client.request(&format!("textDocument/{method}"), parameters).get("code"), None);
        }
    }
    assert_eq!(client.request("shutdown", Value::Null), Value::Null);
    client.notify("exit", Value::Null);
    assert!(client.server.wait().unwrap().success());
}

#[test]
fn renaming_in_an_import_heeds_the_globals_of_its_importers() {
    let mut client = Client::start(Sandbox::with("main.enigma", "5 * total; \"part\" ! import;"), &[]);
    client.open("part.enigma", "0 = count;");
    assert_eq!(client.ask("rename", "^count", json!({ "newName": "total" }))["code"], -32803);
    client.change("0 = total;");
    assert_eq!(client.ask("rename", "^total", json!({ "newName": "other" }))["changes"].as_object().unwrap().len(), 2);
}

//! `enigma lsp`: the Language Server Protocol, on standard input and output.
//!
//! Each request is answered from a fresh analysis of the text, which is quick enough to need no cache.

mod diagnostics;
mod navigation;
mod positions;
mod requests;
mod transport;
mod workspace;

use serde_json::{Value, json};

use self::diagnostics::Reports;
use self::positions::Encoding;
use self::transport::{Refusal, send};
use self::workspace::Workspace;
use crate::failure::{Failure, Status};

#[derive(clap::Args)]
pub struct Arguments {
    /// Some clients pass this; it changes nothing
    #[arg(long, hide = true)]
    stdio: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Phase {
    #[default]
    Starting,
    Serving,
    ShutDown,
}

#[derive(Default)]
struct Server {
    phase: Phase,
    workspace: Workspace,
    reports: Reports,
}

pub fn run(Arguments { stdio: _ }: Arguments) -> Result<(), Failure> {
    let (mut server, mut input) = (Server::default(), std::io::stdin().lock());
    while let Some(message) = transport::receive(&mut input) {
        let message = match message {
            Ok(message) => message,
            Err(refusal) => {
                transport::respond(&Value::Null, Err(refusal))?;
                continue;
            }
        };
        match (message["method"].as_str(), message.get("id")) {
            (Some("exit"), _) => break,
            (Some(method), Some(id)) => transport::respond(id, server.answer(method, &message["params"]))?,
            (Some(method), None) => server.notice(method, &message["params"])?,
            (None, Some(_)) if message.get("result").or(message.get("error")).is_some() => {}
            (None, _) => transport::respond(&message["id"], Err(Refusal::invalid_request("it names no method")))?,
        }
    }
    if server.phase == Phase::ShutDown { Ok(()) } else { Err(Failure::silent(Status::Failed)) }
}

impl Server {
    fn answer(&mut self, method: &str, parameters: &Value) -> Result<Value, Refusal> {
        let handler = match (self.phase, method) {
            (Phase::Starting, "initialize") => return Ok(self.initialize(parameters)),
            (Phase::Starting, _) => return Err(Refusal::not_initialized()),
            (Phase::ShutDown, _) => return Err(Refusal::invalid_request("the server has shut down")),
            (_, "initialize") => return Err(Refusal::invalid_request("the server has been initialised")),
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                return Ok(Value::Null);
            }
            (_, "textDocument/codeAction") => return self.reports.quick_fixes(parameters),
            (_, "textDocument/hover") => requests::hover,
            (_, "textDocument/completion") => requests::completion,
            (_, "textDocument/signatureHelp") => requests::signature_help,
            (_, "textDocument/documentSymbol") => requests::document_symbols,
            (_, "textDocument/formatting") => requests::formatting,
            (_, "textDocument/definition") => navigation::definition,
            (_, "textDocument/references") => navigation::references,
            (_, "textDocument/prepareRename") => navigation::prepare_rename,
            (_, "textDocument/rename") => navigation::rename,
            _ => return Err(Refusal::unknown_method(method)),
        };
        match self.workspace.request(parameters)? {
            Some(request) => handler(&request),
            None => Ok(Value::Null),
        }
    }

    fn initialize(&mut self, parameters: &Value) -> Value {
        let encoding = Encoding::agreed(&parameters["capabilities"]["general"]["positionEncodings"]);
        (self.phase, self.workspace) = (Phase::Serving, Workspace::new(encoding, parameters));
        json!({
            "serverInfo": { "name": "enigma", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": encoding.name(),
                "textDocumentSync": { "openClose": true, "change": 1, "save": true },
                "hoverProvider": true,
                "completionProvider": { "triggerCharacters": ["@"] },
                "signatureHelpProvider": { "triggerCharacters": [" "] },
                "definitionProvider": true,
                "referencesProvider": true,
                "renameProvider": { "prepareProvider": true },
                "documentSymbolProvider": true,
                "documentFormattingProvider": true,
                "codeActionProvider": { "codeActionKinds": ["quickfix"] },
            },
        })
    }

    fn notice(&mut self, method: &str, parameters: &Value) -> Result<(), Failure> {
        let document = &parameters["textDocument"];
        let changed: Vec<_> = match method {
            _ if self.phase != Phase::Serving => return Ok(()),
            "textDocument/didOpen" => self.workspace.open(document).into_iter().collect(),
            "textDocument/didChange" => {
                self.workspace.change(document, &parameters["contentChanges"]).into_iter().collect()
            }
            "textDocument/didClose" => self.workspace.close(document).into_iter().collect(),
            // An import may have appeared under any spelling, so everything is looked at again.
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => self.workspace.open_paths().collect(),
            _ => return Ok(()),
        };
        let publish = |report| send(json!({ "method": "textDocument/publishDiagnostics", "params": report }));
        self.reports.refresh(&self.workspace, &changed).into_iter().try_for_each(publish)
    }
}

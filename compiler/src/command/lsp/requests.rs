//! The requests that one document and its imports can answer.

use enigma_core::diagnostic::Span;
use serde_json::{Value, json};

use super::positions::Positions;
use super::transport::Refusal;
use super::workspace::Request;
use crate::languages::enigma::editor::{Completion, Signature, Sort, Symbol};
use crate::languages::enigma::format::format;
use crate::source::FileId;

/// The text is plain, since a name or a comment may hold anything.
pub fn hover(request: &Request) -> Result<Value, Refusal> {
    let offset = request.offset()?;
    let found = request.analyse(|analysis| {
        let (span, meaning) = analysis.at(FileId::MAIN, offset)?;
        let contents = json!({ "kind": "plaintext", "value": analysis.describe(meaning)? });
        Some(json!({ "contents": contents, "range": request.positions.range(span) }))
    });
    Ok(found.into())
}

pub fn completion(request: &Request) -> Result<Value, Refusal> {
    let offset = request.offset()?;
    let (typed, completions) = request.analyse(|analysis| analysis.completions(FileId::MAIN, offset));
    let range = request.positions.range(typed);
    let item = |Completion { name, sort, detail, documentation, is_builtin }| {
        without_nulls(json!({
            "label": name,
            "kind": if sort == Sort::Function { 3 } else { 6 },
            "detail": detail,
            "documentation": documentation,
            "sortText": format!("{}{name}", u8::from(is_builtin)),
            "textEdit": { "range": range, "newText": name },
        }))
    };
    Ok(completions.into_iter().map(item).collect())
}

pub fn signature_help(request: &Request) -> Result<Value, Refusal> {
    let offset = request.offset()?;
    let help = |Signature { heading, parameters, active, documentation }| {
        let parameters: Value = parameters.into_iter().map(|label| json!({ "label": label })).collect();
        let signature = json!({ "label": heading, "documentation": documentation, "parameters": parameters });
        json!({ "signatures": [signature], "activeSignature": 0, "activeParameter": active })
    };
    Ok(request.analyse(|analysis| analysis.signature(FileId::MAIN, offset)).map(help).into())
}

pub fn document_symbols(request: &Request) -> Result<Value, Refusal> {
    fn tree(symbols: Vec<Symbol>, positions: &Positions) -> Value {
        let node = |Symbol { name, sort, detail, extent, span, children }| {
            let mut node = without_nulls(json!({
                "name": name,
                "kind": if sort == Sort::Variable { 13 } else { 12 },
                "detail": detail,
                "range": positions.range(extent),
                "selectionRange": positions.range(span),
            }));
            node["children"] = tree(children, positions);
            node
        };
        symbols.into_iter().map(node).collect()
    }
    Ok(tree(request.analyse(|analysis| analysis.outline(FileId::MAIN)), &request.positions))
}

/// Text with a syntax error is left alone; its diagnostics say why.
pub fn formatting(request: &Request) -> Result<Value, Refusal> {
    let edit = |formatted: String| {
        let range = request.positions.range(Span::new(0, request.text.len()));
        json!({ "range": range, "newText": formatted.replace('\n', request.document.line_end) })
    };
    Ok(format(request.text).into_iter().filter(|formatted| formatted != request.text).map(edit).collect())
}

fn without_nulls(mut object: Value) -> Value {
    object.as_object_mut().into_iter().for_each(|fields| fields.retain(|_, value| !value.is_null()));
    object
}

//! Queries, and the functions that look into the symbol table or change it.

use enigma_core::{Outcome, fail, stream};

use super::Arguments;
use crate::model::{Code, Definition, Global, Kind, Model, Queue};
use crate::value::{Floats, Value, View};

fn text_of(global: Global, model: &Model) -> &[u8] {
    model.symbol(global).definition().map_or(&[], |definition| &definition.text)
}

fn joined_names(globals: impl Iterator<Item = Global>, model: &Model) -> Vec<u8> {
    globals.map(|global| model.name(global)).collect::<Vec<_>>().join(&b", "[..])
}

/// `?name;`
pub fn query(global: Global, model: &mut Model) -> Outcome {
    model.mention(global);
    let (symbol, name, text) = (model.symbol(global), model.name(global), text_of(global, model));
    let definition = match symbol.definition().map(|definition| definition.kind) {
        None => [name, b"=", &symbol.value.quoted(model), b";"].concat(),
        Some(Kind::Formula) => {
            [name, b" is", text, b" /* current value of ", name, b" is ", &symbol.value.quoted(model), b" */"].concat()
        }
        Some(kind) => {
            let triggers = joined_names(model.sources(global), model);
            let colon: &[u8] = if triggers.is_empty() { b"" } else { b": " };
            [kind.name().as_bytes(), b" ", name, colon, &triggers, b" ", text].concat()
        }
    };
    let (targets, author) = (joined_names(model.targets(global), model), model.author_of(global));
    let links = [name, b" ~> [", &targets, b"]; /* ", name, b" last changed by ", author, b" */\n"].concat();
    stream::stdout().write(&[definition, links].join(&b'\n'))
}

/// `?*pointer;`. A local has only a value to show.
pub fn query_pointee(pointer: &Value, model: &mut Model) -> Outcome {
    let View::Pointer(pointer) = pointer.view() else { fail!("`*` needs a pointer, not {}", pointer.description()) };
    match model.global_of(pointer)? {
        Some(global) => query(global, model),
        None => stream::stdout()
            .write(&[model.name_of(pointer), b"=", &model.peek(pointer)?.quoted(model), b";\n"].concat()),
    }
}

pub fn forget(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let result = arguments.possible_symbol(0, model)?.map(|global| model.forget(global));
    Ok(Value::int(result.map_or(1, |is_forgotten| if is_forgotten { 0 } else { 2 })))
}

fn queue_list(queue: Queue, model: &Model) -> Outcome<Value> {
    Ok(Value::list(model.queued(queue).map(|global| Value::pointer(model.pointer_to(global)))))
}

pub fn formula_list(_: Arguments, model: &mut Model) -> Outcome<Value> {
    queue_list(Queue::Formulas, model)
}

pub fn action_list(_: Arguments, model: &mut Model) -> Outcome<Value> {
    queue_list(Queue::Actions, model)
}

fn name_list(globals: impl Iterator<Item = Global>, model: &Model) -> Value {
    Value::list(globals.map(|global| Value::string(model.name(global))))
}

fn detail(global: Global, model: &Model) -> Value {
    Value::list([
        Value::string(model.name(global)),
        Value::string(model.symbol(global).kind().name().as_bytes()),
        Value::string(text_of(global, model)),
        name_list(model.targets(global), model),
        name_list(model.sources(global), model),
        Value::string(model.author_of(global)),
    ])
}

pub fn symboltable(_: Arguments, model: &mut Model) -> Outcome<Value> {
    Ok(Value::list(model.globals().map(|global| detail(global, model))))
}

pub fn symbols(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let wanted = arguments.text(0)?;
    let is_wanted = |global: &Global| {
        let symbol = model.symbol(*global);
        ["any", symbol.kind().name(), symbol.value.type_name(model)].iter().any(|kind| kind.as_bytes() == wanted)
    };
    Ok(name_list(model.globals().filter(is_wanted), model))
}

pub fn symboldetail(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    Ok(detail(arguments.symbol(0, model)?, model))
}

pub fn symboltext(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    Ok(Value::string(text_of(arguments.symbol(0, model)?, model)))
}

pub fn symboldefinition(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let global = arguments.symbol(0, model)?;
    let (symbol, name, text) = (model.symbol(global), model.name(global), text_of(global, model));
    Ok(Value::string(&match symbol.kind() {
        Kind::Variable => {
            let mut value = Vec::new();
            let show = if symbol.value.as_string().is_some() { Value::show_quoted } else { Value::show };
            show(&symbol.value, Floats::SixDecimals, model, &mut value);
            [name, b"=", &value, b";"].concat()
        }
        Kind::Formula => [name, b" is", text].concat(),
        _ if symbol.definition().is_none() => Vec::new(),
        kind => [kind.name().as_bytes(), b" ", name, b" ", text, b";"].concat(),
    }))
}

/// A copy of the function that the first argument names, made by no statement.
fn function_copy(arguments: Arguments, model: &Model) -> Outcome<(Global, Definition)> {
    let global = arguments.symbol(0, model)?;
    let Some(original) = model.symbol(global).definition().filter(|it| it.kind != Kind::Formula) else {
        fail!("`{}` is not a function that the program defined", model.label(global));
    };
    Ok((global, Definition { origin: None, ..Definition::clone(original) }))
}

pub fn copyproc(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let (_, copy) = function_copy(arguments, model)?;
    let name = model.mention_name(arguments.string(1)?);
    model.define(name, &[], Definition { kind: Kind::Proc, ..copy }, 0).map(|()| Value::UNDEFINED)
}

pub fn showpara(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let (global, copy) = function_copy(arguments, model)?;
    let (inner, shows_result) =
        (copy.code.clone(), arguments.get(1).and_then(Value::as_code).is_some_and(|it| it != 0));
    let code = Code::closure(move |arguments, model| {
        let report = |verb: &[u8], value: &Value, model: &Model| {
            stream::stdout().write(&[model.name(global), verb, &value.quoted(model), b"\n"].concat())
        };
        report(b" called with ", &Value::from_items(arguments.into()), model)?;
        let result = inner.run(arguments, model)?;
        if shows_result {
            report(b" returned ", &result, model)?;
        }
        Ok(result)
    });
    let triggers: Vec<_> = model.sources(global).collect();
    model.define(global, &triggers, Definition { code, pure_but_for: None, ..copy }, 0).map(|()| Value::UNDEFINED)
}

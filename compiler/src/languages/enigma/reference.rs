//! The built-ins as `enigma doc` and docs/built-ins.md describe them, made from their declarations.

use enigma_runtime::catalog::{ALL, Action, Builtin, Changes, Id, LoneList, Operand, Predefined, SECTIONS, Yields};

/// The variables that each call has of its own.
const CALL_VARIABLES: [(&str, &str); 3] = [
    (
        "args",
        "What was sent to this call: one object, or else a list. In the main file, a list of the program's arguments.",
    ),
    ("return", "What this call yields when it ends. It starts as none, and assigning to it does not end the call."),
    ("temp", "A copy of the object that the latest `|` of this call ended with. It starts as none."),
];

const INTRODUCTION: &str = "\
# Enigma's built-ins

`enigma doc NAME` shows one entry of this page, and `enigma doc --markdown` generates all of it.

The arguments stand before the `!`, so `slice(LIST, START, [END])` is called as `items 1 3 ! slice`. Brackets mark an
argument that may be left out, and `...` one that may be repeated. Each example is followed by the `repr` of its result.

A list that is sent alone counts as its items, so `pair ! mod` is a call with two arguments. The functions that take a lone
list whole say so. Where a number, string, file or function is needed, a list of one item stands for that item.
";

/// The name and summary of everything that is not a function.
fn values() -> impl Iterator<Item = (&'static str, &'static str)> {
    CALL_VARIABLES.into_iter().chain(Predefined::ALL.map(|(_, name, summary)| (name, summary)))
}

pub fn names<'a>() -> impl Iterator<Item = &'a str> {
    ALL.iter().map(|builtin| builtin.name).chain(values().map(|(name, _)| name))
}

/// What `enigma doc NAME` prints.
pub fn entry(name: &str) -> Option<String> {
    let Some(builtin) = Builtin::named(name) else {
        return values().find(|(own, _)| *own == name).map(|(_, summary)| format!("{name}\n\n{summary}\n"));
    };
    let (program, result) = builtin.example;
    let shown = if result == "none" { String::new() } else { format!("    {result}\n") };
    let (signature, description, changes) = (signature(builtin), sentences(builtin).join("\n"), changes(builtin));
    Some(format!("{signature}\n\n{description}\nChanges {changes}.\n\nExample:\n    enigma> {program};\n{shown}"))
}

/// What `enigma doc` prints.
pub fn index() -> String {
    let functions =
        SECTIONS.iter().map(|(title, builtins)| (*title, builtins.iter().map(|builtin| builtin.name).collect()));
    let sections = functions.chain([("Values", values().map(|(name, _)| name).collect())]);
    let section = |(title, names): (&str, Vec<&str>)| {
        let rows: String = names.chunks(10).map(|row| format!("    {}\n", row.join(" "))).collect();
        format!("{title}\n{rows}\n")
    };
    sections.map(section).collect::<String>() + "`enigma doc NAME` describes one.\n"
}

/// The whole of docs/built-ins.md.
pub fn page() -> String {
    let mut page = String::from(INTRODUCTION);
    for (title, builtins) in SECTIONS {
        page += &format!("\n## {title}\n\n| Function | Description | Changes | Example |\n|---|---|---|---|\n");
        for builtin in *builtins {
            let example = format!("`{};` → `{}`", builtin.example.0, builtin.example.1);
            page += &row(&[
                &format!("`{}`", signature(builtin)),
                &sentences(builtin).join(" "),
                changes(builtin),
                &example,
            ]);
        }
    }
    page += "\n## Values\n\n| Name | Description |\n|---|---|\n";
    page.extend(values().map(|(name, summary)| row(&[&format!("`{name}`"), summary])));
    page
}

fn row(cells: &[&str]) -> String {
    cells.iter().map(|cell| format!("| {} ", cell.replace('|', "\\|"))).collect::<String>() + "|\n"
}

pub fn signature(builtin: &Builtin) -> String {
    format!("{}({})", builtin.name, builtin.signature)
}

fn sentences(builtin: &Builtin) -> Vec<&'static str> {
    let is_one_for_each = matches!(builtin.action, Action::Map(_) | Action::StoreEach(_));
    let several = is_one_for_each.then_some("Several arguments give a list.");
    let takes_list = !matches!(builtin.operand(0), Operand::Number | Operand::String | Operand::File | Operand::Table);
    let whole = (builtin.lone_list == LoneList::Itself && builtin.arity.allows(1) && takes_list)
        .then_some("Takes a lone list whole.");
    [Some(builtin.summary), several, whole].into_iter().flatten().collect()
}

fn changes(builtin: &Builtin) -> &'static str {
    match builtin.changes() {
        Changes::First if builtin.yields == Yields::First => "its first argument, and yields it",
        Changes::First => "its first argument",
        Changes::Each => "each argument, and yields it",
        Changes::Unknown if builtin.id == Id::Update => "its first argument",
        Changes::Unknown if matches!(builtin.id, Id::Leave | Id::Break | Id::Continue | Id::Debug | Id::Embed) => {
            "no argument"
        }
        Changes::Unknown if matches!(builtin.action, Action::Control(_)) => {
            "only what the functions that it calls change"
        }
        Changes::Nothing | Changes::Unknown => "no argument",
    }
}

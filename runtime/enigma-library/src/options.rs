//! `options`.

use std::ffi::OsStr;

use enigma_core::process::{self, os_string};
use enigma_core::{Outcome, stream};
use enigma_runtime::Value;
use enigma_runtime::builtins::operand::{bytes, expected};
use enigma_runtime::catalog::declarations::NUM;
use lexopt::{Arg, Parser};

use crate::paths::string_of;

/// One entry of the table of defaults.
struct Setting {
    key: Value,
    /// With its dashes.
    flag: String,
    default: Value,
    given: Option<Value>,
}

/// Why parsing has ended early.
enum Stop {
    Help,
    Mistake(String),
}

pub fn parse(operands: &[&Value]) -> Outcome<Value> {
    let words = operands[0].as_list().ok_or_else(|| expected("a list of arguments", operands[0]))?;
    let defaults = operands[1].as_table().ok_or_else(|| expected("a table of defaults", operands[1]))?;
    let usage = match operands.get(2) {
        Some(usage) => String::from_utf8_lossy(&bytes(usage)?).trim_end().to_owned(),
        None => format!("usage: {} [OPTIONS] [ARGUMENTS]", shown(&crate::process::program_name(&[])?)),
    };
    let mut settings: Vec<Setting> = defaults.iter().map(|(key, default)| Setting::new(key, default)).collect();
    match read(Parser::from_args(words.iter().map(|word| os_string(&word.to_bytes()))), &mut settings) {
        Ok(others) => {
            let entries = settings.into_iter().map(|setting| (setting.key, setting.given.unwrap_or(setting.default)));
            Ok(Value::list([Value::table(entries), others]))
        }
        Err(Stop::Help) => {
            stream::stdout().write(help(&usage, &settings).as_bytes())?;
            process::exit(0)
        }
        Err(Stop::Mistake(mistake)) => {
            let usage = usage.lines().next().unwrap_or_default();
            stream::stderr().write(format!("error: {mistake}\n{usage}\n`--help` lists the options.\n").as_bytes())?;
            process::exit(2)
        }
    }
}

fn shown(value: &Value) -> String {
    String::from_utf8_lossy(&value.to_bytes()).into_owned()
}

/// Gives the arguments that are no options.
fn read(mut parser: Parser, settings: &mut [Setting]) -> Result<Value, Stop> {
    let mut others = Value::list([]);
    loop {
        let is_negative_number = |word: &OsStr| {
            let is_flag = settings.iter().any(|setting| word == OsStr::new(&setting.flag));
            !is_flag && matches!(word.as_encoded_bytes(), [b'-', b'0'..=b'9', ..] | [b'-', b'.', b'0'..=b'9', ..])
        };
        let number = parser.try_raw_args().and_then(|mut words| words.next_if(is_negative_number));
        let flag = match number.map_or_else(|| parser.next(), |number| Ok(Some(Arg::Value(number))))? {
            None => return Ok(others),
            Some(Arg::Short(letter)) => format!("-{letter}"),
            Some(Arg::Long(name)) => format!("--{name}"),
            Some(Arg::Value(word)) => {
                others.push(string_of(word));
                continue;
            }
        };
        match settings.iter().position(|setting| setting.flag == flag) {
            Some(position) => settings[position].take_value(&mut parser)?,
            None if flag == "--help" || flag == "-h" => return Err(Stop::Help),
            None => match settings.iter_mut().find(|setting| setting.negation().as_ref() == Some(&flag)) {
                Some(setting) => setting.given = Some(Value::bool(false)),
                None => return Err(unknown(&flag, settings)),
            },
        }
    }
}

fn unknown(flag: &str, settings: &[Setting]) -> Stop {
    let name = flag.trim_start_matches('-');
    let distance = |known: &str| match known.trim_start_matches('-') {
        known if known.starts_with(name) => 1,
        known => strsim::osa_distance(&name.to_lowercase(), &known.to_lowercase()),
    };
    let flags = settings.iter().map(|setting| &*setting.flag).chain(["--help"]);
    let nearest =
        flags.min_by_key(|known| distance(known)).filter(|known| distance(known) <= name.chars().count().div_ceil(3));
    let hint = nearest
        .filter(|known| name.len() > 1 || distance(known) == 0 || known.len() > 2)
        .map(|meant| format!("; did you mean `{meant}`?"));
    Stop::Mistake(format!("there is no option `{flag}`{}", hint.unwrap_or_default()))
}

impl Setting {
    fn new(key: &Value, default: &Value) -> Self {
        let name = shown(key);
        let flag = if name.chars().count() == 1 { format!("-{name}") } else { format!("--{name}") };
        Self { key: key.clone(), flag, default: default.clone(), given: None }
    }

    /// The flag that turns off a switch which is on by default.
    fn negation(&self) -> Option<String> {
        (self.default.as_bool() == Some(true)).then(|| format!("--no-{}", shown(&self.key)))
    }

    fn take_value(&mut self, parser: &mut Parser) -> Result<(), Stop> {
        if self.default.as_bool().is_some() {
            self.given = Some(Value::bool(true));
            return Ok(());
        }
        let word = string_of(parser.value()?);
        if self.default.as_list().is_some() {
            self.given.get_or_insert_with(|| Value::list([])).push(word);
        } else if self.default.number().is_some() {
            let mistake = |_| Stop::Mistake(format!("`{}` takes a number, but got {}", self.flag, word.excerpt()));
            self.given = Some(NUM.of(&[&word]).map_err(mistake)?);
        } else {
            self.given = Some(word);
        }
        Ok(())
    }

    /// How it is written, and what there is to say about it.
    fn help(&self) -> (String, String) {
        let (flag, default) = (&self.flag, format!("default: {}", self.default.excerpt()));
        match (self.default.type_name(), self.negation()) {
            (_, Some(negation)) => (format!("{flag}, {negation}"), default),
            ("boolean", _) => (flag.clone(), default),
            ("number", _) => (format!("{flag} NUMBER"), default),
            ("list", _) => (format!("{flag} TEXT"), format!("may be repeated; {default}")),
            _ => (format!("{flag} TEXT"), default),
        }
    }
}

fn help(usage: &str, settings: &[Setting]) -> String {
    let rows: Vec<_> = settings.iter().map(Setting::help).chain([("--help".into(), "shows this".into())]).collect();
    let width = rows.iter().map(|(flag, _)| flag.chars().count()).max().unwrap_or(0);
    let rows: String = rows.iter().map(|(flag, note)| format!("  {flag:width$}  {note}\n")).collect();
    format!("{usage}\n\noptions:\n{rows}")
}

impl From<lexopt::Error> for Stop {
    fn from(error: lexopt::Error) -> Self {
        Self::Mistake(match error {
            lexopt::Error::MissingValue { option: Some(flag) } => format!("`{flag}` needs a value"),
            lexopt::Error::UnexpectedValue { option, .. } => format!("`{option}` is a switch, and takes no value"),
            other => other.to_string(),
        })
    }
}

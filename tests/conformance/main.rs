//! Runs every program under `tests/cases/`, compiled and, where its language has an interpreter, interpreted.
//!
//! Beside a program `NAME.EXT`: `NAME.out` is its standard output, `NAME.in` its standard input, `NAME.args` its
//! arguments (one a line), `NAME.exit` its exit status (else 0), `NAME.err` phrases that standard error must hold (one
//! a line), and `NAME.methods/` its Cipherlang dictionary. Folders named `modules` and `assets` hold what cases import and embed.
//! `tests/cases/examples/NAME.out` and its like describe a run of `examples/NAME.EXT` or `examples/NAME/main.EXT`; a
//! second run of the same example is `NAME.LABEL.out`. Each case runs in an empty working directory.
//! The folder of a language that has no extension of its own is run with `--lang`.
#![allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "tests work with files and processes")]

mod platform;
#[allow(dead_code, reason = "the suite uses the rest")]
#[path = "../suite/sandbox.rs"]
mod sandbox;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::LazyLock;

use enigma::languages;
use enigma_core::process::os_string;
use libtest_mimic::{Arguments, Completion, Failed, Trial};
use platform::Platform;
use sandbox::{ENIGMA, Run, Sandbox, repository};

/// Signs of a message from Rust, which no user should see.
const LEAKS: [&str; 5] = ["panicked at", "error[E0", "RUST_BACKTRACE", "overflowed its stack", "a bug in enigma"];

static PLATFORM: LazyLock<Option<Platform>> = LazyLock::new(Platform::asked_for);

#[derive(Clone, Copy)]
enum Way {
    Compiled,
    Interpreted,
}

#[derive(Clone)]
struct Case {
    program: PathBuf,
    /// Any file of the case. The others differ from it in their extension.
    description: PathBuf,
}

fn main() -> ExitCode {
    let root = repository().join("tests/cases");
    let mut trials = Vec::new();
    for case in cases_in(&root) {
        let name = case.description.strip_prefix(&root).unwrap().with_extension("");
        let name = name.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "::");
        let has_interpreter = languages::of_file(&case.program).interpreter().is_some()
            && PLATFORM.as_ref().is_none_or(|platform| platform.command.is_some());
        let interpreted = has_interpreter.then_some(("interpreted", Way::Interpreted));
        for (label, way) in interpreted.into_iter().chain([("compiled", Way::Compiled)]) {
            let (name, case) = (format!("{name}::{label}"), case.clone());
            let reason = PLATFORM.as_ref().and_then(|platform| platform.reason_to_skip(&name));
            trials.push(Trial::ignorable_test(name, move || match reason {
                Some(reason) => Ok(Completion::ignored_with(reason)),
                None => case.run(way).map(|()| Completion::Completed),
            }));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn cases_in(directory: &Path) -> Vec<Case> {
    let mut cases = Vec::new();
    for path in entries(directory) {
        if path.is_dir() {
            if !path.ends_with("modules") && !path.ends_with("assets") && !has_extension(&path, "methods") {
                cases.extend(cases_in(&path));
            }
        } else if is_program(&path) {
            cases.push(Case { program: path.clone(), description: path });
        } else if directory.ends_with("cases/examples") && has_extension(&path, "out") {
            cases.push(Case { program: example(&path), description: path });
        }
    }
    cases
}

/// The example of which `description` describes a run.
fn example(description: &Path) -> PathBuf {
    let name = description.file_name().unwrap().to_str().unwrap().split('.').next().unwrap();
    let examples = repository().join("examples");
    let find = |directory: &Path, stem: &str| {
        entries(directory).into_iter().find(|path| is_program(path) && path.file_stem().unwrap() == stem)
    };
    let found = find(&examples, name).or_else(|| find(&examples.join(name), "main"));
    found.unwrap_or_else(|| panic!("{} describes no example", description.display()))
}

fn entries(directory: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(directory).into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn is_program(path: &Path) -> bool {
    languages::ALL.iter().flat_map(|language| language.extensions()).any(|extension| has_extension(path, extension))
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own == extension)
}

impl Case {
    fn run(&self, way: Way) -> Result<(), Failed> {
        let sandbox = Sandbox::new();
        let dictionary = sandbox.home().join(".ciplang/methods");
        for method in entries(&self.description.with_extension("methods")) {
            fs::create_dir_all(&dictionary)?;
            fs::copy(&method, dictionary.join(method.file_name().unwrap()))?;
        }
        let arguments = self.part("args");
        let arguments = arguments.split_inclusive(|&byte| byte == b'\n');
        let (build, mut command) = match (&*PLATFORM, way) {
            (Some(platform), Way::Compiled) => {
                let (build, command) = platform.build(&sandbox, &self.program, &self.flags());
                (Some(build), command)
            }
            (platform, _) => {
                let foreign = platform.as_ref().and_then(|it| Some(it.start(&sandbox, it.command.as_ref()?)));
                let mut command = foreign.unwrap_or_else(|| sandbox.command(ENIGMA));
                command.arg("run").args(matches!(way, Way::Interpreted).then_some("--interpret"));
                command.args(self.flags()).arg(&self.program);
                (None, command)
            }
        };
        command.args(arguments.map(|line| os_string(line.strip_suffix(b"\n").unwrap_or(line))));
        let run = match build {
            Some(build) if build.status != 0 => build,
            _ => {
                let run = Run::of(command, self.part("in"));
                Run { stderr: build.map(|build| build.stderr).unwrap_or_default() + &run.stderr, ..run }
            }
        };
        self.fault(&run).map_or(Ok(()), |fault| Err(format!("{fault}\nstandard error:\n{}", run.stderr).into()))
    }

    fn flags(&self) -> Vec<&'static str> {
        let folder = self.program.parent().and_then(|folder| languages::named(folder.file_name()?.to_str()?));
        folder.filter(|language| language.extensions().is_empty()).map_or(Vec::new(), |it| vec!["--lang", it.name()])
    }

    fn fault(&self, run: &Run) -> Option<String> {
        if LEAKS.iter().any(|leak| run.stderr.contains(leak)) {
            return Some("a message from Rust reached the user".into());
        }
        let status = String::from_utf8(self.part("exit")).unwrap();
        let status = if status.is_empty() { 0 } else { status.trim().parse().unwrap() };
        if run.status != status {
            return Some(format!("the exit status is {}, not {status}", run.status));
        }
        let lines = |bytes: &[u8]| -> Vec<_> {
            let lines = bytes.split(|&byte| byte == b'\n').map(|line| format!("\"{}\"", line.escape_ascii()));
            lines.chain(["the end".into()]).collect()
        };
        let mut pairs = lines(&run.stdout_bytes).into_iter().zip(lines(&self.part("out"))).zip(1..);
        if let Some(((actual, expected), number)) = pairs.find(|((actual, expected), _)| actual != expected) {
            return Some(format!("line {number} of the output is {actual}, not {expected}"));
        }
        let phrases = String::from_utf8(self.part("err")).unwrap();
        phrases.lines().find(|phrase| !run.stderr.contains(phrase)).map(|phrase| format!("no message has {phrase:?}"))
    }

    /// The contents of one of the case's files. One that is missing is empty.
    fn part(&self, extension: &str) -> Vec<u8> {
        fs::read(self.description.with_extension(extension)).unwrap_or_default()
    }
}

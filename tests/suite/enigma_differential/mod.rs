//! Compares compiled programs with the evaluator, on random programs that stress what the optimiser assumes.
//!
//! A long run takes its settings from the environment:
//!
//! ```text
//! FIRST_SEED=1000 PROGRAMS=2000 cargo test --test suite -- enigma_differential::compiled --nocapture
//! ```
//!
//! A seed gives one source file of several programs, since compiling takes far longer than running. A file that shows
//! a difference is shrunk, with at most `SHRINK_ATTEMPTS` builds, and saved under `target/tmp/differences/`.
//!
//! `TOPICS=exits,library` takes all trials from those grammars.
//!
//! Three more settings take absolute paths:
//!
//! | Variable | Names |
//! |---|---|
//! | `COMPILER` | another `enigma` command, to compile the programs |
//! | `EVALUATOR` | another `enigma` command, to interpret them |
//! | `KEEP_IN` | a folder that gets each file, as `seed-N.enigma`. The test `without_its_shortcuts` compiles none |

mod control;
mod expressions;
mod generator;
mod grammar;
mod kernels;
mod shape;
mod shrink;
mod statements;
mod trial;

use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::{env, fs, thread};

use self::generator::{PROGRAMS_PER_FILE, source_file};
use crate::sandbox::{ENIGMA, Run, Sandbox};
use crate::setting;

/// What must not depend on how a program is run.
#[derive(Debug, PartialEq, Eq)]
struct Behaviour {
    status: i32,
    stdout: String,
    /// The message and the place of the error that ended it.
    error: Vec<String>,
}

impl Behaviour {
    fn interpreted(source: &str) -> Self {
        Self::of(source, "EVALUATOR", "--interpret")
    }

    fn compiled(source: &str, flags: &str) -> Self {
        Self::of(source, "COMPILER", flags)
    }

    /// `variable` is the setting that may name another command.
    fn of(source: &str, variable: &str, flags: &str) -> Self {
        let sandbox = Sandbox::with("random.enigma", source);
        let mut shell = sandbox.command("/bin/sh");
        shell.args(["-c", &format!("ulimit -t 120; ulimit -v 4000000; exec \"$0\" run {flags} random.enigma")]);
        shell.arg(env::var_os(variable).unwrap_or_else(|| ENIGMA.into()));
        let run = Run::of(shell, "");
        assert!(!matches!(run.status, 126 | 127), "{variable} cannot be run: {}", run.stderr);
        let error = run.stderr.lines().skip_while(|line| !line.starts_with("error")).take(2);
        Self { status: run.status, stdout: run.stdout, error: error.map(String::from).collect() }
    }

    fn difference(&self, compiled: &Self) -> Option<String> {
        if (self.status, &self.error) != (compiled.status, &compiled.error) {
            let ending = |run: &Self| format!("status {} {:?}", run.status, run.error);
            return Some(format!("interpreted: {}\ncompiled:    {}", ending(self), ending(compiled)));
        }
        let [ours, theirs] = [self, compiled].map(|run| run.stdout.lines().chain(["(the end)"]));
        let (ours, theirs) = ours.zip(theirs).find(|(ours, theirs)| ours != theirs)?;
        Some(format!("interpreted: {ours:.300}\ncompiled:    {theirs:.300}"))
    }
}

fn save(folder: &Path, seed: u64, source: &str) -> PathBuf {
    let path = folder.join(format!("seed-{seed}.enigma"));
    fs::create_dir_all(folder).unwrap();
    fs::write(&path, source).unwrap();
    path
}

fn file_of(seed: u64) -> String {
    let source = source_file(seed);
    if let Some(folder) = env::var_os("KEEP_IN") {
        save(Path::new(&folder), seed, &source);
    }
    source
}

/// A report of the difference that the file of this seed shows, if any.
fn try_seed(seed: u64) -> Option<String> {
    let flags = if seed % 8 == 7 { "--no-optimize" } else { "" };
    let difference = |source: &str| {
        let interpreted = Some(Behaviour::interpreted(source)).filter(|run| run.status != 2)?;
        interpreted.difference(&Behaviour::compiled(source, flags))
    };
    let source = file_of(seed);
    let mut found = difference(&source)?;
    let shrunk = shrink::shrink(&source, setting("SHRINK_ATTEMPTS", 30), |candidate| {
        difference(candidate).map(|smaller| found = smaller).is_some()
    });
    let saved = save(&Path::new(env!("CARGO_TARGET_TMPDIR")).join("differences"), seed, &shrunk);
    let report = format!("seed {seed} {flags}, saved as {}\n{found}", saved.display());
    println!("{report}\n{shrunk}");
    Some(report)
}

#[test]
fn compiled_programs_do_what_the_evaluator_does() {
    let (first, files) = (setting("FIRST_SEED", 0), setting("PROGRAMS", 60).div_ceil(PROGRAMS_PER_FILE));
    let (seeds, reports) = (Mutex::new(first..first + files), Mutex::new(Vec::new()));
    let next_seed = || seeds.lock().unwrap().next();
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, NonZero::get) {
            scope.spawn(|| {
                std::iter::from_fn(next_seed).filter_map(try_seed).for_each(|it| reports.lock().unwrap().push(it));
            });
        }
    });
    let reports = reports.into_inner().unwrap();
    println!("{} programs in {files} files, of which {} files differ", files * PROGRAMS_PER_FILE, reports.len());
    assert!(reports.is_empty(), "{}", reports.join("\n\n"));
}

/// Naming `code` turns off the evaluator's own shortcuts, so this tests the reference against its plainest self.
#[test]
fn the_evaluator_does_the_same_without_its_shortcuts() {
    let first = setting("FIRST_SEED", 0);
    let files = setting("PROGRAMS", 600).div_ceil(PROGRAMS_PER_FILE);
    let mut finished = 0;
    for seed in first..first + files {
        let source = file_of(seed);
        let [quick, plain] = [source.clone(), format!("{source}code;")].map(|it| Behaviour::interpreted(&it));
        assert!(quick.status <= 1, "seed {seed} is rejected or does not end: {:?}\n{source}", quick.error);
        assert_eq!(quick.difference(&plain), None, "seed {seed}\n{source}");
        finished += quick.stdout.lines().filter(|line| line.starts_with("finished")).count() as u64;
    }
    let programs = files * PROGRAMS_PER_FILE;
    println!("{finished} of {programs} programs finish");
    assert!((programs / 2..programs).contains(&finished), "most programs should finish, and some fail");
}

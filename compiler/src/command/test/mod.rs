//! `enigma test`: runs the `test` blocks of Enigma files.
//!
//! Each file runs in a [`worker`], so that files share nothing. If a test ends that process, another goes on with the next test.

mod worker;

use std::collections::HashSet;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::Stdio;

use enigma_core::child::status_number;

use super::input::{STANDARD_INPUT, load, read, sources_of};
use super::paths::{self, Chosen};
use super::watch::WatchFlags;
use super::{console, launch};
use crate::failure::{Cannot, Failure, Status};
use crate::language::Language;
use crate::languages::enigma::Enigma;
use crate::languages::enigma::testing::{self, Event};
use crate::source::Sources;

#[derive(clap::Args)]
pub struct Arguments {
    /// Files, or folders to search for files that call `test` [default: the working directory]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Run only the tests whose names contain this
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    filter: Option<String>,

    #[command(flatten)]
    watch: WatchFlags,

    /// Be the worker for the one file, and skip this many of its tests
    #[arg(long, hide = true)]
    worker: Option<usize>,
}

pub fn run(Arguments { paths, filter, watch, worker }: Arguments) -> Result<(), Failure> {
    let filter = filter.unwrap_or_default();
    if let (Some(skipped), [path]) = (worker, &*paths) {
        return worker::run(path, filter, skipped);
    }
    if paths.iter().any(|path| path == Path::new(STANDARD_INPUT)) {
        return Err(Failure::rejected("tests cannot be read from standard input").with_help("name a file or a folder"));
    }
    watch.serve(|| paths::enigma_files(&paths).into_iter().flatten().map(|it| (it.path, &Enigma as _)).collect())?;
    let files = paths::enigma_files(&paths).into_iter().collect::<Result<Vec<_>, _>>()?;
    let programs = files.iter().filter(|file| !file.is_found || has_tests(&file.path));
    let programs = programs.map(|Chosen { path, .. }| load(path)).collect::<Result<Vec<_>, _>>()?;
    let mut tally = Tally::default();
    programs.into_iter().try_for_each(|sources| tally.run_file(sources, &filter))?;
    let Tally { passed, failed, .. } = tally;
    if passed + failed == 0 {
        let cause =
            if filter.is_empty() { "no test was found".into() } else { format!("no test has `{filter}` in its name") };
        console::show_failure(&Failure::new(cause).with_help("a test is written `\"name\" {...} ! test;`"));
    }
    tally.print(&format!("{passed} passed, {failed} failed\n"))?;
    if failed > 0 || passed == 0 { Err(Failure::silent(Status::Failed)) } else { Ok(()) }
}

/// A file that cannot be decoded may still show that it is meant, and is then refused like one that is named.
fn has_tests(path: &Path) -> bool {
    let lossy = || Some(sources_of(path, String::from_utf8_lossy(&read(path).ok()?).into()));
    load(path).ok().or_else(lossy).is_none_or(|mut sources| testing::has_tests(&mut sources))
}

#[derive(Default)]
struct Tally {
    passed: usize,
    failed: usize,
    /// The tests that earlier files have run. One that is imported by several counts once.
    reported: HashSet<Identity>,
    /// The program's output has left a line open.
    is_in_line: bool,
}

/// A test's file and name, and whether it passed.
type Identity = (PathBuf, String, bool);

struct Test {
    name: String,
    file: PathBuf,
}

impl Tally {
    fn run_file(&mut self, mut sources: Sources, filter: &str) -> Result<(), Failure> {
        Enigma.check(&mut sources);
        console::show_diagnostics(&sources);
        let (mut own, mut started) = (Vec::new(), 0);
        if sources.has_errors() {
            self.failed += 1;
            return self.print(&format!("FAIL  {}  it has errors, so no test ran\n", sources.main().path.display()));
        }
        while self.run_worker(&sources, filter, &mut started, &mut own)? {}
        self.reported.extend(own);
        Ok(())
    }

    /// Says whether a test has ended the worker, so that others may be left.
    fn run_worker(
        &mut self,
        sources: &Sources,
        filter: &str,
        started: &mut usize,
        own: &mut Vec<Identity>,
    ) -> Result<bool, Failure> {
        let path = &sources.main().path;
        let beside = |name: &str| path.with_file_name("").join(name);
        let mut command = launch::own_command()?;
        command.args(["test", "--worker", &started.to_string(), "--filter", filter, "--"]).arg(path);
        let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn().cannot("run", path)?;
        let mut output = BufReader::new(child.stdout.take().expect("the output is piped"));
        let (mut running, mut line) = (None, Vec::new());
        while output.read_until(b'\n', &mut line).cannot("run", path)? > 0 {
            let (written, event) = worker::separate(&line);
            self.is_in_line = written.last().map_or(self.is_in_line, |last| *last != b'\n');
            console::print(written)?;
            match event {
                None => {}
                Some(Event::Started { name, file }) => {
                    (running, *started) = (Some(Test { name, file: beside(&file) }), *started + 1);
                }
                Some(Event::Passed) => self.record(running.take(), path, None, None, own)?,
                Some(Event::Failed { place, details }) => {
                    let place = place.map(|(file, line)| (beside(&file), line));
                    self.record(running.take(), path, place, Some(&details), own)?;
                }
            }
            line.clear();
        }
        let (status, is_cut_short) = (status_number(child.wait().cannot("run", path)?), running.is_some());
        if is_cut_short || status != 0 {
            self.record(running, path, None, Some(&format!("error: the program ended, with status {status}\n")), own)?;
        }
        Ok(is_cut_short)
    }

    /// With no `test`, it is the rest of the file `main` that has failed.
    fn record(
        &mut self,
        test: Option<Test>,
        main: &Path,
        place: Option<(PathBuf, u32)>,
        failure: Option<&str>,
        own: &mut Vec<Identity>,
    ) -> Result<(), Failure> {
        let Test { name, file } = test.unwrap_or_else(|| Test { name: "outside the tests".into(), file: main.into() });
        let identity = (file.canonicalize().unwrap_or_else(|_| file.clone()), name.clone(), failure.is_none());
        if self.reported.contains(&identity) {
            return Ok(());
        }
        own.push(identity);
        let Some(details) = failure else {
            self.passed += 1;
            return self.print(&format!("ok    {}  {name}\n", file.display()));
        };
        self.failed += 1;
        let named = || Some((file.clone(), testing::line_of(&load(&file).ok()?.main().text, &name)?));
        let place = place.clone().filter(|(own, _)| *own == file).or_else(named).or(place);
        let place = place.map_or(file.display().to_string(), |(file, line)| format!("{}:{line}", file.display()));
        let details: String = details.lines().map(|line| format!("      {line}\n")).collect();
        self.print(&format!("FAIL  {place}  {name}\n{details}"))
    }

    /// Prints from the start of a line.
    fn print(&mut self, text: &str) -> Result<(), Failure> {
        console::print([if std::mem::take(&mut self.is_in_line) { "\n" } else { "" }, text].concat())
    }
}

//! `--watch`: gives the same command again whenever a file of the program changes.
//!
//! It polls, since a program has few files. That sees every way of saving one, on every kind of file system.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Child;
use std::thread::sleep;
use std::time::{Duration, Instant};

use enigma_core::child::status_number;
use walkdir::WalkDir;

use super::input::{STANDARD_INPUT, load};
use super::{console, launch};
use crate::driver::Key;
use crate::failure::{Cannot, Failure};
use crate::language::Language;

const PAUSE: Duration = Duration::from_millis(50);

/// How long a run has to end by itself once it is told to.
#[cfg(unix)]
const GRACE: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
pub struct WatchFlags {
    /// Start again whenever a file of the program changes
    #[arg(long)]
    watch: bool,

    /// This is one of the runs of `--watch`
    #[arg(long, hide = true)]
    watched: bool,
}

/// A main file, with its language.
pub type Root = (PathBuf, &'static dyn Language);

impl WatchFlags {
    /// Under `--watch` this returns only on failure. Otherwise the caller goes on to do its work once.
    pub fn serve(&self, roots: impl Fn() -> Vec<Root>) -> Result<(), Failure> {
        if self.watched {
            end_with_parent();
        }
        if !self.watch {
            return Ok(());
        }
        if roots().iter().any(|(path, _)| path == Path::new(STANDARD_INPUT)) {
            return Err(Failure::rejected("standard input cannot be watched").with_help("name a file"));
        }
        let mut words: Vec<OsString> = super::words()?.into_iter().skip(1).collect();
        words.iter_mut().filter(|word| *word == "--watch").take(1).for_each(|flag| *flag = "--watched".into());
        let mut command = launch::own_command()?;
        command.args(words);
        loop {
            let files: Vec<PathBuf> = roots().iter().flat_map(files_of).collect();
            let state = || Key::of((Vec::from_iter(roots().into_iter().map(|(path, _)| path)), stamps(&files)));
            let before = state();
            let mut run = Some(command.spawn().cannot("run", Path::new("enigma"))?);
            let mut seen = before;
            // An editor may take several steps to save, so a change counts once it has held still.
            loop {
                let start = Instant::now();
                let now = state();
                if now != before && now == seen {
                    break;
                }
                seen = now;
                sleep(PAUSE.max(10 * start.elapsed()));
                if let Some(status) = run.as_mut().and_then(|child| child.try_wait().ok()?) {
                    console::show(&format!(
                        "[watch] ended with status {}; waiting for a change\n",
                        status_number(status)
                    ));
                    run = None;
                }
            }
            run.into_iter().for_each(stop);
            console::show("[watch] a file has changed; starting again\n");
        }
    }
}

/// Every path that the program reads, or would if it were there.
fn files_of((path, language): &Root) -> Vec<PathBuf> {
    let Ok(mut sources) = load(path) else { return vec![path.clone()] };
    language.check(&mut sources);
    let read = [path].into_iter().chain(sources.paths().map(|(path, _)| path));
    read.chain(sources.unreadable()).chain(sources.embedded().keys()).cloned().collect()
}

fn stamps(paths: &[PathBuf]) -> Vec<Key> {
    paths.iter().flat_map(WalkDir::new).flatten().map(|entry| Key::stamp(entry.path())).collect()
}

/// Has this process end if the one that started it does.
pub fn end_with_parent() {
    #[cfg(target_os = "linux")]
    let _ = rustix::process::set_parent_process_death_signal(Some(rustix::process::Signal::TERM));
}

/// Ends a run, with the compilers and commands that it has started.
#[cfg(unix)]
fn stop(mut child: Child) {
    use rustix::process::{Pid, Signal, kill_process};

    let signal =
        |child: &Child, signal| family(Pid::from_child(child)).into_iter().for_each(|id| _ = kill_process(id, signal));
    signal(&child, Signal::TERM);
    let deadline = Instant::now() + GRACE;
    while matches!(child.try_wait(), Ok(None)) {
        if Instant::now() > deadline {
            signal(&child, Signal::KILL);
        }
        sleep(PAUSE / 10);
    }
}

#[cfg(not(unix))]
fn stop(mut child: Child) {
    let _ = child.kill().and_then(|()| child.wait());
}

/// A process and its descendants, as far as `/proc` shows them. A group of their own would take the terminal from them.
#[cfg(unix)]
fn family(head: rustix::process::Pid) -> Vec<rustix::process::Pid> {
    let id = |digits: &str| rustix::process::Pid::from_raw(digits.parse().ok()?);
    let with_parent = |entry: std::fs::DirEntry| {
        let own = id(entry.file_name().to_str()?)?;
        let status = String::from_utf8_lossy(&std::fs::read(entry.path().join("status")).ok()?).into_owned();
        Some((own, id(status.lines().find_map(|line| line.strip_prefix("PPid:"))?.trim())?))
    };
    let all: Vec<_> = std::fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(with_parent).collect();
    let (mut family, mut next) = (vec![head], 0);
    while let Some(&member) = family.get(next) {
        family.extend(all.iter().filter(|(_, parent)| *parent == member).map(|(own, _)| *own));
        next += 1;
    }
    family
}

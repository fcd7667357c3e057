//! Finds cargo and rustc, and says what to install when they are missing or too old.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use super::{Cache, Key, Shelf, files};
use crate::failure::{Cannot, Failure};

const OLDEST_VERSION: &str = env!("CARGO_PKG_RUST_VERSION");

pub struct Toolchain {
    /// What `rustc -vV` prints.
    pub(super) description: String,
    pub(super) sysroot: PathBuf,
    pub(super) rustc: PathBuf,
}

impl Toolchain {
    /// The user's toolchain. While that stays the same, this starts no process.
    pub fn find(cache: &Cache) -> Result<Self, Failure> {
        let chosen = env::var_os("RUSTC").filter(|rustc| !rustc.is_empty()).map_or("rustc".into(), PathBuf::from);
        let Some(launcher) = locate(&chosen) else {
            cargo()?;
            return Err(needs_rust(format!("`{}` was not found", chosen.display())));
        };
        let record = cache.entry(Shelf::Records, Key::of((Key::stamp(&launcher), rustup_choice())));
        if let Some(toolchain) = files::read_json(&record).and_then(|record| Self::recall(&record, &launcher)) {
            return Ok(toolchain);
        }
        cargo()?;
        let description = version_of(&launcher, "-vV")?;
        let toolchain = Self::new(description, ask(&launcher, "--print=sysroot")?.into(), &launcher);
        let stamp = Key::stamp(&toolchain.rustc).to_string();
        let found = json!([toolchain.description, toolchain.sysroot.to_str(), stamp]);
        // Without the record, the next build only asks again.
        let _ = files::write(&record, found.to_string().as_bytes());
        Ok(toolchain)
    }

    /// Fails if there is no toolchain to find. This needs no cache.
    pub fn require() -> Result<(), Failure> {
        cargo().map(drop)
    }

    /// The target triple of this machine.
    pub fn host(&self) -> &str {
        self.description.lines().find_map(|line| line.strip_prefix("host: ")).unwrap_or_default()
    }

    fn new(description: String, sysroot: PathBuf, launcher: &Path) -> Self {
        // Going round rustup's proxy saves its start-up time, and shows when it has updated the compiler.
        let is_proxy = locate(&launcher.with_file_name("rustup")).is_some_and(|it| files::is_same_file(&it, launcher));
        let real = locate(&sysroot.join("bin/rustc")).filter(|_| is_proxy);
        Self { description, sysroot, rustc: real.unwrap_or_else(|| launcher.into()) }
    }

    fn recall(record: &Value, launcher: &Path) -> Option<Self> {
        let toolchain = Self::new(record[0].as_str()?.into(), record[1].as_str()?.into(), launcher);
        (record[2] == Key::stamp(&toolchain.rustc).to_string()).then_some(toolchain)
    }
}

/// A command that runs a cargo which is new enough.
pub(super) fn cargo() -> Result<Command, Failure> {
    let cargo = locate(Path::new("cargo")).ok_or_else(|| needs_rust("`cargo` was not found".into()))?;
    version_of(&cargo, "--version")?;
    Ok(command(&cargo))
}

/// Cargo and rustup look for settings in the working directory and above it, so tools run at the root, where the only
/// settings are the user's own.
pub(super) fn command(tool: &Path) -> Command {
    let mut command = Command::new(tool);
    command.current_dir(tool.ancestors().last().unwrap_or(tool)).stdin(Stdio::null());
    // Deeply nested programs overflow rustc's usual stack. Each of its threads reserves this much, so it heeds any cap.
    command.env("RUST_MIN_STACK", (enigma_core::memory::most_bytes() / 32).clamp(8 << 20, 256 << 20).to_string());
    for name in ["CARGO_HOME", "RUSTUP_HOME"] {
        if let Some(path) = env::var_os(name).and_then(|path| std::path::absolute(path).ok()) {
            command.env(name, path);
        }
    }
    command
}

/// Where cargo keeps the sources that it downloads.
pub(super) fn cargo_home() -> Option<PathBuf> {
    tool_home("CARGO_HOME", ".cargo")
}

fn tool_home(variable: &str, default: &str) -> Option<PathBuf> {
    let chosen = env::var_os(variable).and_then(|path| std::path::absolute(path).ok());
    chosen.or_else(|| Some(env::home_dir()?.join(default)))
}

/// Changes when rustup would choose another toolchain.
fn rustup_choice() -> Key {
    let settings = tool_home("RUSTUP_HOME", ".rustup").and_then(|home| std::fs::read(home.join("settings.toml")).ok());
    Key::of((env::var_os("RUSTUP_TOOLCHAIN"), settings))
}

/// The absolute path of `tool`, which is looked up in `PATH` if it is a bare name.
pub(super) fn locate(tool: &Path) -> Option<PathBuf> {
    let directories = match tool.components().count() {
        1 => env::split_paths(&env::var_os("PATH")?).collect(),
        _ => vec![PathBuf::new()],
    };
    let mut suffixed = tool.as_os_str().to_owned();
    suffixed.push(env::consts::EXE_SUFFIX);
    let mut candidates = directories.iter().flat_map(|directory| [directory.join(&suffixed), directory.join(tool)]);
    std::path::absolute(candidates.find(|path| path.is_file())?).ok()
}

/// What `tool` prints for `flag`: its name, then its version, which must be new enough.
fn version_of(tool: &Path, flag: &str) -> Result<String, Failure> {
    let description = ask(tool, flag)?;
    let version = description.split_whitespace().nth(1).unwrap_or("unknown");
    let numbers = |version: &str| version.split('.').take(2).map_while(|part| part.parse().ok()).collect::<Vec<u32>>();
    if numbers(version) < numbers(OLDEST_VERSION) {
        return Err(needs_rust(format!("`{}` is too old: its version is {version}", tool.display())));
    }
    Ok(description)
}

fn ask(tool: &Path, flag: &str) -> Result<String, Failure> {
    let output = command(tool).arg(flag).output().cannot("run", tool)?;
    if !output.status.success() {
        let reason = String::from_utf8_lossy(&output.stderr);
        return Err(needs_rust(format!("`{}` does not work: {}", tool.display(), reason.trim())));
    }
    Ok(String::from_utf8_lossy(&output.stdout).trim().into())
}

fn needs_rust(message: String) -> Failure {
    Failure::new(message)
        .with_help(format!(
            "building needs Rust {OLDEST_VERSION} or later: install it from https://rustup.rs, or run `rustup update`"
        ))
        .with_help("`enigma run --interpret` and `enigma check` work without it")
}

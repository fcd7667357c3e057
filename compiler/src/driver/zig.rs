//! Links with zig, which brings the C libraries of every platform.
//!
//! rustc wants one program that behaves as gcc does. So this command stands in for that, and passes the work on to `zig cc`.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::Target;
use crate::failure::{Cannot, Failure};

/// Holds zig's name for the target, in a command that is standing in.
const VARIABLE: &str = "ENIGMA_ZIG_TARGET";

/// The oldest glibc that Rust supports, so that the executable runs wherever it can.
const GLIBC: &str = "2.17";

/// What zig calls `target`, if it has the libraries for it.
pub(super) fn name_of(target: &Target) -> Option<String> {
    let processor = match target.architecture() {
        name @ ("x86_64" | "aarch64") => name,
        "armv7" => "arm",
        _ => return None,
    };
    match target.environment() {
        _ if target.is_macos() => Some(format!("{processor}-macos")),
        "gnu" if target.is_windows() => Some(format!("{processor}-windows-gnu")),
        environment if target.is_musl() => Some(format!("{processor}-linux-{environment}")),
        environment if target.is_linux() => Some(format!("{processor}-linux-{environment}.{GLIBC}")),
        _ => None,
    }
}

/// Prepares `cargo` for this command to stand in, and gives its path as the linker and its bare name as the C compiler.
pub(super) fn stand_in(cargo: &mut Command, target: &str) -> Result<(OsString, OsString), Failure> {
    let own = own_path()?;
    // A configure script splits the name of its compiler at spaces, so that must be found through PATH.
    let path = env::var_os("PATH").unwrap_or_default();
    let path =
        env::join_paths(own.parent().map(Path::to_owned).into_iter().chain(env::split_paths(&path))).unwrap_or(path);
    cargo.env(VARIABLE, target).env("PATH", path).env("AR", "zig ar").env("RANLIB", "zig ranlib");
    Ok((own.clone().into(), own.file_name().unwrap_or_default().into()))
}

pub(super) fn own_path() -> Result<PathBuf, Failure> {
    env::current_exe().cannot("find", Path::new("enigma"))
}

/// The command that does the work, if this one was started as a stand-in.
pub fn substitute() -> Option<Command> {
    let target = env::var(VARIABLE).ok()?;
    let arguments: Vec<OsString> = env::args_os().skip(1).collect();
    let mut zig = Command::new("zig");
    zig.env_remove(VARIABLE);
    if arguments.first().is_some_and(|first| first == "-d") {
        zig.arg("dlltool").args(arguments);
    } else {
        // Unless told otherwise, zig compiles C with checks that call a library of its own.
        zig.args(["cc", "-target", &target, "-fno-sanitize=undefined"]);
        if target == "x86_64-macos" {
            // Its linker crashes on the tables for unwinding in libffi's assembly, so those go into sections that nothing reads.
            zig.args(["-D__eh_frame=__unused_1", "-D__compact_unwind=__unused_2"]);
        }
        zig.args(arguments.into_iter().filter_map(translated));
    }
    Some(zig)
}

/// An argument that is meant for gcc, as zig needs it.
fn translated(argument: OsString) -> Option<OsString> {
    let text = argument.to_str().unwrap_or_default();
    // Zig brings its own start-up code and support libraries. Rust names macOS's `iconv`, which zig lacks, but calls nothing in it.
    let is_needless = ["-lgcc", "-lmsvcrt", "-l:libpthread.a", "-liconv"].contains(&text)
        || ["rsbegin.o", "rsend.o"].iter().any(|object| text.ends_with(object))
        || ["--target=", "-Wl,--fix-cortex-a53", "-Wl,--disable-auto-image-base"]
            .iter()
            .any(|flag| text.starts_with(flag));
    match text {
        "-lgcc_s" | "-lgcc_eh" => Some("-lunwind".into()),
        // As with gcc, a static library serves where there is no dynamic one.
        "-Wl,-Bdynamic" => Some("-Wl,-search_paths_first".into()),
        _ => (!is_needless).then_some(argument),
    }
}

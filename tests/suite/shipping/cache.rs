//! The cache: what it spares, what it notices, and what it survives.

use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::Stdio;
use std::time::Duration;

use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;

use super::{assert_has, new_program, printing};
use crate::sandbox::{ENIGMA, Sandbox};

/// Puts a cargo and a rustc in `spies/` that note each start in `started`, and then become the real ones.
const SPIES: &str = r#"mkdir spies; for tool in cargo rustc; do
    printf '#!/bin/sh\necho %s >>"%s/started"\nexec "%s" "$@"\n' $tool "$PWD" "$(command -v $tool)" >spies/$tool
    chmod +x spies/$tool
done"#;

#[test]
fn an_unchanged_program_starts_no_tool_and_a_new_toolchain_is_noticed() {
    let (sandbox, output) = new_program();
    sandbox.shell(SPIES).success();
    let run = |path: &str| {
        sandbox.write("started", "");
        assert_eq!(sandbox.shell(&format!("PATH={path} $ENIGMA new.cpl")).success(), output);
        std::fs::read_to_string(sandbox.path("started")).unwrap()
    };
    assert_has(&run("$PWD/spies:$PATH"), &["rustc"]);
    assert_eq!(run("$PWD/spies:$PATH"), "");
    assert_eq!(run("/nowhere"), "");

    // This rustc calls itself another version, and the cargo beside it builds nothing, so a new build shows as a failure.
    let other = r#"printf '#!/bin/sh\necho rustc 99.0.0\n' >spies/rustc; printf '#!/bin/sh\necho cargo 99.0.0\n' >spies/cargo
                   PATH=$PWD/spies:$PATH $ENIGMA new.cpl"#;
    assert_has(&sandbox.shell(other).failure(1), &["cargo could not build"]);
}

#[test]
fn every_source_counts_by_its_content() {
    let sandbox = Sandbox::with("a.cpl", printing("one"));
    assert_eq!(sandbox.enigma(&["a.cpl"]).success(), "one\n");
    let same_size_and_time = "sed s/one/two/ a.cpl >b; touch -r a.cpl b; mv b a.cpl; $ENIGMA a.cpl";
    assert_eq!(sandbox.shell(same_size_and_time).success(), "two\n");

    sandbox.write("a.cpl", "var x\napply mine<> to x\nwrite x to _stdout\n");
    for (home, line) in [("first", "one"), ("first", "two"), ("second", "three")] {
        sandbox.write(format!("{home}/.ciplang/methods/mine.cpl"), printing(line));
        assert_eq!(sandbox.shell(&format!("HOME=$PWD/{home} $ENIGMA a.cpl")).success(), format!("{line}\n"));
    }
    assert_has(&sandbox.shell("rm -r second/.ciplang; HOME=$PWD/second $ENIGMA a.cpl").failure(2), &["mine"]);
}

#[test]
fn kills_and_parallel_builds_leave_a_working_cache() {
    let sandbox = Sandbox::new();
    let start = |subcommand, number: u64| {
        let file = format!("{number}.cpl");
        if !sandbox.path(&file).exists() {
            sandbox.write(&file, printing(&number.to_string()));
        }
        let mut command = sandbox.command(ENIGMA);
        command.args([subcommand, &*file]).env("ENIGMA_CACHE_DIR", "cache");
        command.process_group(0).stdout(Stdio::piped()).spawn().unwrap()
    };
    for (round, milliseconds) in (0..).zip([2, 20, 60, 120, 200, 300, 500, 800, 1200]) {
        let mut child = start(if round % 3 == 0 { "build" } else { "run" }, round % 4);
        std::thread::sleep(Duration::from_millis(milliseconds));
        // Every other time, cargo and rustc outlive the command.
        if round % 2 == 0 {
            killpg(Pid::from_raw(child.id() as i32), Signal::SIGKILL).unwrap();
        }
        child.kill().unwrap();
        child.wait().unwrap();
    }
    let runs = [0, 1, 1, 2, 3].map(|number| (number, start("run", number)));
    let builds = [0, 1, 2].map(|number| (number, start("build", number)));
    for (number, child) in runs {
        assert_eq!(child.wait_with_output().unwrap().stdout, format!("{number}\n").as_bytes());
    }
    for (number, mut child) in builds {
        assert!(child.wait().unwrap().success());
        assert_eq!(sandbox.shell(&format!("./{number}")).success(), format!("{number}\n"));
    }

    let emptied = "export ENIGMA_CACHE_DIR=cache; for file in cache/*/executables/* cache/*/workspaces/*/libraries/*
                   do : >$file; done; $ENIGMA 1.cpl; $ENIGMA build 2.cpl; ./2";
    assert_eq!(sandbox.shell(emptied).success(), "1\n2\n");

    // A crash may leave a file with its length, but not its contents.
    sandbox.write("4.cpl", printing("4"));
    let spoilt = r#"export ENIGMA_CACHE_DIR=cache; zero() { size=$(wc -c <$1); : >$1; truncate -s $size $1; }
                    for file in cache/*/executables/*; do zero $file; done; $ENIGMA 1.cpl
                    for file in $(find cache -name '*enigma_core*.rlib'); do zero $file; done; $ENIGMA 4.cpl"#;
    assert_eq!(sandbox.shell(spoilt).success(), "1\n4\n");
}

#[test]
fn the_cache_is_private_and_bounded_serves_when_read_only_and_can_be_cleared() {
    let (sandbox, output) = new_program();
    let shell = |script: &str| sandbox.shell(&format!("unset ENIGMA_CACHE_DIR; umask 0; {script}")).success();
    let in_xdg = |script: &str| shell(&format!("export XDG_CACHE_HOME=$PWD/xdg; {script}"));
    let count = |shelf: &str| {
        let table = in_xdg("$ENIGMA cache");
        table.lines().find_map(|row| row.strip_prefix(shelf)).unwrap().split_whitespace().next().unwrap().to_owned()
    };
    assert_eq!(shell("$ENIGMA cache dir"), format!("{}/.cache/enigma\n", sandbox.home().display()));
    assert_eq!(in_xdg("ENIGMA_CACHE_DIR=own $ENIGMA cache dir"), format!("{}\n", sandbox.path("own").display()));

    assert_eq!(in_xdg("$ENIGMA new.cpl"), output);
    assert_eq!(sandbox.path("xdg/enigma").metadata().unwrap().permissions().mode() & 0o777, 0o700);
    assert_eq!([count("executables"), count("workspaces")], ["1", "1"]);

    sandbox.write("next.cpl", printing("next"));
    // Root may write anything, until it gives that up.
    let as_user = if rustix::process::geteuid().is_root() { "setpriv --bounding-set=-all" } else { "" };
    let read_only = format!(
        "chmod -R a-w xdg; {as_user} $ENIGMA new.cpl; {as_user} $ENIGMA next.cpl 2>&1; echo =$?; chmod -R u+w xdg"
    );
    assert_has(&in_xdg(&read_only), &[&output, "Permission denied", "ENIGMA_CACHE_DIR", "=1"]);

    assert_eq!(in_xdg("ENIGMA_CACHE_LIMIT_MB=0 $ENIGMA next.cpl"), "next\n");
    assert_eq!([count("executables"), count("workspaces")], ["1", "0"]);

    sandbox.write("xdg/enigma/notes", "mine");
    assert_has(&in_xdg("$ENIGMA cache clear"), &["Removed"]);
    assert_eq!(count("executables"), "0");
    assert!(sandbox.path("xdg/enigma/notes").exists());
}

#[test]
fn a_cache_that_cannot_be_used_is_explained() {
    let (sandbox, _) = new_program();
    let message = sandbox.shell("ENIGMA_CACHE_DIR=new.cpl/cache $ENIGMA new.cpl").failure(1);
    assert_has(&message, &["cannot create the cache", "ENIGMA_CACHE_DIR"]);
    assert_has(&sandbox.shell("ENIGMA_CACHE_LIMIT_MB=much $ENIGMA cache").failure(2), &["`much`"]);
    // Only root can make a folder that is someone else's.
    if rustix::process::geteuid().is_root() {
        let foreign = "export ENIGMA_CACHE_DIR=theirs; $ENIGMA cache; chown -R 1 theirs; $ENIGMA new.cpl";
        assert_has(&sandbox.shell(foreign).failure(1), &["belongs to another user"]);
    }
}

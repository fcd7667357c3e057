//! A program dies of the signals that should end it, but what it has written is kept.

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;
use std::time::Duration;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use super::errands::Errands;
use crate::sandbox::{ENIGMA, Sandbox};

/// Starts a program that says `ready` on standard error, writes `kept` and spins, and then sends it `signals`. It must die of the last.
#[track_caller]
fn end(sandbox: &Sandbox, setting: &str, words: &[&str], signals: &[Signal]) {
    let mut command = sandbox.command("env");
    command.args(["--default-signal", setting, ENIGMA]).args(words);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let said = BufReader::new(child.stderr.as_mut().unwrap()).lines().map(Result::unwrap).any(|line| line == "ready");
    assert!(said, "{words:?} did not start");
    let process = Pid::from_raw(child.id() as i32);
    // Only time on the processor shows that it has gone on to its loop, however busy the machine is.
    let ticks = || -> u64 {
        let status = fs::read_to_string(format!("/proc/{process}/stat")).unwrap();
        status.rsplit(") ").next().unwrap().split(' ').nth(11).unwrap().parse().unwrap()
    };
    let start = ticks();
    while ticks() < start + 3 {
        assert!(child.try_wait().unwrap().is_none(), "{words:?} did not spin");
        std::thread::sleep(Duration::from_millis(5));
    }
    signals.iter().for_each(|&signal| kill(process, signal).unwrap());
    let output = child.wait_with_output().unwrap();
    let expected = signals.last().map(|&signal| signal as i32);
    assert_eq!((output.status.signal(), &*output.stdout), (expected, &b"kept\n"[..]), "{words:?}");
}

#[test]
fn enigma_keeps_the_output_of_every_stream() {
    for errands in Errands::both() {
        for signal in [Signal::SIGTERM, Signal::SIGINT, Signal::SIGHUP] {
            end(&errands.sandbox, "--", &[errands.subcommand, &["errands.enigma", "spin"]].concat(), &[signal]);
            assert_eq!(fs::read_to_string(errands.sandbox.path("log")).unwrap(), "logged\n");
        }
    }
}

#[test]
fn eden_keeps_its_output() {
    let sandbox = Sandbox::with("spin.e", r#"fprintf(stderr, "ready\n"); writeln("kept"); while (1) ;"#);
    end(&sandbox, "--", &["spin.e"], &[Signal::SIGTERM]);
    end(&sandbox, "--", &["run", "--interpret", "spin.e"], &[Signal::SIGHUP]);
}

/// These languages have no standard error to say that they are ready, so only their time on the processor tells.
#[test]
fn the_other_languages_keep_their_output() {
    let sandbox = Sandbox::with("spin.sigma", "log {\"kept\"}‼️ var n <- 0‼️ when {true} » n <- n + 1‼️ «");
    sandbox.write("spin.eno", "say: kept\nn: 0\n# while < -1 n\n    n: + n 1\n");
    for program in ["spin.sigma", "spin.eno"] {
        let script = format!(
            "$ENIGMA build {program} -o spin || exit; ./spin >out &
             until [ $(cut -d ' ' -f 14 /proc/$!/stat) -ge 3 ]; do sleep 0.01; done; kill $!; wait $!; echo $?; cat out"
        );
        assert_eq!(sandbox.shell(&script).success(), "143\nkept\n", "{program}");
    }
}

#[test]
fn a_signal_that_nohup_ignores_stays_ignored() {
    let Errands { sandbox, .. } = Errands::compiled();
    end(&sandbox, "--ignore-signal=HUP", &["errands.enigma", "spin"], &[Signal::SIGHUP, Signal::SIGTERM]);
}

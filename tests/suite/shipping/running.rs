//! Programs among pipes, full disks, signals and limits, both compiled and interpreted.

use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use enigma_core::process::os_string;
use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use super::assert_has;
use super::errands::Errands;
use crate::sandbox::Run;

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    for errands in Errands::both() {
        let run = errands.shell("(errand flood; echo $? >&2) | head -n 1");
        assert_eq!((&*run.stdout, &*run.stderr), ("line\n", "0\n"));

        // It does not hide how a program that was ending anyway ends.
        for (errand, status) in [("exit", 7), ("fail", 1)] {
            let (_, unread) = std::io::pipe().unwrap();
            let output = errands.command(errand).stdout(unread).output().unwrap();
            assert_eq!(output.status.code(), Some(status));
            assert_eq!(String::from_utf8_lossy(&output.stderr).contains("gave up"), errand == "fail");
        }
    }
}

#[test]
fn a_failed_write_is_an_error_even_at_the_last_flush() {
    for errands in Errands::both() {
        for script in ["errand greet >/dev/full", "errand flood >/dev/full", "errand exit >/dev/full"] {
            assert_has(&errands.shell(script).failure(1), &["stdout", "No space left on device"]);
        }
        assert_has(&errands.shell("errand save /dev/full").failure(1), &["/dev/full", "No space left on device"]);
        assert_has(&errands.shell("errand greet 1<errands.enigma").failure(1), &["Bad file descriptor"]);
        assert_has(&errands.shell("ulimit -f 1; errand save big").failure(1), &["File too large"]);
    }
}

#[test]
fn a_prompt_comes_before_its_read_and_signals_and_statuses_pass_through() {
    for errands in Errands::both() {
        let mut child = errands.asking();
        child.stdin.take().unwrap().write_all(b"you\n").unwrap();
        assert_eq!(child.wait_with_output().unwrap().stdout, b"hello, you\n");

        let mut child = errands.asking();
        let _open = child.stdin.take();
        kill(Pid::from_raw(child.id() as i32), Signal::SIGTERM).unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(Signal::SIGTERM as i32));
        assert_eq!(errands.shell("errand exit").status, 7);
    }
}

#[test]
fn any_bytes_pass_unchanged() {
    let mut random = fastrand::Rng::with_seed(4);
    let text = "é日🌍\r\n\u{feff}".repeat(10_000).into_bytes();
    let bytes: Vec<u8> = (0..=255).chain((0..200_000).map(|_| random.u8(..))).chain(text).chain([0xF0, 0x9F]).collect();
    let word: Vec<u8> = (1..=255).collect();
    for errands in Errands::both() {
        for errand in ["characters", "lines"] {
            assert!(Run::of(errands.command(errand), &bytes).stdout_bytes == bytes, "{errand} changed the bytes");
        }
        let mut command = errands.command("arguments");
        command.arg(os_string(&word)).arg("").arg(os_string(b"\xED\xA0\x80"));
        assert_eq!(Run::of(command, "").stdout_bytes, [&word[..], b"||\xED\xA0\x80|"].concat());
    }
}

#[test]
fn a_pipe_that_does_not_block_is_waited_for() {
    let (reader, mut writer) = std::io::pipe().unwrap();
    fcntl(&reader, FcntlArg::F_SETFL(OFlag::O_NONBLOCK)).unwrap();
    let errands = Errands::compiled();
    let mut child = errands.command("ask").stdin(reader).stdout(Stdio::piped()).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0; 6]).unwrap();
    std::thread::sleep(std::time::Duration::from_millis(50));
    writer.write_all(b"late\n").unwrap();
    assert_eq!(child.wait_with_output().unwrap().stdout, b"hello, late\n");
}

#[test]
fn a_gigabyte_streams_through_64_megabytes() {
    let script = "yes $(seq -s é 100) | head -c 1000000000 | (ulimit -v 64000; errand lines) | wc -c";
    assert_eq!(Errands::compiled().shell(script).success(), "1000000000\n");
}

#[test]
fn a_list_a_million_deep_is_copied_compared_printed_and_freed() {
    for errands in Errands::both() {
        assert_eq!(errands.shell("ulimit -s 256; errand nest").success(), "true false 2000002 []\n");
    }
}

#[test]
fn past_a_limit_comes_a_quick_refusal() {
    let refusals = [
        ("recurse", "nested too deeply"),
        ("hoard", "memory"),
        ("pow 10 9999999999", "pow"),
        ("pow 1.5 9999999999", "pow"),
        ("num 1e999999999", "num"),
        ("num 1e-999999999", "num"),
        ("round 999999999", "round"),
    ];
    for errands in Errands::both() {
        assert_eq!(errands.shell("ulimit -v 64000; errand greet").success(), "hello\n");
        for (errand, phrase) in refusals {
            let message = errands.shell(&format!("ulimit -v 300000; ulimit -t 10; errand {errand}")).failure(1);
            assert_has(&message, &[phrase]);
            assert_eq!(message.contains("out of memory"), errand == "hoard", "{message}");
        }
    }
}

#[test]
fn a_late_failure_is_blamed_on_its_own_file() {
    for errands in Errands::both() {
        let run = errands.shell("errand abandon /dev/full");
        assert_eq!((run.status, &*run.stdout), (1, "the other file is fine\n"));
        assert_eq!(run.stderr, "error: cannot write to \"/dev/full\": No space left on device\n");
    }
}

#[test]
fn output_survives_running_out_of_memory() {
    for errands in Errands::both() {
        let run = errands.shell("(ulimit -v 300000; errand overflow >out); echo $?; head -c 5 out; cat log");
        assert_eq!((&*run.stdout, &*run.stderr), ("1\nkept\nlogged\n", "error: out of memory\n"));
    }
}

#[test]
fn the_process_has_the_name_of_the_script() {
    for errands in Errands::both() {
        assert_eq!(errands.shell("errand system 'cat /proc/$PPID/comm'").success(), "errands.enigma\nstatus 0\n");
    }
}

//! Devices, message queues, sleeping and Ctrl-C. One program holds all the scenes, so that it is compiled once.

use std::ffi::c_long;
use std::fs::{self, File};
use std::io::{BufRead, BufReader, Lines, Read, Write};
use std::process::{Child, ChildStdout, Stdio};
use std::time::Duration;

use nix::sys::signal::{Signal, kill};
use nix::sys::stat::Mode;
use nix::unistd::{Pid, mkfifo, ttyname};

use super::MODES;
use crate::sandbox::{ENIGMA, Sandbox};

const SCENES: &str = r#"
path = eden_arguments()[2];
setbuf(stdout, 0);
switch (eden_arguments()[1]) {
  case "serial":
    line = rawserialopen(path);
    writeln("open");
    for (heard = ""; heard# < 3; heard = heard // rawserialread(line, 3 - heard#)) ;
    rawwrite(line, "<" // heard // ">\n");
    rawserialclose(line);
    break;
  case "joystick":
    stick = usbhidopen(path);
    writeln(usbhidread(stick));
    fdready(stick, 'r', @);
    writeln(usbhidread(stick));
    fdready(stick, 'r', @);
    writeln(usbhidread(stick), usbhidread(stick));
    usbhidclose(stick);
    break;
  case "queue":
    queue = get_msgq(0, 01600);
    send_msg(queue, [1, "first"], 0);
    send_msg(queue, [2, "second"], 0);
    writeln(receive_msg(queue, 2, 0), receive_msg(queue, 0, 0), receive_msg(queue, 0, 04000), error_no());
    writeln(remove_msgq(queue), send_msg(queue, [1, ""], 0));
    break;
  case "sleep":
    proc edeninterruptedhook { writeln("hook"); removeedenclock(&tick); }
    setedenclock(&tick, 3600000);
    todo("writeln(\"waiting\");");
    break;
  case "spin":
    proc edeninterruptedhook { writeln("hook"); }
    writeln("spinning");
    while (1) ;
  case "runaway":
    func endless { return 1 + endless(); }
    endless();
}
"#;

/// A running scene, which is ended if its test fails.
struct Scene {
    child: Child,
    lines: Lines<BufReader<ChildStdout>>,
}

impl Scene {
    fn start(sandbox: &Sandbox, mode: &[&str], scene: &str, path: &str) -> Self {
        sandbox.write("scenes.e", SCENES);
        let mut command = sandbox.command(ENIGMA);
        let mut child = command.args(mode).args(["scenes.e", scene, path]).stdout(Stdio::piped()).spawn().unwrap();
        Self { lines: BufReader::new(child.stdout.take().unwrap()).lines(), child }
    }

    #[track_caller]
    fn says(&mut self, line: &str) {
        assert_eq!(self.lines.next().transpose().unwrap().as_deref(), Some(line));
    }

    fn interrupt(&self) {
        kill(Pid::from_raw(self.child.id() as i32), Signal::SIGINT).unwrap();
    }

    #[track_caller]
    fn ends_with(mut self, status: i32) {
        assert_eq!(self.child.wait().unwrap().code(), Some(status));
    }
}

impl Drop for Scene {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

#[test]
fn a_serial_line_is_raw() {
    for mode in MODES {
        let (sandbox, terminal) = (Sandbox::new(), nix::pty::openpty(None, None).unwrap());
        let mut scene = Scene::start(&sandbox, mode, "serial", ttyname(&terminal.slave).unwrap().to_str().unwrap());
        scene.says("open");
        // A line that was not raw would wait for a newline, echo, and change all three of these.
        let (mut far_end, mut answer) = (File::from(terminal.master), [0; 6]);
        far_end.write_all(b"\r\x03\x7F").unwrap();
        far_end.read_exact(&mut answer).unwrap();
        assert_eq!(&answer, b"<\r\x03\x7F>\n");
        scene.ends_with(0);
    }
}

#[test]
fn an_input_event_is_given_once_all_of_it_has_arrived() {
    let time = [7 as c_long, 250_000].map(c_long::to_ne_bytes).concat();
    let event = [&*time, &3u16.to_ne_bytes(), &1u16.to_ne_bytes(), &(-40i32).to_ne_bytes()].concat();
    for mode in MODES {
        let sandbox = Sandbox::new();
        mkfifo(&sandbox.path("stick"), Mode::S_IRWXU).unwrap();
        let mut stick = File::options().read(true).write(true).open(sandbox.path("stick")).unwrap();
        let mut scene = Scene::start(&sandbox, mode, "joystick", "stick");
        for part in [&event[..5], &event[5..]] {
            scene.says("[]");
            stick.write_all(part).unwrap();
        }
        scene.says("[[7,250],3,1,-40][]");
        scene.ends_with(0);
    }
}

#[test]
fn messages_pass_through_a_private_queue() {
    let sandbox = Sandbox::new();
    let mut scene = Scene::start(&sandbox, MODES[0], "queue", "");
    scene.says(&format!("[2,\"second\"][1,\"first\"]@{}", nix::errno::Errno::ENOMSG as i32));
    scene.says("0-1");
    scene.ends_with(0);
}

#[test]
fn a_program_sleeps_between_ticks_until_ctrl_c_calls_its_hook() {
    for mode in MODES {
        let sandbox = Sandbox::new();
        let mut scene = Scene::start(&sandbox, mode, "sleep", "");
        scene.says("waiting");
        let is_asleep = |_| {
            std::thread::sleep(Duration::from_millis(10));
            fs::read_to_string(format!("/proc/{}/stat", scene.child.id())).unwrap().contains(") S ")
        };
        assert!((0..3000).any(is_asleep));
        scene.interrupt();
        scene.says("hook");
        scene.ends_with(0);
    }
}

#[test]
fn ctrl_c_abandons_a_loop_for_the_hook() {
    for mode in MODES {
        let sandbox = Sandbox::new();
        let mut scene = Scene::start(&sandbox, mode, "spin", "");
        scene.says("spinning");
        scene.interrupt();
        scene.says("hook");
        scene.ends_with(130);
    }
}

#[test]
fn endless_recursion_is_an_error() {
    let run = Sandbox::with("scenes.e", SCENES).enigma(&["run", "scenes.e", "runaway", ""]);
    assert!(run.failure(1).contains("calls are nested too deeply"));
}

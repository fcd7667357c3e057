//! Runs the command on a pseudo-terminal, and types at it.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::AsFd;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};

use nix::poll::{PollFd, PollFlags, poll};
use nix::pty::{Winsize, openpty};

use crate::sandbox::{ENIGMA, Sandbox};

/// How long the command may stay silent before the test gives up on it.
const PATIENCE_MILLISECONDS: u16 = 60_000;

pub struct Terminal {
    master: File,
    child: Child,
    /// What has been shown since the last thing that was awaited.
    unread: Vec<u8>,
}

impl Terminal {
    pub fn start(sandbox: &Sandbox, arguments: &[&str]) -> Self {
        let mut command = sandbox.command(ENIGMA);
        command.args(arguments);
        Self::of(command)
    }

    pub fn of(mut command: Command) -> Self {
        let pty = openpty(&Winsize { ws_row: 24, ws_col: 80, ws_xpixel: 0, ws_ypixel: 0 }, None).unwrap();
        let end = || pty.slave.try_clone().unwrap();
        command.env("TERM", "xterm").env("NO_COLOR", "1").stdin(end()).stdout(end()).stderr(end());
        #[allow(unsafe_code)]
        // SAFETY: the closure makes two system calls and nothing else. They let the terminal turn Ctrl-C into a signal.
        unsafe {
            command.pre_exec(|| {
                nix::unistd::setsid()?;
                Ok(nix::errno::Errno::result(nix::libc::ioctl(0, nix::libc::TIOCSCTTY as _, 0)).map(drop)?)
            });
        }
        Self { master: pty.master.into(), child: command.spawn().unwrap(), unread: Vec::new() }
    }

    pub fn press(&mut self, keys: &str) {
        self.master.write_all(keys.as_bytes()).unwrap();
    }

    /// Waits until `text` is shown, and gives what came before it.
    #[track_caller]
    pub fn wait_for(&mut self, text: &str) -> String {
        loop {
            if let Some(start) = self.unread.windows(text.len()).position(|window| window == text.as_bytes()) {
                let shown: Vec<_> = self.unread.drain(..start + text.len()).take(start).collect();
                return String::from_utf8_lossy(&shown).into();
            }
            let is_ready =
                poll(&mut [PollFd::new(self.master.as_fd(), PollFlags::POLLIN)], PATIENCE_MILLISECONDS) != Ok(0);
            let mut buffer = [0; 4096];
            let count = if is_ready { self.master.read(&mut buffer).unwrap_or(0) } else { 0 };
            assert!(count > 0, "{text:?} was never shown, only {:?}", String::from_utf8_lossy(&self.unread));
            self.unread.extend(&buffer[..count]);
        }
    }

    /// Presses `keys` and Enter, and gives the lines shown from then until `prompt`.
    #[track_caller]
    pub fn enter(&mut self, keys: &str, prompt: &str) -> Vec<String> {
        self.press(&format!("{keys}\r"));
        self.wait_for("\n");
        let shown = self.wait_for(prompt);
        let pieces = shown.split(['\r', '\n']).filter(|piece| !piece.contains('\x1b'));
        pieces.map(str::trim_end).filter(|line| !line.is_empty()).map(String::from).collect()
    }

    pub fn exit_status(mut self) -> Option<i32> {
        self.child.wait().unwrap().code()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

//! The library on bad and untidy input, on real files, and as part of a build.
//!
//! Compiled programs call the same functions as the evaluator, so most of these tests build nothing.

mod building;
mod data;
mod escaping;
mod files;
mod refusals;
mod tools;

use crate::sandbox::Sandbox;

/// The text of what the commands yield, or of their error. They get 1 GB and ten seconds.
fn outcome(sandbox: &Sandbox, commands: &str) -> String {
    sandbox.write("try.enigma", format!("{{{commands} = return;}} ! try | temp 1 ! get | stdout temp ! write;"));
    sandbox.shell("ulimit -v 1000000; ulimit -t 10; exec $ENIGMA run --interpret try.enigma").success()
}

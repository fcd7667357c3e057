//! `enigma cache`: shows or clears the cache.

use super::console;
use crate::driver::{Cache, Shelf};
use crate::failure::Failure;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(subcommand)]
    action: Option<Action>,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Show where the cache is and what it holds (the default)
    Show,
    /// Print only the cache's directory
    Dir,
    /// Remove everything in the cache
    #[command(alias = "clean")]
    Clear,
}

pub fn run(Arguments { action }: Arguments) -> Result<(), Failure> {
    let cache = Cache::open()?;
    let usage = Shelf::ALL.map(|shelf| (shelf.name(), cache.usage(shelf)));
    let total = megabytes(usage.iter().map(|(_, (_, bytes))| bytes).sum());
    let directory = cache.directory().display();
    match action.unwrap_or(Action::Show) {
        Action::Show => {
            let rows = usage.map(|(name, (count, bytes))| format!("{name:<12}{count:>6}{:>12}\n", megabytes(bytes)));
            let limit = megabytes(Cache::limit()?);
            console::print(format!("{directory}\n{}{:<18}{total:>12} of at most {limit}\n", rows.concat(), "total"))
        }
        Action::Dir => console::print([cache.directory().as_os_str().as_encoded_bytes(), b"\n"].concat()),
        Action::Clear => cache.clear().and_then(|()| console::print(format!("Removed {total} from {directory}\n"))),
    }
}

fn megabytes(bytes: u64) -> String {
    format!("{:.1} MB", bytes as f64 / 1e6)
}

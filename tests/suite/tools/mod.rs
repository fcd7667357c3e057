//! The tools of `docs/tools.md`, as a user runs them. `tests/editors/` tries the language server from real clients.

mod formatter;
mod running;
mod server;
mod testing;
mod watching;

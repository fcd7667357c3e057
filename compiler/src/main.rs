//! The `enigma` executable.

use enigma_core::allocator::Allocator;

/// Interpreted programs allocate, and run out of memory, as compiled ones do.
#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

fn main() -> std::process::ExitCode {
    enigma::command::main()
}

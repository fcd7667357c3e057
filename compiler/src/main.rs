//! The `enigma` executable.

fn main() -> std::process::ExitCode {
    enigma::command::main()
}

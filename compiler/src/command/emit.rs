//! `enigma emit`: the generated Rust, alone or as a cargo project.

use std::path::PathBuf;

use super::console;
use super::input::CompileFlags;
use crate::driver::Project;
use crate::failure::Failure;

#[derive(clap::Args)]
pub struct Arguments {
    /// The program
    file: PathBuf,

    /// Write a cargo project that builds on its own into this directory
    #[arg(long = "crate", value_name = "DIR")]
    directory: Option<PathBuf>,

    #[command(flatten)]
    flags: CompileFlags,
}

pub fn run(Arguments { file, directory, flags }: Arguments) -> Result<(), Failure> {
    let project = Project::new(flags.compile(&mut flags.check.load(&file)?)?)?;
    match directory {
        Some(directory) => project.export(&directory, &file.file_stem().unwrap_or_default().to_string_lossy()),
        None => console::print(&project.rust),
    }
}

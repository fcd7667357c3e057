//! `enigma build`: a standalone executable.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::console;
use super::input::{CompileFlags, STANDARD_INPUT, load};
use crate::driver::{
    Builder, Cache, Linking, Project, Purpose, Symbols, Target, Toolchain, copy_executable, is_same_file,
};
use crate::failure::Failure;
use crate::languages;
use crate::source::Sources;

#[derive(clap::Args)]
pub struct Arguments {
    /// The program
    file: PathBuf,

    /// Where to write the executable [default: the file's stem, in the working directory]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Link to the system's C library, for a smaller executable that is less portable
    #[arg(long)]
    dynamic: bool,

    /// Keep symbols, so that perf and gdb show the names of functions
    #[arg(long)]
    debug: bool,

    /// Build for another kind of machine, such as aarch64-unknown-linux-gnu
    #[arg(long, value_name = "TRIPLE")]
    target: Option<String>,

    #[command(flatten)]
    flags: CompileFlags,
}

pub fn run(Arguments { file, output, dynamic, debug, target, flags }: Arguments) -> Result<(), Failure> {
    if file == Path::new(STANDARD_INPUT) && output.is_none() {
        return Err(
            Failure::rejected("a program from standard input has no name").with_help("name the executable with `-o`")
        );
    }
    let mut sources = load(&file)?;
    let program = flags.compile(&mut sources)?;
    let cache = Cache::open()?;
    let toolchain = Toolchain::find(&cache)?;

    let forced = program.needs_dynamic_linking.filter(|_| !dynamic);
    let linking = if dynamic || forced.is_some() { Linking::Dynamic } else { Linking::Static };
    let target = Target::new(target.as_deref().unwrap_or(toolchain.host()), linking);
    let output = output.unwrap_or_else(|| {
        let mut name = file.file_stem().unwrap_or_default().to_owned();
        name.push(target.suffix());
        name.into()
    });
    if let Some(reason) = reason_to_spare(&output, &sources) {
        return Err(Failure::rejected(format!("cannot write the executable to `{}`: {reason}", output.display()))
            .with_help("choose another name with `-o`"));
    }
    if let Some(reason) = forced.filter(|_| target.is_linux()) {
        console::show(&format!("note: the executable is linked dynamically, because {reason}\n"));
    }
    let symbols = if debug { Symbols::Kept } else { Symbols::Stripped };
    let builder = Builder { cache: &cache, toolchain: &toolchain, target: &target, purpose: Purpose::Ship, symbols };
    let executable = builder.executable(&Project::new(program)?)?;
    if target.is_host(&toolchain) {
        flags.shortcut(&cache, &sources).record(&sources, &toolchain, &executable, Purpose::Ship);
    }
    copy_executable(&executable, &output)
}

/// Why no executable may be put at `output`, if there is a reason.
fn reason_to_spare(output: &Path, sources: &Sources) -> Option<&'static str> {
    let Ok(present) = output.metadata() else {
        let has_directory = output.parent().is_none_or(|parent| parent.as_os_str().is_empty() || parent.is_dir());
        return (!has_directory).then_some("its directory does not exist");
    };
    if present.is_dir() {
        return Some("it is a directory");
    }
    if !present.is_file() {
        return Some("it is not a regular file");
    }
    let extension = output.extension().unwrap_or_default();
    let mut extensions = languages::ALL.iter().flat_map(|language| language.extensions());
    let mut start = [0; 2];
    let is_source = sources.files().iter().any(|file| is_same_file(&file.path, output))
        || sources.embedded().keys().any(|path| is_same_file(path, output))
        || extensions.any(|known| extension.eq_ignore_ascii_case(known))
        || std::fs::File::open(output).and_then(|mut file| file.read_exact(&mut start)).is_ok_and(|()| start == *b"#!");
    is_source.then_some("that would overwrite a source file")
}

//! `enigma build`: a standalone executable.

use std::io::Read;
use std::path::{Path, PathBuf};

use enigma_core::replace::{Content, is_descriptor};

use super::console;
use super::input::{CompileFlags, STANDARD_INPUT};
use crate::driver::{
    Builder, Cache, Goal, Linker, Linking, PLATFORMS, Project, Purpose, Recipe, Symbols, Target, Toolchain,
    is_same_file, save,
};
use crate::failure::{Cannot, Failure};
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

    /// Make the executable as small as can be, at the cost of speed
    #[arg(long)]
    small: bool,

    #[arg(long, help = format!("Build for {}, or any of Rust's triples", PLATFORMS.map(|(name, _)| name).join(", ")))]
    target: Option<String>,

    #[command(flatten)]
    flags: CompileFlags,
}

pub fn run(Arguments { file, output, dynamic, debug, small, target, flags }: Arguments) -> Result<(), Failure> {
    if file == Path::new(STANDARD_INPUT) && output.is_none() {
        return Err(
            Failure::rejected("a program from standard input has no name").with_help("name the executable with `-o`")
        );
    }
    let mut sources = flags.check.load(&file)?;
    let program = flags.compile(&mut sources)?;
    let cache = Cache::open()?;
    let toolchain = Toolchain::find(&cache)?;

    let linking = if dynamic || program.needs_dynamic_linking.is_some() { Linking::Dynamic } else { Linking::Static };
    let mut target = Target::named(target.as_deref().unwrap_or(toolchain.host()), &toolchain, linking)?;
    let output = output.unwrap_or_else(|| {
        let mut name = file.file_stem().unwrap_or_default().to_owned();
        name.push(target.suffix());
        name.into()
    });
    if let Some(reason) = reason_to_spare(&output, &sources) {
        return Err(Failure::rejected(format!("cannot write the executable to `{}`: {reason}", output.display()))
            .with_help("choose another name with `-o`"));
    }
    let linker = Linker::find(&target, &toolchain)?;
    let forced = program.needs_dynamic_linking.or(linker.needs_dynamic_linking(&target));
    if let Some(reason) = forced.filter(|_| !dynamic && target.is_linux()) {
        target.linking = Linking::Dynamic;
        console::show(&format!("note: the executable is linked dynamically, because {reason}\n"));
    }
    let symbols = if debug { Symbols::Kept } else { Symbols::Stripped };
    let goal = if small { Goal::Size } else { Goal::Speed };
    let recipe = Recipe { toolchain: &toolchain, target, linker, symbols, goal };
    let executable =
        Builder { cache: &cache, recipe: &recipe, purpose: Purpose::Ship }.executable(&Project::new(program)?)?;
    if recipe.target.is_host(&toolchain) && !small {
        flags.shortcut(&cache, &sources).record(&sources, &recipe, &executable, Purpose::Ship);
    }
    save(&output, Content::Executable, &std::fs::read(&executable).cannot("read", &executable)?)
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
        let is_meant = is_descriptor(output) || is_same_file(output, Path::new("/dev/null"));
        return (!is_meant).then_some("it is not a regular file");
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

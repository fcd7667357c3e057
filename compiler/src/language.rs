//! What the command needs from a language. Everything else about one stays in its folder under `languages/`.

use enigma_core::Outcome;
use enigma_core::embedded::CrateSource;
use proc_macro2::TokenStream;

use crate::source::Sources;

/// A language reads [`Sources::main`], loads what that imports, and reports to [`Sources::report`].
pub trait Language: Sync {
    /// The value of `--lang`.
    fn name(&self) -> &'static str;

    /// File extensions, without the dot.
    fn extensions(&self) -> &'static [&'static str];

    /// Every runtime crate that a program in this language may link, besides the core.
    fn runtime_crates(&self) -> Vec<&'static CrateSource>;

    /// Reports all errors and warnings.
    fn check(&self, sources: &mut Sources);

    /// Reports what `check` does, and gives the program unless there was an error.
    fn compile(&self, sources: &mut Sources, options: &Options) -> Option<Program>;

    /// A one-liner as a whole program, with what may be left out at its end.
    fn completed(&self, text: String) -> String {
        text
    }

    /// The language's evaluator, if it has one.
    fn interpreter(&self) -> Option<&dyn Interpreter> {
        None
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Options {
    /// False under `--no-optimize`.
    pub optimize: bool,
    /// Under `--explain`, the optimiser reports notes on what it left dynamic.
    pub explain: bool,
    /// For the project's own tests, which set `ENIGMA_AUDIT`. The compiler checks its own work, and the program can report how
    /// often it took a slow way.
    pub audit: bool,
    /// Under `--profile`, the program samples itself, and its Rust shows where each statement comes from.
    pub profile: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { optimize: true, explain: false, audit: false, profile: false }
    }
}

/// A compiled program.
#[derive(Default)]
pub struct Program {
    /// The whole of `main.rs`, as [`crate::emit::main_file`] makes it.
    pub rust: TokenStream,
    /// The runtime crates that `rust` names. Those that they depend on need not be listed.
    pub dependencies: Vec<Dependency>,
    /// Set when the executable cannot be static, to the reason: "it calls C".
    pub needs_dynamic_linking: Option<&'static str>,
    /// Whether the modules of `rust` are cut so that an edit changes few of them, and compiling those apart costs no speed.
    pub is_in_parts: bool,
    /// The content of each file that `rust` includes by its [`crate::emit::asset_path`].
    pub assets: Vec<Vec<u8>>,
}

pub struct Dependency {
    pub source: &'static CrateSource,
    pub features: Vec<&'static str>,
}

impl From<&'static CrateSource> for Dependency {
    fn from(source: &'static CrateSource) -> Self {
        Self { source, features: Vec::new() }
    }
}

/// Runs programs with no Rust toolchain. The command calls it inside [`enigma_core::process::run`].
pub trait Interpreter {
    /// Runs a program that `check` has accepted.
    fn run(&self, sources: &Sources) -> Outcome;

    /// Starts a session for the interactive prompt.
    fn session(&self) -> Box<dyn Session>;
}

/// The state behind an interactive prompt. It survives faults.
pub trait Session {
    /// Whether `entry` leaves a block or string open, so that another line should be read.
    fn is_unfinished(&self, entry: &str) -> bool;

    /// Runs [`Sources::main`] as one entry, and gives the text to show as its result. Syntax errors go to `entry`.
    fn evaluate(&mut self, entry: &mut Sources) -> Outcome<Option<Vec<u8>>>;

    /// Whether a name can hold this character, which tells completion where the word under the cursor starts.
    fn is_name_character(&self, character: char) -> bool;

    /// The names that can be completed now.
    fn names(&self) -> Vec<String>;
}

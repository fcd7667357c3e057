//! The built-ins that only some programs need: patterns, data formats, files and the process.
//!
//! [`enigma_runtime::catalog`] declares them, and has counted the operands by the time they run. Those that need another crate
//! are behind a feature, so that a program builds only what it names.

#[cfg(feature = "base64")]
mod base64;
#[cfg(feature = "csv")]
mod csv;
#[cfg(feature = "dates")]
mod dates;
mod escaping;
mod files;
#[cfg(feature = "json")]
mod json;
#[cfg(feature = "options")]
mod options;
mod paths;
#[cfg(feature = "patterns")]
pub mod patterns;
mod process;
#[cfg(feature = "sha256")]
mod sha256;
#[cfg(feature = "walk")]
pub mod walk;

use enigma_runtime::catalog::{Id, Supply};

macro_rules! supplies {
    ($($item:ident $id:ident $function:path $(, $feature:literal)?;)*) => {
        $($(#[cfg(feature = $feature)])? pub static $item: Supply = Supply(Id::$id, $function);)*

        /// Each built-in that this crate supplies, with the feature that it needs.
        #[cfg(feature = "all")]
        pub static ALL: &[(&Supply, &[&str])] = &[$((&$item, &[$($feature)?])),*];
    };
}

supplies! {
    MATCH Match patterns::first, "patterns";
    MATCHES Matches patterns::all, "patterns";
    SUBSTITUTE Substitute patterns::substitute, "patterns";
    ESCAPE Escape escaping::escape;
    BASE64 Base64 base64::encode, "base64";
    FROM_BASE64 FromBase64 base64::decode, "base64";
    SHA256 Sha256 sha256::hash, "sha256";
    JSON Json json::writing::write, "json";
    FROM_JSON FromJson json::reading::read, "json";
    READ_CSV ReadCsv csv::read_row, "csv";
    CSV Csv csv::write_row, "csv";
    DATE Date dates::format, "dates";
    FROM_DATE FromDate dates::parse, "dates";
    FLUSH Flush process::flush;
    IS_TERMINAL IsTerminal process::is_terminal;
    READ_FILE ReadFile files::read;
    WRITE_FILE WriteFile files::write;
    EXISTS Exists files::exists;
    STAT Stat files::stat;
    ENTRIES Entries files::entries;
    WALK Walk walk::walk, "walk";
    MAKE_DIRECTORY MakeDirectory files::make_directory;
    RENAME Rename files::rename;
    DELETE Delete files::delete;
    PATH Path paths::join;
    DIRNAME Dirname paths::directory;
    BASENAME Basename paths::last_name;
    OPTIONS Options options::parse, "options";
    PROGRAM_NAME ProgramName process::program_name;
    EXECUTE Execute process::execute;
    SLEEP Sleep process::sleep;
}

/// Makes all of these built-ins work on this thread.
#[cfg(feature = "all")]
pub fn install() {
    ALL.iter().for_each(|(supply, _)| supply.install());
}

/// The line and column, from 1, of what comes after `before`.
#[cfg(any(feature = "base64", feature = "csv", feature = "json"))]
fn position_after(before: &[u8]) -> (usize, usize) {
    let last_line = before.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
    (1 + before.iter().filter(|&&byte| byte == b'\n').count(), 1 + enigma_core::utf8::decode(last_line).count())
}

/// Refuses text that starts with the byte order mark of UTF-16, which would else be misread.
#[cfg(any(feature = "csv", feature = "json"))]
fn refuse_utf16(start: &[u8], subject: &str) -> enigma_core::Outcome {
    if matches!(start, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]) {
        enigma_core::fail!("{subject} is in UTF-16; save it as UTF-8");
    }
    Ok(())
}

#[cfg(feature = "source")]
enigma_core::embed_source!();

//! `enigma run --profile`: runs the optimised program while it samples itself, and shows where the time went.

use std::collections::{BTreeMap, HashMap};
use std::ffi::OsString;
use std::io::{BufReader, Read};
use std::path::Path;

use addr2line::Context;
use addr2line::gimli::{self, Dwarf, EndianSlice, NativeEndian};
use enigma_core::sampler::{self, Sample};
use enigma_core::{child, interrupt};
use object::{Object, ObjectSection};

use super::input::CompileFlags;
use super::{console, launch};
use crate::driver::{Cache, Project, Recipe, Symbols, Toolchain};
use crate::failure::{Cannot, Failure};
use crate::language::Options;
use crate::languages::enigma::profile::{Origin, origins};
use crate::source::Sources;

/// The rows of each table, and the characters of a source line.
const ROWS: usize = 15;
const EXCERPT: usize = 70;

/// An instruction that the optimiser has made of several lines has none. It takes that of one at most this many bytes before.
const LOOKBACK: u32 = 256;

/// This ends the process with the program's status, and returns only on failure.
pub fn run(mut sources: Sources, flags: &CompileFlags, words: Vec<OsString>) -> Result<(), Failure> {
    if !sampler::IS_SUPPORTED {
        return Err(Failure::new("`--profile` needs 64-bit Linux")
            .with_help("`enigma build --debug` makes an executable for the system's own profiler"));
    }
    let project = Project::new(flags.compile_with(&mut sources, &Options { profile: true, ..flags.options() })?)?;
    let cache = Cache::open()?;
    let executable = launch::build(&project, &cache, &Recipe::native(&Toolchain::find(&cache)?, Symbols::Kept)?)?;
    let samples = tempfile::NamedTempFile::new().cannot("write to", &std::env::temp_dir())?;
    let mut command = launch::command(&executable, &sources.main().path);
    command.args(words).env(sampler::FILE_VARIABLE, samples.path());
    // Ctrl-C ends only the program, so that an endless one can be profiled.
    interrupt::install();
    let status = command.status().map_err(|error| launch::unrunnable(&command, &error))?;
    let origins = origins(&project.rust, &mut sources);
    console::show(&Tally::of(samples, &executable, &origins)?.report(&sources));
    std::process::exit(child::status_number(status))
}

#[derive(Default)]
struct Tally<'a> {
    milliseconds: u32,
    samples: usize,
    counts: BTreeMap<&'a Origin, usize>,
}

impl<'a> Tally<'a> {
    /// Gives each sample to the innermost of its calls that stands in the source.
    fn of(samples: impl Read, executable: &Path, origins: &'a [Option<Origin>]) -> Result<Self, Failure> {
        let image = std::fs::read(executable).cannot("read", executable)?;
        let symbols = symbols_of(&image).ok_or_else(|| {
            Failure::new(format!("cannot read the symbols of `{}`", executable.display()))
                .with_help("the linker must neither strip nor compress them")
        })?;
        let locate = |address: u32| {
            let mut candidates = (address.saturating_sub(LOOKBACK)..=address).rev();
            let lines = candidates.find_map(|address| lines_of_main(&symbols, address))?;
            lines.into_iter().find_map(|line| origins.get(line as usize - 1)?.as_ref())
        };
        let (mut tally, mut known, mut samples) = (Self::default(), HashMap::new(), BufReader::new(samples));
        let mut bytes = [0; size_of::<Sample>()];
        while samples.read_exact(&mut bytes).is_ok() {
            let mut words = bytes.as_chunks().0.iter().copied().map(u32::from_ne_bytes);
            (tally.milliseconds, tally.samples) = (words.next().unwrap_or_default(), tally.samples + 1);
            if let Some(origin) = words.find_map(|address| *known.entry(address).or_insert_with(|| locate(address))) {
                *tally.counts.entry(origin).or_default() += 1;
            }
        }
        Ok(tally)
    }

    fn report(&self, sources: &Sources) -> String {
        if self.counts.is_empty() {
            return "profile: the program ended before a sample was taken; give it more work\n".into();
        }
        let place = |origin: &Origin, line| format!("{}:{line}", sources.file(origin.file).path.display());
        let functions = self.table(|origin| (place(origin, origin.function.1), origin.function.0.clone()));
        let lines = self.table(|origin| {
            let text = sources.file(origin.file).text.lines().nth(origin.line as usize - 1).unwrap_or_default().trim();
            let shown = text.chars().take(EXCERPT).map(|it| if it.is_control() { ' ' } else { it });
            (place(origin, origin.line), shown.chain(text.chars().nth(EXCERPT).map(|_| '…')).collect())
        });
        let (seconds, samples) = (f64::from(self.milliseconds) / 1000.0, self.samples);
        format!(
            "\nprofile: {seconds:.2} s of processor time, in {samples} samples\n\nBy function:\n{functions}\nBy line:\n{lines}"
        )
    }

    /// `label` gives the place and the text of the row that an origin counts towards.
    fn table(&self, label: impl Fn(&Origin) -> (String, String)) -> String {
        let mut totals = BTreeMap::<_, usize>::new();
        self.counts.iter().for_each(|(origin, count)| *totals.entry(label(origin)).or_default() += count);
        let mut rows = Vec::from_iter(totals);
        rows.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        rows.truncate(ROWS);
        let rest = self.samples - rows.iter().map(|(_, count)| count).sum::<usize>();
        rows.extend((rest > 0).then(|| (("elsewhere".into(), String::new()), rest)));
        let width = rows.iter().map(|((place, _), _)| place.chars().count()).max().unwrap_or(0);
        let row = |((place, text), count): ((String, String), usize)| {
            let share = 100.0 * count as f64 / self.samples as f64;
            format!("{share:6.1}%  {place:width$}  {text}").trim_end().to_owned() + "\n"
        };
        rows.into_iter().map(row).collect()
    }
}

type DebugInfo<'a> = Context<EndianSlice<'a, NativeEndian>>;

fn symbols_of(image: &[u8]) -> Option<DebugInfo<'_>> {
    let file = object::File::parse(image).ok()?;
    let section = |id: gimli::SectionId| {
        let data = file.section_by_name(id.name()).map_or(Ok(&[][..]), |section| section.data());
        data.map(|data| EndianSlice::new(data, NativeEndian))
    };
    Context::from_dwarf(Dwarf::load(section).ok()?).ok()
}

/// The lines of `main.rs` that the instruction at `address` is inlined from, innermost first, unless one is unknown.
fn lines_of_main(symbols: &DebugInfo, address: u32) -> Option<Vec<u32>> {
    let (mut frames, mut lines) = (symbols.find_frames(address.into()).skip_all_loads().ok()?, Vec::new());
    while let Some(frame) = frames.next().ok()? {
        if let Some(location) =
            frame.location.filter(|it| it.file.is_some_and(|file| Path::new(file).ends_with("main.rs")))
        {
            lines.push(location.line.filter(|line| *line > 0)?);
        }
    }
    Some(lines)
}

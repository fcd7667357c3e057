//! The tokens that the parser sees. What a call has no use for is dropped, and attributes are set beside the tokens.
//!
//! The parser takes an attribute where it knows what gcc would do with it. One that is never taken is refused.

use std::collections::BTreeMap;

use super::Parsed;
use super::lexer::{is_among, split_group};
use super::preprocessor::PACK;
use crate::platform::{Platform, Processor};

const IGNORED_WORDS: &str = "extern static inline register volatile restrict noreturn _Noreturn _Nullable _Nonnull \
    _Null_unspecified __restrict __restrict__ __volatile __volatile__ __inline __inline__ __extension__ __cdecl _cdecl \
    __stdcall _stdcall __fastcall _In_ _In_opt_ _In_z_ _Out_ _Out_opt_ _Inout_ _Inout_opt_";

/// These bear on a type or a call. Like gcc, the parser passes over the attributes that it has never heard of.
const OBEYED: &str = "packed aligned mode vector_size ms_struct gcc_struct format";
const REFUSED: &str = "align copy scalar_storage_order hardbool ext_vector_type neon_vector_type matrix_type \
    vectorcall regcall swiftcall pcs";

#[derive(Default)]
pub struct Stream<'a> {
    pub tokens: Vec<&'a str>,
    pub position: usize,
    /// By the position of the token that they precede.
    attributes: BTreeMap<usize, Vec<Written<'a>>>,
    /// What `#pragma pack` allows, from each position on.
    packs: BTreeMap<usize, Option<usize>>,
}

pub struct Written<'a> {
    pub name: &'a str,
    /// With their brackets.
    pub arguments: Vec<&'a str>,
    pub syntax: Syntax,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    /// `__attribute__((packed))`, and keywords such as `_Alignas`.
    Gnu,
    /// `[[gnu::packed]]`, which means the same in only some places.
    Standard,
}

impl<'a> Stream<'a> {
    pub fn bare(tokens: Vec<&'a str>) -> Self {
        Self { tokens, ..Self::default() }
    }

    pub fn new(mut rest: &[&'a str], platform: Platform) -> Parsed<Self> {
        let mut stream = Self::default();
        // Where the brackets close that a macro such as `OF` has doubled, as counts of the tokens that remain.
        let mut doubled = Vec::new();
        while let [first, after @ ..] = rest {
            check_convention(first, platform)?;
            rest = match *rest {
                _ if doubled.pop_if(|remaining| *remaining == after.len()).is_some() => after,
                ["__attribute__" | "__attribute" | "__declspec", "(", ..] => {
                    let (group, after) = split_group(after)?;
                    stream.add_list(group, Syntax::Gnu, platform)?;
                    after
                }
                ["[", "[", ..] => {
                    let (group, after) = split_group(rest)?;
                    stream.add_list(group, Syntax::Standard, platform)?;
                    after
                }
                ["_Alignas" | "alignas", "(", ..] => {
                    let (group, after) = split_group(after)?;
                    stream.add("_Alignas", group, Syntax::Gnu);
                    after
                }
                ["__packed" | "_Atomic", ..] if after.first() != Some(&"(") => {
                    stream.add(first.trim_start_matches("__"), &[], Syntax::Gnu);
                    after
                }
                [PACK, most, ref after @ ..] => {
                    stream.packs.insert(stream.tokens.len(), most.parse().ok().filter(|&most| most > 0));
                    after
                }
                // Older headers wrap parameter lists in such a macro, for compilers that had no prototypes.
                ["OF" | "__P", "(", "(", ..] if doubled.len() < 8 => {
                    doubled.push(split_group(after)?.1.len());
                    &after[1..]
                }
                ["extern", "\"C\"", ref after @ ..] => after,
                _ => {
                    stream.tokens.extend((!is_among(IGNORED_WORDS, first)).then(|| usual_spelling(first)));
                    after
                }
            };
        }
        Ok(stream)
    }

    fn add_list(&mut self, group: &[&'a str], syntax: Syntax, platform: Platform) -> Parsed {
        let mut rest = &group[group.iter().take_while(|token| matches!(**token, "(" | "[")).count()..];
        while let [first, after @ ..] = rest {
            let (name, after) = match (syntax, rest) {
                (Syntax::Gnu, _) => (first.trim_matches('_'), after),
                (_, ["gnu" | "__gnu__", ":", ":", name, after @ ..]) => (name.trim_matches('_'), after),
                (Syntax::Standard, _) => ("", after),
            };
            let (arguments, after) = if after.first() == Some(&"(") { split_group(after)? } else { (&[][..], after) };
            check_convention(name, platform)?;
            let other_abi = if platform.is_windows() { "sysv_abi" } else { "ms_abi" };
            let is_native_order = name == "scalar_storage_order" && arguments.contains(&"\"little-endian\"");
            if (is_among(REFUSED, name) && !is_native_order)
                || (name == other_abi && platform.processor == Processor::X64)
            {
                return Err(format!("the attribute `{name}` is not supported"));
            }
            if is_among(OBEYED, name) {
                self.add(name, arguments, syntax);
            }
            rest = after;
        }
        Ok(())
    }

    fn add(&mut self, name: &'a str, arguments: &[&'a str], syntax: Syntax) {
        let written = Written { name, arguments: arguments.to_vec(), syntax };
        self.attributes.entry(self.tokens.len()).or_default().push(written);
    }

    /// Takes the `wanted` among the attributes before the next token.
    pub fn take_attributes(&mut self, wanted: impl Fn(&Written) -> bool) -> Vec<Written<'a>> {
        let Some(here) = self.attributes.get_mut(&self.position) else { return Vec::new() };
        here.extract_if(.., |written| wanted(written)).collect()
    }

    /// The alignment that `#pragma pack` allows at the last token that was read.
    pub fn most_align(&self) -> Option<usize> {
        self.packs.range(..self.position).next_back().and_then(|(_, most)| *most)
    }

    pub fn finish(&self) -> Parsed {
        // gcc too ignores these where they have no meaning.
        let matters = |written: &&Written| !matches!(written.name, "packed" | "format" | "_Atomic");
        match self.attributes.values().flatten().find(matters) {
            Some(Written { name, .. }) => Err(format!("the attribute `{name}` is not supported in that place")),
            None => Ok(()),
        }
    }
}

fn usual_spelling(token: &str) -> &str {
    match token {
        "__const" | "__const__" => "const",
        "__signed" | "__signed__" => "signed",
        "__complex" | "__complex__" => "_Complex",
        "__typeof" | "__typeof__" => "typeof",
        "__alignof" | "__alignof__" | "alignof" => "_Alignof",
        "static_assert" => "_Static_assert",
        other => other,
    }
}

/// Only 32-bit x86 has several conventions. Elsewhere these words mean nothing.
fn check_convention(word: &str, platform: Platform) -> Parsed {
    let is_other = || match word {
        "WINAPI" | "APIENTRY" | "CALLBACK" | "NTAPI" => platform.is_windows(),
        _ => matches!(word.trim_matches('_'), "stdcall" | "fastcall" | "thiscall" | "regparm"),
    };
    if platform.processor == Processor::X86 && is_other() {
        return Err(format!("the calling convention `{word}` is not supported on 32-bit x86"));
    }
    Ok(())
}

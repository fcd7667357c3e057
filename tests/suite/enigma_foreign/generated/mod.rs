//! Compares the sizes, offsets and values of random C types with gcc's.
//!
//! `FIRST_SEED` and `DECLARATIONS` choose the types. `CROSS_GCC` names the gcc of another platform to compare with: what
//! it compiles is only read, never run.

mod sample;
mod writer;

use std::collections::HashMap;
use std::{env, fs};

use enigma_foreign::platform::{Platform, Processor, System};
use enigma_foreign::syntax::parse_type;
use enigma_foreign::types::Type;

use crate::fuzzing::properties;
use crate::sandbox::Sandbox;
use crate::setting;
use sample::{Sample, Spelling};
use writer::Writer;

const BATCH: u64 = 400;

/// Precedes each value in the object file, with the seed after it.
const MARK: &str = "<sample>";

struct Case {
    seed: u64,
    text: String,
    kind: Type,
    sample: Sample,
    spelling: Spelling,
}

#[test]
fn random_types_have_the_layouts_and_values_that_gcc_gives_them() {
    let (first, count, cross) = (setting("FIRST_SEED", 0), setting("DECLARATIONS", BATCH), env::var("CROSS_GCC").ok());
    let (sandbox, gcc) = (Sandbox::new(), cross.as_deref().unwrap_or("gcc"));
    let platform = if cross.is_some() { platform_of(&sandbox, gcc) } else { Platform::HOST };
    for start in (first..first + count).step_by(BATCH as usize) {
        let cases: Vec<_> = (start..(start + BATCH).min(first + count)).map(|seed| Case::new(seed, platform)).collect();
        compare_layouts(&sandbox, gcc, &cases);
        if cross.is_none() {
            compare_values(&sandbox, &cases);
        }
    }
}

#[test]
fn damaged_types_are_read_or_refused() {
    let mut random = fastrand::Rng::with_seed(1);
    for seed in 0..300 {
        let ending = if seed % 2 == 0 { format!("t{seed} f(t{seed} *, long);") } else { String::new() };
        let text = Writer::text(seed) + &ending;
        let mut words: Vec<_> = text.split(' ').collect();
        let (from, to) = (random.usize(..words.len()), random.usize(..words.len()));
        words[to] = words[from];
        let text = words.join(" ");
        assert!(std::panic::catch_unwind(|| properties::c_declarations(text.as_bytes())).is_ok(), "{text}");
    }
}

impl Case {
    fn new(seed: u64, platform: Platform) -> Self {
        let text = Writer::text(seed);
        let kind = parse_type(&text, platform).unwrap_or_else(|error| panic!("seed {seed}: {error}\n{text}"));
        let (sample, spelling) = Sample::of(&kind, &format!("t{seed}"), seed, platform);
        Self { seed, text, kind, sample, spelling }
    }

    fn in_c(&self) -> String {
        let Self { seed, text, sample, spelling, .. } = self;
        let claims: String = sample.claims.iter().map(|claim| format!("_Static_assert({claim}, \"\");\n")).collect();
        format!(
            "#line 1 \"seed {seed}\"\n{text}{claims}
            struct __attribute__((packed)) {{ char mark[8]; long long seed; t{seed} value; }}
            object{seed} = {{ \"{MARK}\", {seed}, {} }};
            void *place{seed} = &object{seed}.value;\n",
            spelling.initialiser
        )
    }
}

fn platform_of(sandbox: &Sandbox, gcc: &str) -> Platform {
    let machine = sandbox.shell(&format!("{gcc} -dumpmachine")).success();
    let processors =
        [("x86_64", Processor::X64), ("aarch64", Processor::Arm64), ("86", Processor::X86), ("arm", Processor::Arm)];
    let systems = [("mingw", System::MinGw), ("musl", System::Musl), ("linux", System::Gnu)];
    let processor = processors.iter().find(|(word, _)| machine.contains(word)).expect("a known processor").1;
    Platform::new(processor, systems.iter().find(|(word, _)| machine.contains(word)).expect("a known system").1)
}

fn compare_layouts(sandbox: &Sandbox, gcc: &str, cases: &[Case]) {
    let all: String = cases.iter().map(Case::in_c).collect();
    sandbox.write("types.c", format!("#include <stddef.h>\n#include <stdint.h>\n{all}"));
    let run =
        sandbox.shell(&format!("{gcc} -w -Wno-packed-bitfield-compat -fmax-errors=1 -fPIC -c types.c -o types.o"));
    let blamed = cases.iter().find(|case| run.stderr.contains(&format!("seed {}:", case.seed)));
    assert!(run.status == 0, "{}\n{}", run.stderr, blamed.map(Case::in_c).unwrap_or_default());

    let object = fs::read(sandbox.path("types.o")).unwrap();
    let marked =
        (0..object.len()).filter_map(|start| object[start..].strip_prefix(MARK.as_bytes())?.split_first_chunk());
    let images: HashMap<u64, &[u8]> = marked.map(|(seed, image)| (u64::from_le_bytes(*seed), image)).collect();
    for case in cases {
        assert_eq!(case.sample.image, images[&case.seed][..case.sample.image.len()], "{}", case.in_c());
    }
}

/// Reads each of gcc's objects with `peek`, and makes it again with `poke`.
fn compare_values(sandbox: &Sandbox, cases: &[Case]) {
    let cases: Vec<_> =
        cases.iter().filter(|case| !case.kind.holds(&|part| matches!(part, Type::LongDouble))).collect();
    let calls: String =
        cases.iter().map(|case| format!("\"void *place{}\" {:?} ! check;\n", case.seed, case.text)).collect();
    let check = r#"
        "c" "void *malloc(size_t)" ! foreign = malloc;
        "c" "int memcmp(const void *, const void *, size_t)" ! foreign = memcmp;
        {/variable,kind/
            "./types.so" variable ! foreign | temp "void *" ! peek = place;
            kind ! sizeof = size; size ! malloc = room;
            place kind ! peek = value; room kind 0 value ! poke;
            value ! repr = shown; place room size ! memcmp | stdout temp " " shown "\n" ! write;
        } = check;"#;
    sandbox.write("main.enigma", format!("{check}\n{calls}"));
    let output = sandbox.shell(r#"gcc -shared types.o -o types.so && "$ENIGMA" run --interpret main.enigma"#).success();
    assert_eq!(output.lines().count(), cases.len());
    for (line, case) in output.lines().zip(cases) {
        assert_eq!(line, format!("0 {}", case.spelling.repr), "{}", case.in_c());
    }
}

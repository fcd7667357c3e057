//! The fuzz targets' properties, on seeded mutations of every language's cases.

#[path = "../fuzz/properties.rs"]
pub mod properties;

use std::fs;

use enigma::languages;

use crate::sandbox::repository;

const MUTATIONS_OF_A_CASE: usize = 8;

#[test]
fn damaged_programs_are_refused_or_become_rust() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut programs = 0;
    for language in languages::ALL {
        let name = language.name();
        let cases = fs::read_dir(repository().join("tests/cases").join(name)).into_iter().flatten();
        let mut cases: Vec<_> = cases.map(|entry| entry.unwrap().path()).collect();
        let extensions = || languages::ALL.iter().flat_map(|language| language.extensions());
        cases.retain(|path| extensions().any(|own| path.extension().is_some_and(|its| its == *own)));
        cases.sort();
        for text in cases.iter().map(|path| fs::read(path).unwrap()).filter(|text| !text.is_empty()) {
            for _ in 0..MUTATIONS_OF_A_CASE {
                let mut piece = || {
                    let start = random.usize(..text.len());
                    start..text.len().min(start + random.usize(..12))
                };
                let mut mutant = text.clone();
                mutant.splice(piece(), text[piece()].iter().copied());
                let outcome = std::panic::catch_unwind(|| {
                    properties::parse(name, &mutant);
                    properties::emit(name, &mutant);
                    if name == "enigma" {
                        properties::format(&mutant);
                        properties::edit(&mutant, 5);
                    }
                });
                assert!(outcome.is_ok(), "{name} fails on:\n{}", String::from_utf8_lossy(&mutant));
                programs += 1;
            }
        }
    }
    assert!(programs > 100, "only {programs} programs were tried");
}

//! The languages, one folder each.

pub mod cipherlang;
pub mod eden;
pub mod enigma;
pub mod logo_eno;
pub mod sigma;

use std::path::Path;

use self::sigma::{Dialect, Sigma};
use crate::language::Language;

/// Every language. The first also takes the files whose extension no other claims.
pub static ALL: &[&dyn Language] = &[
    &enigma::Enigma,
    &Sigma(Dialect::Spaces),
    &Sigma(Dialect::Commas),
    &eden::Eden,
    &cipherlang::Cipherlang,
    &logo_eno::LogoEno,
];

/// The language that `--lang` calls `name`.
pub fn named(name: &str) -> Option<&'static dyn Language> {
    ALL.iter().copied().find(|language| language.name() == name)
}

/// The language that the extension of `path` stands for.
pub fn of_file(path: &Path) -> &'static dyn Language {
    let extension = path.extension().unwrap_or_default();
    let claims = |language: &&dyn Language| language.extensions().iter().any(|own| extension.eq_ignore_ascii_case(own));
    ALL.iter().copied().find(claims).unwrap_or(ALL[0])
}

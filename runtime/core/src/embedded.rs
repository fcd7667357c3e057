//! Lets a runtime crate carry its own source, so that the `enigma` command builds programs with no checkout.

pub use include_dir;

/// The files of one runtime crate.
#[derive(Debug)]
pub struct CrateSource {
    /// The package name.
    pub name: &'static str,
    /// The text of `Cargo.toml`: as written in a checkout, or as `cargo package` rewrote it.
    pub manifest: &'static str,
    /// Everything under `src/`.
    pub files: include_dir::Dir<'static>,
}

/// Defines `SOURCE`, the [`CrateSource`] of the crate that invokes it.
#[macro_export]
macro_rules! embed_source {
    () => {
        /// This crate's own files.
        pub static SOURCE: $crate::embedded::CrateSource = {
            use $crate::embedded::include_dir;
            $crate::embedded::CrateSource {
                name: env!("CARGO_PKG_NAME"),
                manifest: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml")),
                files: include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"),
            }
        };
    };
}

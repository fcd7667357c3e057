//! The runtime crates that travel inside the command, made fit to be written out as part of a project.

use std::collections::BTreeMap;
use std::path::Path;

use enigma_core::embedded::CrateSource;
use enigma_core::embedded::include_dir::{Dir, DirEntry};
use toml::{Table, Value};

use super::Key;
use crate::languages;

/// The feature by which a crate carries its own source. Programs have no use for it, nor for what it depends on.
const SOURCE_FEATURE: &str = "source";

pub struct RuntimeCrate {
    source: &'static CrateSource,
    /// The manifest with no workspace, tests or lints. Other runtime crates still need their paths.
    manifest: Table,
}

/// Runtime crates by name, with all those that they depend on.
pub struct RuntimeCrates(BTreeMap<&'static str, RuntimeCrate>);

impl RuntimeCrates {
    pub fn reached_from(roots: impl IntoIterator<Item = &'static CrateSource>) -> Self {
        let mut known = vec![&enigma_core::SOURCE];
        known.extend(languages::ALL.iter().flat_map(|language| language.runtime_crates()));
        let mut pending: Vec<_> = roots.into_iter().collect();
        let mut crates = BTreeMap::new();
        while let Some(source) = pending.pop() {
            crates.entry(source.name).or_insert_with(|| {
                let found = RuntimeCrate::new(source);
                let dependencies = found.dependencies();
                pending.extend(known.iter().filter(|known| dependencies.iter().any(|name| name == known.name)));
                found
            });
        }
        Self(crates)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&'static str, &RuntimeCrate)> {
        self.0.iter().map(|(name, runtime_crate)| (*name, runtime_crate))
    }

    /// The hash of a crate's files, and of those of the runtime crates below it.
    pub fn key(&self, name: &str) -> Option<Key> {
        let found = self.0.get(name)?;
        let below: Vec<_> = found.dependencies().iter().filter_map(|name| self.key(name)).collect();
        Some(Key::of((found.manifest.to_string(), found.files(), below)))
    }
}

impl RuntimeCrate {
    fn new(source: &'static CrateSource) -> Self {
        Self { source, manifest: plain_manifest(source.name, source.manifest) }
    }

    /// The names of the packages that this crate depends on, on any platform and under any feature.
    pub fn dependencies(&self) -> Vec<String> {
        let mut names = Vec::new();
        each_dependency_table(&mut self.manifest.clone(), |table| names.extend(table.keys().cloned()));
        names
    }

    /// The text of `Cargo.toml`. `folders` names the folder of each runtime crate; they are all side by side.
    pub fn manifest(&self, folders: &BTreeMap<&str, String>) -> String {
        let mut manifest = self.manifest.clone();
        each_dependency_table(&mut manifest, |table| {
            for (name, dependency) in table {
                if let (Some(folder), Value::Table(dependency)) = (folders.get(&**name), dependency) {
                    dependency.retain(|key, _| matches!(key, "features" | "default-features" | "optional"));
                    dependency.insert("path".into(), format!("../{folder}").into());
                }
            }
        });
        manifest.to_string()
    }

    /// The files under `src/`, by their paths from there.
    pub fn files(&self) -> BTreeMap<&'static Path, &'static [u8]> {
        let mut files = BTreeMap::new();
        let mut pending: Vec<&Dir> = vec![&self.source.files];
        while let Some(directory) = pending.pop() {
            for entry in directory.entries() {
                match entry {
                    DirEntry::Dir(inner) => pending.push(inner),
                    DirEntry::File(file) => drop(files.insert(file.path(), file.contents())),
                }
            }
        }
        files
    }
}

/// The `[package]` table of a generated manifest. All our crates share the command's version.
pub fn package_table(name: &str) -> Table {
    let version = env!("CARGO_PKG_VERSION");
    let rust_version = env!("CARGO_PKG_RUST_VERSION");
    toml::toml! {
        name = name
        version = version
        edition = "2024"
        rust-version = rust_version
        publish = false
    }
}

/// Keeps of a manifest what building needs, which is the same in a checkout as after `cargo package`.
fn plain_manifest(name: &str, text: &str) -> Table {
    let mut manifest: Table = text.parse().expect("cargo has read this manifest");
    manifest.retain(|key, _| matches!(key, "features" | "dependencies" | "target"));
    for (_, platform) in tables_in(&mut manifest, "target") {
        platform.retain(|key, _| key == "dependencies");
    }
    let features = manifest.get_mut("features").and_then(Value::as_table_mut);
    let enabled = features.and_then(|features| features.insert(SOURCE_FEATURE.into(), Value::Array(Vec::new())));
    let enabled = enabled.iter().filter_map(Value::as_array).flatten().filter_map(Value::as_str);
    let unwanted: Vec<_> = enabled.filter_map(|item| item.strip_prefix("dep:")).collect();
    each_dependency_table(&mut manifest, |table| {
        table.retain(|name, _| !unwanted.contains(&name));
        for (_, dependency) in table {
            match dependency {
                Value::Table(details) => details.retain(|key, _| key != "path"),
                version => *version = Table::from_iter([("version".into(), version.clone())]).into(),
            }
        }
    });
    let mut package = package_table(name);
    package.insert("license".into(), env!("CARGO_PKG_LICENSE").into());
    manifest.insert("package".into(), package.into());
    manifest
}

fn each_dependency_table(manifest: &mut Table, mut visit: impl FnMut(&mut Table)) {
    let mut visit_in = |owner: &mut Table| {
        if let Some(Value::Table(dependencies)) = owner.get_mut("dependencies") {
            visit(dependencies);
        }
    };
    visit_in(manifest);
    tables_in(manifest, "target").for_each(|(_, platform)| visit_in(platform));
}

fn tables_in<'a>(owner: &'a mut Table, key: &str) -> impl Iterator<Item = (&'a String, &'a mut Table)> {
    let entries = owner.get_mut(key).and_then(Value::as_table_mut).into_iter().flatten();
    entries.filter_map(|(name, value)| Some((name, value.as_table_mut()?)))
}

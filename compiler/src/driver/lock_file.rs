//! The lock file of a generated project: the part of the command's own that the program reaches.
//!
//! Programs thus build with the versions that the command was tested with, and offline once those are fetched.

use std::collections::BTreeMap;
use std::path::Path;

use toml::{Table, Value};

use super::runtime_crate::RuntimeCrates;
use super::toolchain;

pub const OWN_LOCK_FILE: &str = include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/", env!("ENIGMA_LOCK_FILE")));

/// The text of `Cargo.lock` for the package `name`, which depends on the runtime crates `direct`.
pub fn lock_file(name: &str, direct: &[&str], crates: &RuntimeCrates) -> String {
    let mut lock: Table = OWN_LOCK_FILE.parse().expect("cargo wrote this lock file");
    let all = lock.remove("package");
    let all: Vec<_> = all.iter().filter_map(Value::as_array).flatten().filter_map(Value::as_table).collect();

    let mut kept = BTreeMap::from([(identity_of_ours(name), our_package(name, direct))]);
    let mut pending = Vec::new();
    for (name, runtime_crate) in crates.iter() {
        let declared = runtime_crate.dependencies();
        let locked = all.iter().filter(|package| identity(package).0 == name).flat_map(|package| references(package));
        let used: Vec<_> = locked.filter(|reference| declared.iter().any(|name| name == split(reference).0)).collect();
        kept.insert(identity_of_ours(name), our_package(name, &used));
        pending.extend(used);
    }
    while let Some(reference) = pending.pop() {
        let (name, version) = split(reference);
        let is_meant = |(its_name, its_version)| its_name == name && version.is_none_or(|meant| meant == its_version);
        if let Some(package) = all.iter().find(|package| is_meant(identity(package))) {
            kept.entry(identity(package)).or_insert_with(|| {
                pending.extend(references(package));
                (*package).clone()
            });
        }
    }
    lock.retain(|key, _| key == "version");
    lock.insert("package".into(), kept.into_values().collect::<Vec<_>>().into());
    lock.to_string()
}

/// Has cargo drop the optional dependencies that the project in `directory` does not turn on, so that `--locked` accepts it.
///
/// Only cargo knows which those are. If it is missing or has no index yet, its first build there does the same.
pub fn settle(directory: &Path) {
    if let Ok(mut cargo) = toolchain::cargo() {
        cargo.args(["update", "--workspace", "--offline", "--manifest-path"]);
        let _ = std::path::absolute(directory).and_then(|directory| cargo.arg(directory.join("Cargo.toml")).output());
    }
}

/// Whether a package of this name could be in a generated lock file.
pub fn mentions(name: &str) -> bool {
    OWN_LOCK_FILE.contains(&format!("name = \"{name}\""))
}

/// The entry of a package that lies in the project, and so has no source or checksum.
fn our_package(name: &str, dependencies: &[&str]) -> Table {
    let (name, version) = identity_of_ours(name);
    let dependencies = dependencies.to_vec();
    toml::toml! {
        name = name
        version = version
        dependencies = dependencies
    }
}

fn identity_of_ours(name: &str) -> (&str, &str) {
    (name, env!("CARGO_PKG_VERSION"))
}

fn identity(package: &Table) -> (&str, &str) {
    let field = |key| package.get(key).and_then(Value::as_str).unwrap_or_default();
    (field("name"), field("version"))
}

fn references(package: &Table) -> impl Iterator<Item = &str> {
    package.get("dependencies").and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_str)
}

/// A reference is a name, followed by a version if several are locked.
fn split(reference: &str) -> (&str, Option<&str>) {
    let mut words = reference.split(' ');
    (words.next().unwrap_or_default(), words.next())
}

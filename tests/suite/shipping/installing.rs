//! Installs the command from a git repository and from packages, and uses it with no checkout left.
//!
//! This compiles the command twice, so it runs only when asked for: `cargo test --test suite -- --ignored installing`.

use std::path::Path;

use enigma::languages;

use super::printing;
use crate::sandbox::{Sandbox, repository};

/// Cargo keeps its clone in a home of our own, which shares the real one's downloads and settings.
const PREPARE: &str = r#"
    mkdir checkout cargo-home
    ln -s "$CARGO_HOME/registry" "$CARGO_HOME"/config* cargo-home
    git -C "$REPOSITORY" ls-files -z --cached --others --exclude-standard |
        tar -C "$REPOSITORY" --null --files-from - --ignore-failed-read -c | tar -x -C checkout
    git -C checkout init -q
    git -C checkout add -A
    git -C checkout -c user.name=test -c user.email=test@localhost commit -qm test
"#;

const FROM_GIT: &str = r#"
    CARGO_HOME=$PWD/cargo-home cargo install --git "file://$PWD/checkout" --locked --debug --root from-git
"#;

/// The runtime's packages stand in for those that a registry would serve.
const FROM_PACKAGES: &str = r#"
    cargo package --manifest-path checkout/Cargo.toml --workspace --no-verify --target-dir packed
    mkdir packages
    for package in packed/package/*.crate; do tar -xzf "$package" -C packages; done
    rm -rf checkout packed
    echo '[patch.crates-io]' >patches.toml
    for package in packages/enigma-[a-z]*; do
        name=${package#*/}
        echo "${name%-*} = { path = '$PWD/$package' }" >>patches.toml
    done
    CARGO_HOME=$PWD/cargo-home cargo install --path packages/enigma-[0-9]* --config patches.toml --debug --root from-packages
    rm -rf packages cargo-home
"#;

#[test]
#[ignore = "slow"]
fn the_installed_command_needs_no_checkout() {
    let sandbox = Sandbox::with("hello.cpl", printing("hello"));
    let settings = format!(
        "set -e; export REPOSITORY='{}' CARGO_TARGET_DIR='{}' CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_INCREMENTAL=0",
        repository().display(),
        Path::new(env!("CARGO_TARGET_TMPDIR")).join("installing").display()
    );
    sandbox.shell(&[&settings, PREPARE, FROM_GIT, FROM_PACKAGES].concat()).success();

    sandbox.write("empty", "");
    for root in ["from-git", "from-packages"] {
        let build = format!("CARGO_NET_OFFLINE=true ENIGMA_CACHE_DIR={root}/cache {root}/bin/enigma build hello.cpl");
        assert_eq!(sandbox.shell(&format!("{build} && ./hello && rm hello")).success(), "hello\n");
        // The other tests build every language's projects, so it is enough that these are the same, pins included.
        for language in languages::ALL.iter().map(|language| language.name()) {
            let emit = format!("emit --lang {language} empty --crate");
            let compare = format!("$ENIGMA {emit} ours && {root}/bin/enigma {emit} its && diff -r ours its >&2");
            sandbox.shell(&format!("{compare} && rm -r ours its")).success();
        }
    }
}

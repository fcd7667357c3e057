//! Toolchains that are missing, old or broken, and settings that must or must not reach them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use enigma::driver::{Builder, Cache, Project, Purpose, Recipe, Symbols, Toolchain};
use enigma::failure::Status;
use enigma::language::Program;

use super::{assert_has, new_program, printing};
use crate::sandbox::{ENIGMA, Sandbox};

#[test]
fn a_missing_or_old_cargo_is_explained() {
    let (sandbox, _) = new_program();
    let advice = ["rustup", "`enigma run --interpret` and `enigma check` work without it"];
    for subcommand in ["run", "build"] {
        let message = sandbox.shell(&format!("PATH=/nowhere $ENIGMA {subcommand} new.cpl")).failure(1);
        assert_has(&message, &["`cargo` was not found"]);
        assert_has(&message, &advice);
    }
    sandbox.shell("PATH=/nowhere $ENIGMA check new.cpl").success();

    let old = "mkdir old; printf '#!/bin/sh\\necho cargo 1.9.0\\n' >old/cargo; chmod +x old/cargo
               PATH=$PWD/old:$PATH $ENIGMA build new.cpl";
    let message = sandbox.shell(old).failure(1);
    assert_has(&message, &["too old: its version is 1.9.0", env!("CARGO_PKG_RUST_VERSION")]);
    assert_has(&message, &advice);
}

#[test]
fn a_missing_target_or_linker_is_explained() {
    let (sandbox, _) = new_program();
    let build_for = |triple| sandbox.enigma(&["build", "new.cpl", "--target", triple]);
    assert_has(&build_for("aarch64-unknown-linux-gnuu").failure(2), &["did you mean `aarch64-unknown-linux-gnu`?"]);
    assert_has(&build_for("darwin/arm64").failure(2), &["did you mean `macos-arm64`?"]);
    assert_has(&build_for("windows-x46").failure(2), &["did you mean `windows-x64`?"]);
    assert_has(&build_for("m68k-unknown-linux-gnu").failure(1), &["rustup target add m68k-unknown-linux-gnu"]);

    let bare = "PATH=$(rustc --print sysroot)/bin $ENIGMA build new.cpl --target armv7-unknown-linux-gnueabihf";
    assert_has(&sandbox.shell(bare).failure(1), &["`apt install gcc-arm-linux-gnueabihf`", "zig"]);

    let broken = "host=$(rustc --print host-tuple | tr a-z- A-Z_)
                  env CARGO_TARGET_${host}_LINKER=no-such-linker ENIGMA_CACHE_DIR=cache $ENIGMA build new.cpl";
    let message = sandbox.shell(broken).failure(1);
    assert_has(&message, &["linker `no-such-linker` not found", "C compiler"]);
    assert!(!message.contains("bug") && !sandbox.path("new").exists());
}

#[test]
fn the_linker_is_part_of_the_key_under_build_and_run() {
    let (sandbox, output) = new_program();
    assert_eq!(sandbox.shell("$ENIGMA build new.cpl && $ENIGMA new.cpl").success(), output);
    for subcommand in ["build", "run"] {
        let script =
            "host=$(rustc --print host-tuple | tr a-z- A-Z_); env CARGO_TARGET_${host}_LINKER=/bin/false $ENIGMA";
        assert_has(
            &sandbox.shell(&format!("{script} {subcommand} new.cpl")).failure(1),
            &["cannot link", "/bin/false"],
        );
    }
}

/// Cargo's newer layout has no `deps` folder. The second program must still go straight to rustc.
#[test]
fn paths_come_from_cargos_messages() {
    let sandbox = Sandbox::with("1.cpl", printing("1"));
    sandbox.write("2.cpl", printing("2"));
    let spy = r#"mkdir spy; cat >spy/cargo <<END; chmod +x spy/cargo; PATH=$PWD/spy:$PATH; export ENIGMA_CACHE_DIR=cache
#!/bin/sh
echo >>$PWD/started
RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_DIR_NEW_LAYOUT=true exec $(command -v cargo) "\$@"
END
        $ENIGMA 1.cpl; find cache -name deps; rm started && $ENIGMA 2.cpl; test ! -e started"#;
    assert_eq!(sandbox.shell(spy).success(), "1\n2\n");
}

#[test]
fn the_users_registry_settings_apply() {
    let (sandbox, _) = new_program();
    let settings = "[source.crates-io]\nreplace-with = 'mine'\n[source.mine]\ndirectory = 'my-own-crates'\n";
    sandbox.write("cargo-home/config.toml", settings);
    let message = sandbox.shell("CARGO_HOME=cargo-home ENIGMA_CACHE_DIR=cache $ENIGMA new.cpl").failure(1);
    assert_has(&message, &["my-own-crates"]);
}

#[test]
fn a_build_shows_progress_on_a_terminal() {
    let (sandbox, _) = new_program();
    let size = nix::pty::Winsize { ws_row: 24, ws_col: 80, ws_xpixel: 0, ws_ypixel: 0 };
    let terminal = nix::pty::openpty(&size, None).unwrap();
    let mut command = sandbox.command(ENIGMA);
    command.args(["build", "new.cpl"]).env("TERM", "xterm").env_remove("NO_COLOR").stderr(terminal.slave);
    let mut child = command.spawn().unwrap();
    drop(command);
    let (mut screen, mut shown) = (File::from(terminal.master), Vec::new());
    // Reading a terminal ends in an error, once nobody holds its other end.
    screen.read_to_end(&mut shown).unwrap_err();
    assert!(child.wait().unwrap().success());
    assert_has(&String::from_utf8_lossy(&shown), &["Compiling"]);
}

#[test]
fn code_that_rustc_refuses_is_our_bug_and_is_kept() {
    let cache = Cache::open_at(&Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache")).unwrap();
    let toolchain = Toolchain::find(&cache).unwrap();
    let rust = "fn main() { undefined(); }".parse().unwrap();
    let project = Project::new(Program { rust, ..Program::default() }).unwrap();
    let recipe = Recipe::native(&toolchain, Symbols::Stripped).unwrap();
    let builder = Builder { cache: &cache, recipe: &recipe, purpose: Purpose::Run };
    let failure = builder.executable(&project).unwrap_err();
    assert_eq!(failure.status, Status::Bug);
    let kept = Path::new(failure.help[1].split('`').nth(1).unwrap());
    assert_eq!(std::fs::read_to_string(kept.join("src/main.rs")).unwrap(), project.rust);
}

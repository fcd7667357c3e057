//! What `build` and `emit --crate` leave behind.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::Stdio;

use enigma::languages;

use super::{assert_has, new_program, printing};
use crate::sandbox::{Run, Sandbox, repository};

fn holds(executable: &[u8], text: &str) -> bool {
    executable.windows(text.len()).any(|window| window == text.as_bytes())
}

#[test]
fn the_same_source_gives_the_same_bytes_whatever_surrounds_it() {
    let (sandbox, output) = new_program();
    // Cargo names its toolchain to the tests, and that would outrank a toolchain file.
    sandbox.shell("unset RUSTUP_TOOLCHAIN; $ENIGMA build $PWD/new.cpl -o plain").success();

    sandbox.write("project/Cargo.toml", "[workspace]\nmembers = ['nothing']\n[profile.release]\nopt-level = 0\n");
    sandbox.write("project/.cargo/config.toml", "[build]\nrustc-wrapper = 'false'\ntarget = 'no-such-target'\n");
    sandbox.write("project/rust-toolchain.toml", "[toolchain]\npath = '/no/such/toolchain'\n");
    let surrounded = "mkdir 'project/a b'; cd 'project/a b'; cp ../../new.cpl .; unset RUSTUP_TOOLCHAIN
        export ENIGMA_CACHE_DIR='my cache' CARGO_TARGET_DIR=$PWD/target CARGO_BUILD_BUILD_DIR=$PWD/target
        export RUSTFLAGS=-Copt-level=0 CARGO_PROFILE_RELEASE_PANIC=unwind CARGO_NET_OFFLINE=true
        $ENIGMA build new.cpl -o ../../surrounded && $ENIGMA new.cpl && test ! -e target";
    assert_eq!(sandbox.shell(surrounded).success(), output);
    let [plain, surrounded] = ["plain", "surrounded"].map(|name| fs::read(sandbox.path(name)).unwrap());
    assert!(plain == surrounded, "the executables differ");

    let cargo_home = sandbox.shell("echo $CARGO_HOME").success();
    for path in [sandbox.path("").parent().unwrap(), repository(), Path::new(cargo_home.trim())] {
        assert!(!holds(&plain, path.to_str().unwrap()), "the executable names {}", path.display());
    }
    let alone = "rm -r project new.cpl; mkdir away; mv surrounded away; env -i away/surrounded";
    assert_eq!(sandbox.shell(alone).success(), output);
}

#[test]
fn hello_world_is_small_and_static_unless_asked_otherwise() {
    let sandbox = Sandbox::with("hello.enigma", "stdout \"Hello, world!\\n\" ! write;\n");
    for (flag, is_dynamic, most_bytes) in [("", false, 1_400_000), ("--dynamic", true, 450_000)] {
        assert_eq!(
            sandbox.shell(&format!("unset ENIGMA_AUDIT; $ENIGMA build {flag} hello.enigma && ./hello")).success(),
            "Hello, world!\n"
        );
        assert_eq!(sandbox.shell("ldd hello").stdout.contains("libc.so"), is_dynamic);
        let bytes = sandbox.path("hello").metadata().unwrap().len();
        assert!(bytes <= most_bytes, "`{flag}` gives {bytes} bytes");
    }
}

#[test]
fn the_output_is_replaced_while_the_old_one_runs() {
    let sandbox = Sandbox::with("a.cpl", "var line\nload line from _stdin\nwrite line to _stdout\n");
    sandbox.enigma(&["build", "a.cpl"]).success();
    let mut old = sandbox.command(sandbox.path("a")).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    sandbox.write("a.cpl", printing("new"));
    assert_eq!(sandbox.shell("$ENIGMA build a.cpl && ./a && ls -A").success(), "new\na\na.cpl\n");
    old.stdin.take().unwrap().write_all(b"old\n").unwrap();
    assert_eq!(old.wait_with_output().unwrap().stdout, b"old\n");

    sandbox.write("a.cpl", "wrong");
    assert_eq!(sandbox.shell("$ENIGMA build a.cpl || ./a").success(), "new\n");
}

#[test]
fn a_source_file_is_never_overwritten() {
    let sandbox = Sandbox::with("tool", printing("hi"));
    sandbox.write("other.sigma", "kept");
    sandbox.write("script", "#!/usr/bin/env enigma\n");
    sandbox.shell("ln tool hard; ln -s tool soft; mkdir folder; mkfifo pipe").success();
    let build = |output: &str| sandbox.shell(&format!("$ENIGMA build --lang cipherlang tool {output}")).failure(2);
    for output in ["", "-o folder/../tool", "-o hard", "-o soft", "-o other.sigma", "-o script"] {
        assert_has(&build(output), &["would overwrite a source file", "`-o`"]);
    }
    assert_has(&build("-o folder"), &["it is a directory"]);
    assert_has(&build("-o pipe"), &["not a regular file"]);
    assert_has(&build("-o nowhere/out"), &["its directory does not exist"]);
    assert_eq!(sandbox.shell("cat tool other.sigma").success(), printing("hi") + "kept");
}

#[test]
fn an_emitted_project_moves_and_builds_with_cargo_alone() {
    let sandbox = Sandbox::with("9 lives.cpl", printing("hi"));
    let cargo = |directory: &str, subcommand: &str| {
        let mut cargo = sandbox.command("cargo");
        cargo.args([subcommand, "--locked", "--offline", "--quiet"]).current_dir(sandbox.path(directory));
        cargo.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("emitted"));
        let run = Run::of(cargo, "");
        assert_eq!(run.stderr, "");
        run.success()
    };
    sandbox.write("outer/Cargo.toml", "[workspace]\n");
    sandbox.shell("for time in 1 2; do $ENIGMA emit 9*.cpl --crate made || exit; done; mv made outer/moved").success();
    assert_eq!(cargo("outer/moved", "run"), "hi\n");
    assert_has(&sandbox.enigma(&["emit", "9 lives.cpl", "--crate", "outer"]).failure(2), &["did not write it"]);

    // Each language's runtime must be free of warnings once it is taken out of our workspace.
    sandbox.write("empty", "");
    for language in languages::ALL.iter().map(|language| language.name()) {
        sandbox.enigma(&["emit", "--lang", language, "empty", "--crate", language]).success();
        cargo(language, "check");
    }

    // The crates that build C have optional dependencies, which EDEN turns on and Enigma does not.
    sandbox.write("c.enigma", "args ! foreign = computed; ! computed;");
    sandbox.enigma(&["emit", "c.enigma", "--crate", "c"]).success();
    assert_has(&cargo("c", "tree"), &["libffi"]);
}

#[test]
fn small_executables_are_smaller_and_do_the_same() {
    let sandbox = Sandbox::with("a.cpl", printing("hi"));
    let script = "$ENIGMA build a.cpl -o fast && $ENIGMA build --small a.cpl -o small && ./small";
    assert_eq!(sandbox.shell(script).success(), "hi\n");
    let [fast, small] = ["fast", "small"].map(|name| sandbox.path(name).metadata().unwrap().len());
    assert!(small + 200_000 < fast, "{small} bytes against {fast}");
}

#[test]
fn only_patterns_that_may_need_all_of_unicode_ask_for_it() {
    let asks = |pattern: &str| {
        let sandbox = Sandbox::with("a.enigma", format!("stdin ! readline = line; line {pattern} ! matches ! debug;"));
        sandbox.shell("$ENIGMA emit a.enigma --crate made && cat made/Cargo.toml").success().contains("\"unicode\"")
    };
    let patterns = [r#""\\w+(?:in|out)\\b""#, r#""(?P<id>a)""#, r#""\\pL""#, r#""(?si:a)""#, "line"];
    assert_eq!(patterns.map(asks), [false, false, true, true, true]);
}

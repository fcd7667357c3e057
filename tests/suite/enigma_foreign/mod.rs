//! Calls from Enigma into a C library that is built here, so that a C compiler is the judge of layouts and conventions.

mod generated;

use enigma::emit::print;
use enigma::languages::enigma::foreign::Declaration;

use crate::sandbox::{Sandbox, assert_has};

const MODES: [&[&str]; 2] = [&["run"], &["run", "--interpret"]];

/// A sandbox that holds `program` as `main.enigma`, and the library under the name `library`.
fn with_fixture(program: &str, library: &str) -> Sandbox {
    let sandbox = Sandbox::with("main.enigma", program);
    sandbox.write("fixture.c", include_str!("fixture.c"));
    sandbox.shell(&format!("cc -shared -fPIC -pthread -O1 fixture.c -o {library}")).success();
    sandbox
}

fn assert_prints(program: &str, wanted: &str) {
    let sandbox = with_fixture(program, "libfixture.so");
    for mode in MODES {
        assert_eq!(sandbox.enigma(&[mode, &["main.enigma"]].concat()).success(), wanted, "{mode:?}");
    }
}

#[test]
fn scalars_structs_and_callbacks_cross_unchanged() {
    assert_prints(include_str!("typed.enigma"), include_str!("typed.out"));
}

#[test]
fn unions_bit_fields_and_stored_function_pointers_cross_unchanged() {
    assert_prints(include_str!("untyped.enigma"), include_str!("untyped.out"));
}

#[test]
fn a_short_name_finds_a_library_that_has_no_development_link() {
    let program = r#""fixture" "int count(void)" ! foreign = count; ! count | stdout temp ! write;"#;
    let sandbox = with_fixture(program, "libfixture.so.12");
    sandbox.write("libfixture.so", "/* A script for the linker, as some packages have. */");
    assert_eq!(sandbox.shell(r#"LD_LIBRARY_PATH=$PWD "$ENIGMA" run --interpret main.enigma"#).success(), "7");
}

#[test]
fn a_relative_path_is_also_tried_beside_the_program() {
    let program = r#""./libfixture.so" "int count(void)" ! foreign = count; ! count | stdout temp ! write;"#;
    let sandbox = with_fixture(program, "libfixture.so");
    assert_eq!(sandbox.shell(r#"here=$PWD; cd; "$ENIGMA" run --interpret "$here/main.enigma""#).success(), "7");
}

#[test]
fn output_through_c_meets_a_closed_pipe_and_a_full_disk_as_write_does() {
    let puts = r#""c" "int puts(const char *)" ! foreign = puts;"#;
    let sandbox = Sandbox::with("endless.enigma", format!(r#"{puts} {{"y" ! puts; true = return;}} ! loop;"#));
    let run = sandbox.shell(r#"{ "$ENIGMA" run --interpret endless.enigma; echo $? >&2; } | head -1"#);
    assert_eq!((&*run.stdout, &*run.stderr), ("y\n", "0\n"));
    sandbox.write("once.enigma", format!(r#"{puts} "y" ! puts;"#));
    let error = sandbox.shell(r#""$ENIGMA" run --interpret once.enigma > /dev/full"#).failure(1);
    assert!(error.contains("cannot write to \"stdout\": No space left"), "{error}");
}

#[test]
fn a_preloaded_library_is_not_bypassed_and_the_c_library_hides_no_other() {
    let program = r#"
        "c" "void *strdup(const char *)" ! foreign = strdup; "c" "void free(void *)" ! foreign = free;
        "text" ! strdup ! free;
        "./libfixture.so" "int count(void)" ! foreign = count; ! count | stdout temp " " ! write;
        "./libfixture.so" "int rand(void)" ! foreign = rand; ! rand | stdout temp ! write;"#;
    let sandbox = with_fixture(program, "libfixture.so");
    sandbox.write("preloaded.c", include_str!("preloaded.c"));
    let script = r#"cc -shared -fPIC preloaded.c -o preloaded.so
        LD_PRELOAD=$PWD/preloaded.so "$ENIGMA" run --interpret main.enigma"#;
    assert_eq!(sandbox.shell(script).success(), "99 4");
}

#[test]
fn a_literal_declaration_becomes_a_typed_call() {
    let texts = [
        "long strtol(const char *, const void *, int)",
        "struct span { short ends[2]; }; struct span widen(struct span, float (*by)(size_t))",
        "extern char **environ",
    ];
    let module = |text| Declaration::parse("c", text).unwrap().emit(&quote::format_ident!("declared"));
    insta::assert_snapshot!(texts.map(|text| format!("// {text}\n{}", print(module(text)).unwrap())).join("\n"));

    let varying = print(module("struct name { char text[sizeof(long)]; }; struct name named(void)")).unwrap();
    assert_has(&varying, &["#[cfg(", "[c_char; 8]", "[c_char; 4]"]);
}

#[test]
fn only_declarations_that_rust_cannot_type_need_libffi() {
    let needs_it = |text| Declaration::parse("c", text).unwrap().needs_libffi();
    let typed = ["int f(const char *, ...)", "struct s { int x; } f(void (*)(char **))", "union u { int x; } *f()"];
    let untyped = ["union u { int x; } f()", "int (*f())()", "struct s { int (*g)(); }; int f(struct s *)"];
    assert_eq!((typed.map(needs_it), untyped.map(needs_it)), ([false; 3], [true; 3]));
}

//! Each static error and warning, in full.

use insta::assert_snapshot;

use crate::stages::check;

fn check_each(programs: &[&str]) -> String {
    let shown: Vec<_> = programs.iter().map(|program| check("model.e", program)).collect();
    assert!(shown.iter().all(|text| !text.is_empty()), "{shown:#?}");
    shown.join("\n")
}

#[test]
fn text_that_is_no_token() {
    assert_snapshot!(check_each(&[
        "x = \"open;\ny = 1;",
        "/* outer /* inner */\nx = 1;",
        "x = 12ab; y = 'ab'; z = 1 | 2; w = “q”;",
        "x = 'ab;\n",
    ]));
}

#[test]
fn several_syntax_errors_are_reported_at_once() {
    assert_snapshot!(check_each(&[
        "a = 1\nb = (2 + ;\nb *= 2;\n// note\n;\nfunc f(x) { }\nproc p { 1 = 2; f(1; }\nfunc do { }\n}",
        "proc p {\n  if (a) { b = 1;\n}",
        "l[1] is 2;\nswitch (a) { case b: ; default: ; default: ; }",
    ]));
}

#[test]
fn statements_out_of_place() {
    assert_snapshot!(check_each(&[
        "break;\nswitch (1) { case 1: continue; }\nreturn;\nshift;\nx = $1;\ncase 1: ;\nelse ;",
        "while (1) { proc p { break; x = 1; auto late; } }",
    ]));
}

#[test]
fn definitions_that_are_not_allowed() {
    assert_snapshot!(check_each(&[
        "x is y = 1;\nx is y++;\nfunc sin { }\nwriteln is 1;",
        "func f {\n  para a; auto a, b;\n  x is b;\n  y = eval($1);\n  b is 1;\n}",
    ]));
}

#[test]
fn warnings() {
    assert_snapshot!(check_each(&["writln(1);", "\nsubstr(\"a\");\ninstalleddi();\ninclude(\"absent.e\");"]));
}

#[test]
fn a_function_that_run_time_text_may_define_gives_no_warning() {
    assert_eq!(check("model.e", "execute(gets()); made();"), "");
}

#[test]
fn nesting_is_allowed_up_to_a_limit() {
    for (opening, middle, closing) in [("if (1) {", ";", "}"), ("(", "1", ")"), ("- ", "1", ""), ("", "l", "[1]")] {
        let nested = |depth| format!("{}{middle}{};", opening.repeat(depth), closing.repeat(depth));
        assert_eq!(check("model.e", &nested(250)), "");
        assert!(check("model.e", &nested(100_000)).contains("nested more than 256 deep"));
    }
}

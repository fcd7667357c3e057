//! The examples that work on directories, and what every tool among them does when asked for help.

use std::fs;

use crate::sandbox::{Run, Sandbox, repository};

fn run(sandbox: &Sandbox, example: &str, arguments: &[&str]) -> Run {
    let program = repository().join(format!("examples/{example}.enigma"));
    sandbox.enigma(&[&["run", "--interpret", program.to_str().unwrap()], arguments].concat())
}

#[test]
fn each_explains_itself() {
    for example in ["csv-report", "duplicates", "json-query", "site/main", "word-count"] {
        let help = run(&Sandbox::new(), example, &["--help"]).success();
        assert!(help.starts_with("usage: ") && help.contains("options:"), "{help}");
    }
    for example in ["csv-report", "json-query", "site/main"] {
        assert!(run(&Sandbox::new(), example, &[]).failure(2).starts_with("usage: "));
    }
}

#[test]
fn duplicates_are_found_by_content() {
    let sandbox = Sandbox::new();
    for (name, content) in [("a", "same"), ("b/my copy", "same"), ("b/c", "diff"), ("d", ""), ("e", "")] {
        sandbox.write(name, content);
    }
    let expected = "4 bytes each:\n  a\n  'b/my copy'\n4 bytes are in needless copies\n";
    assert_eq!(run(&sandbox, "duplicates", &[]).success(), expected);
    assert_eq!(run(&sandbox, "duplicates", &[".", "b"]).success(), expected);
}

#[test]
fn a_site_has_its_pages_and_keeps_text_as_text() {
    let page = "\u{feff}# Nuts & <bolts>\r\n\r\nSee **[this](../b.md#top)**,\r\nnot [that](javascript:x).\r\n- `*a*`\r\n```\r\n# <i>\r\n```";
    let sandbox = Sandbox::with("my notes/a.md", page);
    sandbox.write("picture.png", b"\x89PNG\r\n");
    for _ in 0..2 {
        assert_eq!(run(&sandbox, "site/main", &["--title", "Q&A", "."]).success(), "pages written to public: 1\n");
    }
    assert_eq!(fs::read(sandbox.path("public/picture.png")).unwrap(), b"\x89PNG\r\n");
    insta::assert_snapshot!(
        sandbox.shell("find public -type f | sort; cat public/index.html public/my*/a.html").success()
    );
}

//! `enigma fmt`.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use enigma::languages::enigma::format::format;

use crate::fuzzing::properties;
use crate::sandbox::{Sandbox, assert_has, repository};

#[test]
fn the_style() {
    let text = include_str!("untidy.txt");
    properties::format(text.as_bytes());
    insta::assert_snapshot!(format(text).unwrap());
}

#[test]
fn the_examples_are_formatted() {
    assert_eq!(
        Sandbox::new().enigma(&["fmt", "--check", repository().join("examples").to_str().unwrap()]).success(),
        ""
    );
}

/// Writes random programs with random white space and comments between all their tokens.
struct Scribbler(fastrand::Rng, String);

impl Scribbler {
    fn token(&mut self, choices: &[&str]) {
        const RARE: [&str; 7] = ["\n", "\n\n\n", "\t  ", " # c \n", "\n#\n", "\n\n# d\n\n", " # allow(x)\n"];
        let gap = if self.0.u8(..) < 20 { RARE[self.0.usize(..RARE.len())] } else { " " };
        self.1.extend([gap, choices[self.0.usize(..choices.len())]]);
    }

    fn body(&mut self, depth: usize) {
        let openings: [&[&str]; 6] =
            [&[], &[], &["*"], &["/", "a", ",", "b", "/"], &["/", "/", "*"], &[";", "/a/", ";"]];
        openings[self.0.usize(..6)].iter().for_each(|token| self.token(&[token]));
        for _ in 0..self.0.usize(..4) {
            let objects = self.0.usize(..7);
            (0..objects).for_each(|_| self.object(depth));
            for step in 0..self.0.usize(usize::from(objects == 0)..4) {
                if objects + step > 0 && self.0.bool() {
                    self.token(&["=", "*"]);
                    self.token(&["x", "a-rather-long-name"]);
                } else if depth > 0 && self.0.u8(..8) == 0 {
                    self.token(&["!"]);
                    self.block(depth);
                } else {
                    self.token(&["!"]);
                    self.token(&["f", "cond", "if", "table"]);
                }
            }
            self.token(&[";", ";", "|", ";;", "| ;"]);
        }
    }

    fn object(&mut self, depth: usize) {
        let long = format!("\"{}\"", "é".repeat(self.0.usize(..110)));
        match self.0.u8(..4) {
            0 if depth > 0 => self.block(depth),
            _ => self.token(&["x", "a/b,c", "-1.50", "a-rather-long-name", "\"two  \n # lines\"", "\"{;\"", &long]),
        }
    }

    fn block(&mut self, depth: usize) {
        self.token(&["{"]);
        self.body(depth - 1);
        self.token(&["}"]);
    }
}

#[test]
fn any_program_keeps_its_tree_and_comments_and_is_formatted_once_and_for_all() {
    for seed in 0..1500 {
        let mut scribbler = Scribbler(fastrand::Rng::with_seed(seed), String::new());
        scribbler.body(seed as usize % 4);
        let text = scribbler.1;
        assert!(format(&text).is_ok(), "seed {seed} is no program:\n{text}");
        assert!(std::panic::catch_unwind(|| properties::format(text.as_bytes())).is_ok(), "seed {seed}:\n{text}");
    }
}

#[test]
fn a_folder_is_formatted_but_for_what_is_broken_hidden_or_no_enigma() {
    let sandbox = Sandbox::with("a/broken.enigma", "1=;");
    let others = ["a/.hidden/x.enigma", "a/x.sigma", "a/notes.txt"];
    others.iter().chain(&["a/deep/LAST.ENIGMA", "script"]).for_each(|name| sandbox.write(name, "1=x;"));
    let read = |name: &str| fs::read_to_string(sandbox.path(name)).unwrap();

    let checked = sandbox.enigma(&["fmt", "--check", "script"]);
    assert_eq!((checked.status, read("script").as_str()), (1, "1=x;"));
    assert_has(&checked.stdout, &["--- script", "-1=x;", "+1 = x;"]);

    assert_has(&sandbox.enigma(&["fmt", "a", "script"]).failure(2), &["a/broken.enigma:1:"]);
    assert_eq!(["a/broken.enigma", "a/deep/LAST.ENIGMA", "script"].map(read), ["1=;", "1 = x;\n", "1 = x;\n"]);
    assert_eq!(others.map(read), ["1=x;"; 3]);
    assert_eq!(sandbox.enigma(&["fmt", "--check", "a/deep", "script"]).success(), "");
    assert_has(&sandbox.enigma(&["fmt", "a/x.sigma", "gone"]).failure(2), &["`sigma`", "cannot read `gone`"]);
    assert_eq!(sandbox.enigma_with_input(&["fmt", "-"], "1=x;").success(), "1 = x;\n");
}

#[test]
fn a_file_keeps_its_permissions_encoding_line_ends_and_links() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let (untidy, tidy) = ("\u{feff}\"é\r\n\"=x;x;\r\n", "\u{feff}\"é\r\n\" = x;\r\nx;\r\n");
    for (before, after) in [(untidy.into(), tidy.into()), (utf16(untidy), utf16(tidy))] {
        let sandbox = Sandbox::with("real/a.enigma", before);
        sandbox.shell("chmod 751 real/a.enigma; ln -s real/a.enigma link; $ENIGMA fmt link; test -L link").success();
        assert_eq!(fs::read(sandbox.path("real/a.enigma")).unwrap(), after);
        assert_eq!(sandbox.path("real/a.enigma").metadata().unwrap().permissions().mode() & 0o777, 0o751);
        assert_eq!(sandbox.shell("$ENIGMA fmt --check && ls -A real").success(), "a.enigma\n");
    }
}

//! The edits that diagnostics carry turn a wrong program into one that draws none, and prints what was meant.

use serde_json::Value;

use crate::sandbox::Sandbox;

/// The program, which is one line, with the edits of its first diagnostic.
fn cured(sandbox: &Sandbox, program: &str) -> Option<String> {
    sandbox.write("main.enigma", program);
    let report = sandbox.enigma(&["check", "--format", "json", "main.enigma"]).stdout;
    let diagnostic: Value = serde_json::from_str(report.lines().next()?).unwrap();
    let mut text: Vec<char> = program.chars().collect();
    for edit in diagnostic["edits"].as_array().unwrap().iter().rev() {
        let [start, end] = ["column", "end_column"].map(|field| edit[field].as_u64().unwrap() as usize - 1);
        text.splice(start..end, edit["text"].as_str().unwrap().chars());
    }
    Some(String::from_iter(text))
}

#[test]
fn each_cure_works() {
    let sandbox = Sandbox::new();
    for (program, meant) in [
        (r#"10 = größe; größe 4 ! divide | stdout temp " " größe ! write;"#, "2.5 10"),
        (r#""a" = s; s "b" ! add ! upper | stdout temp s ! write;"#, "ABa"),
        (r#"2.5 = x; x ! floor | stdout temp x ! write;"#, "22.5"),
        (r#"2.55 = x; x 1 ! round = near; stdout near x ! write;"#, "2.62.55"),
        (r#"1 = a; a = b; b 1 ! add; stdout a b ! write;"#, "12"),
        (r#"0 = n; {n 1 ! add = return;} = next; ! next = a; ! next = b; stdout a b ! write;"#, "12"),
        (r#"{/n/ n 2 ! multiply = return;} = f; 3 = x; x ! f | stdout x temp ! write;"#, "36"),
        (
            r#"{/n/ {n 2 ! divide; n 1 ! greater = return;} ! loop; n = return;} = f; 8 = x; x ! f | stdout x temp ! write;"#,
            "81",
        ),
        (r#"{/s/ s ! upper = t; t t ! concat = return;} = f; "a" = t; "b" ! f | stdout t temp ! write;"#, "aBB"),
        (r#"{false = return;} {stdout 1 ! write;} {stdout 0 ! write;} ! if;"#, "0"),
        (r#"list = items; items 1 ! append; stdout items ! write;"#, "1"),
        (r#"0 = count; 3 {/i/ i = cuont;} ! each; stdout count ! write;"#, "2"),
        (r#"true {1 = sum;} ! act; stdout sum ! write;"#, "1"),
        (r#"1 | temp {2 = found;} ! act; stdout found ! write;"#, "2"),
        (r#"1 = n; n 1 ! plus; stdout n ! write;"#, "2"),
        (r#""a" = s; s ! upper; stdout s ! write;"#, "A"),
        (r#"{/n/ n {1 = return;} ! act; 0 = return;} = f; 5 ! f | stdout temp ! write;"#, "1"),
        (r#"0 = i; {i 1 ! add; i 3 ! lesser;} ! loop; stdout i ! write;"#, "3"),
        (r#"6 7 ! tiems | stdout temp ! write;"#, "42"),
        (r#"7 2 ! mod 1 ! equal | stdout temp ! write;"#, "true"),
        (r#"stdout 1;"#, "1"),
    ] {
        let program = cured(&sandbox, program).unwrap_or_else(|| panic!("nothing is said of {program}"));
        assert_eq!(cured(&sandbox, &program), None, "{program}");
        assert_eq!(sandbox.enigma(&["run", "--interpret", "main.enigma"]).success(), meant, "{program}");
    }
}

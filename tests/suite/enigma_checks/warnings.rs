//! Each warning in full, beside correct code that resembles it.

use std::fs;

use super::{assert_quiet, check};
use crate::sandbox::{Sandbox, repository};

#[test]
fn linked_names() {
    assert_shows!(
        "warning[linked-names]",
        &[
            "100 = principal;\nprincipal = balance;\nbalance 30 ! subtract;\nstdout balance principal ! write;",
            "0 = count = total;\ncount 1 ! add;\ntotal 5 ! add;",
            "{/a,b/\n  a = t;\n  b = a;\n  t = b;\n} = swap;",
            "1 2 = xs;\nxs = before;\nargs append xs 3 ! act;\nstdout before ! write;",
            "1 = a;\na = b;\n{/n/ n 1 ! add;} = bump;\nb ! bump;\nstdout a ! write;",
            "0 = i;\ni = start;\n{stdout start ! write;\n  i 1 ! add; i 3 ! lesser = return;} ! loop;",
            "{/n/ n = k;\n  {k 1 ! subtract = return;} ! loop;} = wait;\n3 = ticks; ticks ! wait;\nstdout ticks ! write;",
            "{/owed/ owed = rest;\n  rest 5 ! subtract;\n  owed rest = return;} = pay;\n20 ! pay = rest;",
            "1 = a; a = b;\na = c;\nb 1 ! add;\nstdout c ! write;",
        ]
    );
    assert_quiet(&[
        "100 = principal; principal ! clone = balance; balance 30 ! subtract; stdout balance principal ! write;",
        "{/owed/ owed = rest; rest 5 ! subtract; stdout owed ! write;} = pay; 0 = rest; 20 ! pay;",
        "1 = a; a | temp = b; b 1 ! add; stdout a b ! write;",
        "1 = a; 0 = b; a = b; b 1 ! add; stdout a b ! write;",
        "1 = a; a = b; stdout a ! write; b 1 ! add; stdout b ! write;",
        "1 = a; a = b; b 1 ! add; 5 = a; stdout a ! write;",
        "1 = a; a = b; b 1 ! add; b = a; stdout a b ! write;",
        "1 = a; a = b; args {b 1 ! add;} {stdout a ! write;} ! if;",
        "0 = x; {! random = x; x = y; y 2 ! multiply; y 1 ! lesser = return;} ! loop;",
        "{/a,b/ a ! clone = t; b = a; t = b;} = swap; 1 = x; 2 = y; x y ! swap; stdout x y ! write;",
        "{/stack/ stack = items; items 1 ! append;} = push; ! list = xs; xs ! push; stdout xs ! write;",
        "1 = a; a = b; {/n/ n | temp 1 ! add = return;} = next; b ! next | stdout temp a ! write;",
    ]);
}

#[test]
fn changed_in_place() {
    assert_shows!(
        "warning[changed-in-place]",
        &["5 = price;\nprice 2 ! multiply = double;\nstdout price double ! write;"]
    );
    assert_quiet(&[
        "5 = price; 2 price ! multiply = double; stdout price double ! write;",
        "5 = price; price 2 ! multiply = double; stdout double ! write;",
        "5 = price; price 2 ! multiply = price; stdout price ! write;",
        "0 = last; 3 {last 1 ! add = id; stdout id ! write;} ! each; stdout last ! write;",
    ]);
}

#[test]
fn unused_result() {
    assert_shows!(
        "warning[unused-result]",
        &[
            "\"5\" = text;\ntext ! num;",
            "7 = n;\nn 2 ! mod;\n-1 n ! add;\nn | temp 1 ! add;\nn ! sqrt | stdout n ! write;\nargs str n ! act;",
            "{/s/ s ! upper | temp \"!\" ! add = return;} = shout;\n\"hi\" = word;\nword ! shout;",
            "{stdout \"hi\";} = greet;\ngreet;",
        ]
    );
    assert_quiet(&[
        "\"5\" = text; text ! num = text; 1 2 = xs; xs ! pop; stdin ! readline; xs 3 ! append; text ! abs;",
        "args | temp 1 ! append; stdout temp ! write;",
        "{args ! num;} \"x\" ! try | stdout temp ! write;",
        "{/s/ s ! num; true = return;} = is-number; is-number \"x\" ! try | stdout temp ! write;",
        "{/n/ n 1 ! add = return;} = bump; 1 = x; x ! bump;",
        "{/n/ n = m; m 1 ! add; true = return;} = bump; 1 = x; x ! bump;",
        "0 = calls; {args {calls 1 ! add;} ! act; true = return;} = count; 1 ! count;",
        "{stdout args ! write;} = say; {/n/ n ! say; n = return;} = trace; 1 ! trace;",
        "{/f/ ! f = return;} = run; {stdout 1 ! write;} ! run;",
        "{1 * flag; true = return;} = raise; ! raise;",
    ]);
}

#[test]
fn empty_args() {
    assert_shows!(
        "warning[empty-args]",
        &["args {\n  args 0 ! get | stdout temp ! write;\n} ! act;", "{stdout args ! write;} = main;\n! main;"]
    );
    assert_quiet(&[
        "args {stdout args ! write;} args ! act;",
        "{stdout args ! write;} = say; ! say; 1 ! say;",
        "{stdout args ! write;} = say; ! say; say ! clone = other; 1 ! other;",
        "3 {stdout args ! write;} ! each;",
        "{/f/ 1 ! f;} = with-one; {stdout args ! write;} ! with-one;",
        "{stdout args ! write;} * exported;",
    ]);
}

#[test]
fn empty_temp() {
    assert_shows!(
        "warning[empty-temp]",
        &["args ! len | temp {\n  stdout temp ! write;\n} ! act;", "! random = x;\nstdout temp ! write;"]
    );
    assert_quiet(&[
        "1 | 2 = a; stdout temp a ! write;",
        "5 = temp; stdout temp ! write;",
        "{/temp/ stdout temp ! write;} = f;",
    ]);
}

#[test]
fn unused_return() {
    assert_shows!(
        "warning[unused-return]",
        &[
            "{/n/\n  n 0 ! lesser | temp {0 = return;} ! act;\n  n = return;\n} = clamp;",
            "args {/word/\n  word = return;\n} ! each;",
        ]
    );
    assert_quiet(&[
        "{/n/ n {1 = return;} {0 = return;} ! if = return;} = sign;",
        "args {1 = return;} ! act | stdout temp ! write;",
        "{stdout 1 ! write; true = return;} = greet; ! greet; args greet ! act;",
        "args loop {stdin ! read = return;} ! act;",
        "args {/word/ word ! len = return;} ! sort = sorted;",
    ]);
}

#[test]
fn loop_without_return() {
    assert_shows!(
        "warning[loop-without-return]",
        &[
            "0 = i;\n{i 1 ! add; i 9 ! lesser;} ! loop;",
            "{stdin ! read;} = skip;\nargs loop skip ! act;",
            "0 = i;\n{i 9 ! lesser;} {i 1 ! add;} ! while;"
        ]
    );
    assert_quiet(&[
        "0 = i; {i 1 ! add; i 9 ! lesser = return;} ! loop;",
        "{/f/ f ! loop;} = repeat;",
        "{stdin ! read;} = f; f {false = return;} ! add; f ! loop;",
    ]);
}

#[test]
fn out_of_scope() {
    assert_shows!(
        "warning[out-of-scope]",
        &[
            "args {\"some\" = word;} {\"no\" = word;} ! if;\nstdout word ! write;",
            "3 {/i/ stdout i ! write;} ! each;\nstdout i ! write;",
            "total 1 ! add;\n0 = total;",
            "{stdout secret ! write;} = show;\n{/secret/ ! show;} = caller;",
        ]
    );
    assert_quiet(&[
        "none = word; args {\"some\" = word;} ! act; stdout word ! write;",
        "args {\"some\" * word;} ! act; stdout word ! write;",
        "{stdout later ! write;} = show; 1 = later; ! show;",
        "{/n/ n 2 ! multiply;} = f; f {n 1 ! add = return;} ! add;",
    ]);
}

#[test]
fn sure_to_fail() {
    assert_shows!(
        "warning[sure-to-fail]",
        &[
            "stdin ! readline = line;\nline 1 ! subtract;",
            "1 = count; \"total: \" = text;\ntext count ! add;\ncount \"1\" ! greater = more;",
            "\"hello\" stdout ! write;",
            "7 ! mod = a;\n1 2 3 ! pow = b;\n1 ! random = c;",
            "5 = five;\n! five;\nargs \"yes\" ! act;",
            "\"abc\" ! len = len;\n\"de\" ! len = other;",
            "1 = n;\nn 0 ! divide;",
            "\"m\" \"doubel cos(double)\" ! foreign = c-cos;\n\"struct absent\" ! sizeof = size;",
            "/months/\n2 months ! pow = growth;",
            "args 0 ! get = n;\nn 1 ! add;",
            "stdin ! readline ! split = fields;\nfields 1 ! get | temp 2 ! multiply = double;",
        ]
    );
    assert_quiet(&[
        "stdin ! readline = n; n ! num = n; n 1 ! subtract;",
        "7 2 = pair; pair ! mod = rest; pair 0 1 ! slice | temp 1 ! subtract = less;",
        "\"5\" = n; {/x/ x ! num = x;} = convert; n ! convert; n 1 ! subtract;",
        "\"5\" = n; n 0 = pair; pair 0 5 ! set; n 1 ! subtract;",
        "\"5\" = n; \"5 = n;\" ! code = f; ! f; n 1 ! subtract;",
        "/months/ months ! num = months; 2 months ! pow = growth;",
        "/months/ args 0 12 ! set; 2 months ! pow = growth;",
        "/months/ 12 = months; args 0 ! get | 2 temp ! pow = growth;",
        "\"a b\" ! split = fields; fields 5 ! append; fields 2 ! get | temp 2 ! multiply = double;",
        "\"5\" = text; text = n; n ! num = n; 1 text ! add = six; # allow(linked-names)",
        "{/n/ n = return;} = same; \"5\" = text; text ! same = n; 5 = n; 1 text ! add = six;",
        "\"m\" \"double cos(double)\" ! foreign = c-cos; \"int\" ! sizeof = size;",
        "none = f; {stdout 1 ! write;} = f; ! f;",
        "{1 0 ! divide = return;} ! try | stdout temp ! write;",
        "{/a,b,c/ stdout a ! write;} = f; 1 ! f; 1 2 3 4 ! f;",
        "1 2 = xs; xs 3 4 ! append; xs xs ! add; xs 0 ! get | temp 1 ! add = one;",
    ]);
}

#[test]
fn a_comment_silences_a_warning() {
    assert_quiet(&[
        "args ! str; # allow(unused-result)",
        "# allow(empty-temp, unused-result) on purpose\nargs | temp {\n  temp ! str;\n} ! act;",
        "1 = a; a = b;\nb 1 ! add;\nstdout a ! write; # allow(linked-names)",
        "# allow-file(unused-result)\n1 = a;\na ! str;",
    ]);
    assert_shows!(
        "warning",
        &[
            "# allow(unused-result)\nargs ! str;\nargs ! repr; # allow(empty-temp)\n\"# allow(unused-result)\" ! len;\n# allow(unused-reslt)"
        ]
    );
}

#[test]
fn the_examples_and_benchmarks_give_none() {
    let mut directories = vec![repository().join("examples"), repository().join("tests/benchmarks")];
    let mut arguments = vec!["check".to_owned(), "--deny-warnings".to_owned()];
    while let Some(directory) = directories.pop() {
        for path in fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                directories.push(path);
            } else if path.extension().is_some_and(|extension| extension == "enigma") {
                arguments.push(path.display().to_string());
            }
        }
    }
    let run = Sandbox::new().enigma(&arguments.iter().map(String::as_str).collect::<Vec<_>>());
    assert_eq!((run.status, &*run.stderr), (0, ""));
}

/// Following every call and both passes of every loop would take longer than any test can wait.
#[test]
fn deep_loops_and_doubling_calls_are_checked_to_the_end() {
    let loops = format!("{}b 1 ! add;{}", "{".repeat(200), "false = return;} ! loop;".repeat(200));
    let calls: String =
        (0..200).map(|level| format!("{{{}}} = f{};\n", format!("! f{level};").repeat(20), level + 1)).collect();
    let shown = check(&format!("1 = a; a = b;\n{{}} = f0;\n{calls}! f200;\n{loops}\nstdout a ! write;"));
    assert!(shown.starts_with("warning[linked-names]"), "{shown}");
}

#[test]
fn a_note_is_no_reason_to_refuse_a_program() {
    let run = Sandbox::with("a.enigma", "1 = spare;").enigma(&["check", "--deny-warnings", "a.enigma"]);
    assert!(run.status == 0 && run.stderr.starts_with("note[unused-variable]"), "{}", run.stderr);
}

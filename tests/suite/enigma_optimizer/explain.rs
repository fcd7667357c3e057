//! `--explain` names what costs, with the line, the cause and what to write instead. Each note is shown in full.

use enigma::language::Options;

use crate::stages::compile;

fn notes(source: &str) -> String {
    compile("slow.enigma", source, Options { explain: true, audit: true, ..Options::default() }).1
}

/// Checks the notes against their snapshot, which cannot be accepted without the phrases.
macro_rules! notes {
    ($($test:ident says $($phrase:literal),+: $source:expr;)*) => {$(
        #[test]
        fn $test() {
            let notes = notes($source.trim());
            $(assert!(notes.contains($phrase), "{:?} is not in:\n{notes}", $phrase);)+
            insta::with_settings!({ omit_expression => true }, { insta::assert_snapshot!(notes) });
        }
    )*};
}

notes! {
    a_table_with_a_computed_key says "cannot be a record", "computed": r#"
! table = point; point "x" 0 ! set; point "y" 0 ! set;
args {/axis/ point axis 1 ! set;} ! each;
stdout point ! write;"#;

    a_table_whose_keys_are_removed says "cannot be a record", "removed": r#"
! table = job; job "name" "sweep" ! set; job "owner" "ada" ! set;
9 {job "owner" ! remove; stdout job ! write;} ! each;"#;

    a_call_with_unknown_targets says "`control` has unknown targets": "
if each ! list = controls;
9 {/i/ i 2 ! mod | controls temp ! get = control; i {stdout 1 ! write;} ! control;} ! each;";

    a_copy_in_a_loop says "`row` is a copy": r#"
! list = grid; grid args ! append;
9 {/i/
    grid 0 ! get = row; row i "x" ! set;
    stdout grid ! write;
    grid 0 row ! set;
} ! each;"#;

    code_that_is_made_at_run_time says "may make code": "
0 = sum;
args ! join ! code = step;
9 {! step;} ! each;";

    a_variable_of_several_types says "`last` stays dynamic": r#"
"" = last;
9 {/i/ i {i = last;} ! act; stdout last ! write;} ! each;"#;

    a_variable_with_a_fraction says "`share` may hold an exact fraction": "
9 {/i/ i 1 ! add; 100 i ! divide = share; stdout share share ! write;} ! each;";

    a_variable_that_a_closure_keeps says "`seen` is an object on the heap": "
! list = counters;
9 {/i/
    0 = seen;
    counters {seen 1 ! add = return;} ! append;
    seen i ! add;
} ! each;
counters {/counter/ ! counter | stdout temp ! write;} ! each;";

    a_variable_that_is_changed_while_linked says "`a` is an object on the heap": "
1 = a; 2 = b; a b = pair;
9 {a 1 ! add; stdout pair ! write;} ! each;";

    a_budget_that_ran_out says "the budget for direct calls of function values ran out": many_calls_of_many_functions();
}

/// Each call would need an arm for each function, which is one call too many for the budget.
fn many_calls_of_many_functions() -> String {
    let functions: String = (0..50).map(|number| format!("rules {{stdout {number} ! write;}} ! append;\n")).collect();
    format!("! list = rules;\n{functions}args ! len | rules temp ! get = rule;\n{}", "! rule;\n".repeat(31))
}

#[test]
fn a_program_with_nothing_slow_gets_no_notes() {
    let source = r#"
        ! table = point; point "x" 0 ! set; ! list = trail;
        9 {/i/ point "x" ! get | temp i ! add | point "x" temp ! set; trail point ! append;} ! each;
        stdout trail ! write;"#;
    assert_eq!(notes(source), "");
}

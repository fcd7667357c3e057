//! The output of each pass of Enigma's optimiser, and the Rust that comes of it.

use enigma::language::Options;
use enigma::languages::enigma::passes;
use enigma::source::Sources;

use crate::stages::{compile, emit};

/// The source, and its intermediate form after the last run of `pass`.
fn after(pass: &str, source: &str) -> String {
    let printed = passes(&mut Sources::single("test.enigma", source));
    let (_, form) = printed.iter().rfind(|(name, _)| *name == pass).expect("the program is valid and the pass ran");
    format!("{}\n\n{form}", source.trim())
}

macro_rules! snapshots {
    ($($test:ident after $pass:literal: $source:literal)*) => {$(
        #[test]
        fn $test() {
            insta::assert_snapshot!(after($pass, $source));
        }
    )*};
}

snapshots! {
    lowering_gives_linked_names_one_variable after "lower": "1 = a; a = b; b 2 ! add; 5 = a;"
    control_built_ins_become_control_flow after "dead": "
0 = i;
{i 3 ! lesser = return;} {i 1 ! add; i {stdout i ! write;} ! if;} ! while;"
    a_function_is_lowered_again_once_a_name_it_assigns_exists after "dead": "
{1 = c; stdout c ! write;} = f;
!f; 5 = c; !f;"
    a_closure_looks_up_only_what_may_not_exist_yet after "dead": "
1 = early;
{early 1 ! add; stdout late ! write;} | temp ! list = kept;
2 = late;
stdout kept ! write;"
    a_function_that_is_replaced_is_called_as_a_value after "dead": "
{1 = return;} = f; {2 = return;} = f; !f | stdout temp ! write;"
    a_number_is_its_own_result_unless_it_may_be_a_list after "items": "
5 = n; n 1 ! subtract = m;
args 1 ! subtract = item;
stdout m item ! write;"
    a_link_is_shared_only_where_it_differs_from_a_copy after "objects": "
1 = a; 2 = b; a b = read-only; stdout read-only ! write;
3 = c; 4 = d; c d = watched; c 1 ! add; stdout watched ! write;"
    an_object_that_is_sent_twice_is_shared after "objects": "
{/p,q/ p 1 ! add; stdout q ! write;} = both;
1 = y; y y ! both;"
    constants_reach_into_functions after "constants": "
8 = side; side | temp side ! multiply = area;
{stdout area ! write;} = show; !show;"
    chains_of_steps_become_expressions after "fold": "
args ! len = n;
n | temp 3 ! multiply | temp 1 ! add = m;
n 2 ! divide ! floor;
stdout m n ! write;"
    a_copy_stays_only_if_one_side_changes after "copies": "
args ! len = n; n ! clone = same; stdout same ! write;
n ! clone = before; n 1 ! add; stdout before n ! write;"
    a_short_list_that_never_changes_is_taken_apart after "lifetimes": "
args ! len = n; n 2 ! list = corner;
corner 0 ! get | stdout temp ! write;
n 3 ! list = changed; changed 0 7 ! set; changed 1 ! get | stdout temp ! write;"
    the_results_of_several_operands_need_no_list after "fold": "
args ! len = a; 3 = b;
a b ! clone ! multiply | stdout temp a b ! write;"
    objects_lend_their_values_to_a_loop_that_makes_no_code after "lending": "
0 = sum; args ! join ! code = f;
9 {/i/ sum i ! add;} ! each;"
    a_variable_that_changes_type_is_split after "lifetimes": "
stdin ! readline = age; stdout age ! write;
age ! num = age; stdout age ! write;"
    inputs_are_moved_or_borrowed_and_dead_copies_are_freed after "moves": r#"
{/rows,label,count/ rows 0 ! get = row; stdout row label ! write; rows 0 count ! append;} = grow;
"a b" ! split = cells; ! list = grid; grid cells ! append;
args ! len | grid "label" temp ! grow; stdout grid ! write;"#
    user_written_control_functions_cost_nothing after "moves": "
{/n,body/ 0 = i; {i ! clone ! body; i 1 ! add; i n ! lesser = return;} ! loop;} = times;
0 = sum; 3 {/x/ 4 {/y/ x | temp y ! multiply | sum temp ! add;} ! times;} ! times;
stdout sum ! write;"
    a_block_that_is_only_tested_or_indexed_needs_no_closure after "moves": "
{/test,then,else/ test then ! act; args 2 ! get | temp {test ! not | temp else ! act;} ! act;} = if;
args ! len = n; n {n 1 ! add;} {n 2 ! add;} ! if; stdout n ! write;"
    a_function_presumes_itself_in_a_program_that_makes_code after "lending": "
{/n/ n {n 1 ! subtract ! down;} ! act;} = down; args ! code;"
    each_type_gets_its_own_copy_of_a_function after "moves": r#"
{/total,part/ 3 {total part ! add;} ! each; total = return;} = thrice;
1 2 ! thrice | stdout temp ! write;
"ab" "cd" ! thrice | stdout temp ! write;"#
}

#[test]
fn a_loop_has_a_fast_version_beside_the_general_one() {
    let source =
        "args ! num = n; 0 = sum;\n{sum n ! add; n 1 ! subtract = return;} ! loop;\nstdout sum \"\\n\" ! write;";
    insta::assert_snapshot!(format!("{source}\n\n{}", emit("sum.enigma", source)));
}

#[test]
fn a_loop_over_a_grid_finds_each_row_once_and_tests_a_formula_once() {
    let source = "args ! num ! float = rate; rate rate ! list = row; ! list = grid; grid row row ! append;\n\
                  2 {/i/ 2 {/j/ grid i j ! get | temp rate ! multiply | temp 1 ! add | grid i j temp ! set;} ! each;} ! each;\n\
                  stdout grid ! write;";
    let rust = emit("grid.enigma", source);
    let outer_loop = rust.split("/// The fast version").nth(1).expect("the loop has a fast version");
    insta::assert_snapshot!(format!("{source}\n\n{}", outer_loop.split_once('\n').unwrap().1));
}

#[test]
fn functions_and_closures_keep_their_names() {
    let source = "{/name/ stdout \"hi \" name ! write;} = greet;\n\"ada\" ! greet;\n\
                  0 = calls; {calls 1 ! add;} ! list = handlers; handlers 0 ! get = first; !first;";
    insta::assert_snapshot!(format!("{source}\n\n{}", emit("greet.enigma", source)));
}

#[test]
fn the_evaluator_is_linked_only_where_code_can_be_made() {
    let links_evaluator = |source| emit("test.enigma", source).contains("enigma_evaluator::install()");
    for closed in [
        r#""1 = return;" ! code = f; !f;"#,
        r#""/x/ x = return;" ! compile = f; 1 ! f;"#,
        "{/a,b/ a b ! add = return;} ! list = fs; fs 0 ! get = f; 1 2 ! f;",
    ] {
        assert!(!links_evaluator(closed), "{closed}");
    }
    for open in [
        "args ! join ! code = f; !f;",
        "{1;} = f; f {2;} ! add; !f;",
        "args 0 ! get ! import;",
        "compile \"1;\" ! try;",
    ] {
        assert!(links_evaluator(open), "{open}");
    }
}

#[test]
fn explain_names_the_dynamic_variables_of_loops() {
    let source = "0 = fast; 0 = mean; none = last; 0 = seen;\n\
                  {seen = return;} ! list = watchers;\n\
                  9 {/i/ fast i ! add; fast | temp 7 ! divide = mean; i = last; seen 1 ! add;} ! each;\n\
                  stdout fast mean last watchers ! write;\n";
    insta::assert_snapshot!(compile("stats.enigma", source, Options { optimize: true, explain: true }).1);
}

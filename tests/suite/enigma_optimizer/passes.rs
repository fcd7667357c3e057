//! The intermediate form of small programs, before and after each pass. It is verified after every one.

use enigma::languages::enigma::passes;
use enigma::source::Sources;
use enigma_core::stack;

/// The form after each pass. A program may be lowered more than once, and only the last time counts.
fn forms(source: &str) -> Vec<(&'static str, String)> {
    let mut forms = stack::run(|| passes(&mut Sources::single("test.enigma", source)));
    forms.split_off(forms.iter().rposition(|(pass, _)| *pass == "lower").expect("the program is valid"))
}

/// The source, and its form before and after the first run of `pass` that changes it.
fn change(pass: &str, source: &str) -> String {
    let forms = forms(source);
    let pair = forms.windows(2).find(|pair| pair[1].0 == pass && pair[0].1 != pair[1].1);
    let pair =
        pair.unwrap_or_else(|| panic!("`{pass}` changes nothing, and the end is:\n{}", forms[forms.len() - 1].1));
    format!("{}\n\n-- before\n{}\n-- after `{pass}`\n{}", source.trim(), pair[0].1, pair[1].1)
}

/// The source, and its form after the last run of `pass`.
fn after(pass: &str, source: &str) -> String {
    let (_, form) = forms(source).into_iter().rfind(|(name, _)| *name == pass).expect("the pass ran");
    format!("{}\n\n{form}", source.trim())
}

macro_rules! snapshots {
    ($($test:ident $show:ident $pass:literal: $source:literal)*) => {$(
        #[test]
        fn $test() {
            insta::with_settings!({ omit_expression => true }, { insta::assert_snapshot!($show($pass, $source)) });
        }
    )*};
}

// One for each pass, in the order in which they run.
snapshots! {
    constants_reach_into_functions change "prepare": "
8 = side; 9 = unused;
{stdout side ! write;} = show; stdout show ! write;"
    objects_lend_their_values_to_a_loop_that_makes_no_code change "lending": "
0 = sum; args ! join ! code = f;
9 {/i/ sum i ! add;} ! each;"
    each_call_gets_its_own_clone_of_a_function change "specialisation": r#"
{/item/ stdin ! readline | temp {item ! show;} ! act; stdout item ! write;} = show;
1 ! show; "a" ! show;"#
    steps_on_constants_are_worked_out change "constants": "
2 64 ! pow | temp 1 ! subtract = most; args ! len | temp most ! mod | stdout temp ! write;"
    a_table_that_is_filled_at_once_is_made_whole change "records": r#"
! table = point; point "x" 1 ! set; point "y" args ! set;
stdout point ! write; point "z" 3 ! set; stdout point ! write;"#
    a_sum_that_starts_from_a_literal_is_a_new_variable change "updates": "
args ! len = n; 0 n n ! add = sum; stdout sum ! write;"
    a_call_of_a_value_becomes_a_choice_among_direct_calls change "dispatch": "
{/a,b/ b = return;} subtract ! list = rules;
args ! len | rules temp ! get = rule; 7 2 ! rule | stdout temp ! write;"
    arithmetic_that_changes_no_operand_is_spelt_out change "expansion": "
args ! len = n; n 2 n ! times | stdout temp n ! write;"
    a_loop_over_a_range_makes_no_list change "ranges": "
args ! len | 3 temp ! range | temp {/i/ stdout i ! write;} ! each;"
    a_number_is_its_own_result_unless_it_may_be_a_list change "items": "
args ! len = n; n 1 ! subtract = m;
args 1 ! subtract = item;
stdout m item ! write;"
    what_nothing_uses_is_removed change "dead": "
{/a,b/ stdout a ! write; b = return;} ! list = fs; fs 0 ! get = f; 1 2 ! f;"
    a_link_is_shared_only_where_it_differs_from_a_copy change "objects": "
1 = a; 2 = b; a b = read-only; stdout read-only ! write;
3 = c; 4 = d; c d = watched; c 1 ! add; stdout watched ! write;"
    chains_of_steps_become_expressions change "fold": "
args ! len = n;
n | temp 3 ! multiply | temp 1 ! add = m;
n 2 ! divide ! floor;
stdout m n ! write;"
    a_copy_stays_only_if_one_side_changes change "copies": "
args ! len = n; n ! clone = same; stdout same same ! write;
n ! clone = before; n 1 ! add; stdout before n ! write;"
    a_choice_that_is_only_tested_moves_the_test_into_its_branches change "threading": "
args {stdin ! readline ! len | temp 2 ! greater = return;} ! act | temp {stdout 1 ! write;} ! act;"
    a_variable_that_changes_type_is_split change "splitting": "
stdin ! readline = age; stdout age ! write;
age ! num = age; stdout age ! write;"
    what_a_function_captures_becomes_its_parameters change "lifting": "
args ! len = step;
{/n/ n {n step ! subtract ! down;} ! act;} = down; 9 ! down;"
    an_operand_that_reads_what_its_step_changes_goes_first change "hoisting": "
args ! len | args 0 temp ! set; stdout args ! write;"
    a_function_owns_an_argument_that_its_caller_is_done_with change "ownership": "
{/n/ n {n 1 ! subtract; n ! clone ! down;} ! act;} = down; args ! len ! down;"
    an_item_that_is_about_to_be_replaced_is_moved_out change "extraction": "
! list = grid; grid args ! append;
grid 0 ! get = row; row 1 ! append; grid 0 row ! set; stdout grid ! write;"
    a_branch_that_changes_a_fetched_item_takes_it_anew change "refetching": "
! list = grid; grid args ! append;
grid 0 ! get = row; row {row 1 ! append; grid 0 row ! set;} ! act; stdout grid ! write;"
    a_parameter_that_is_only_read_is_borrowed_unless_it_is_a_scalar change "passing": "
{/items,n/ n {-1 n ! add | items temp ! show;} ! act; stdout items n ! write;} = show;
args 3 ! show; stdout args ! write;"
    an_item_that_is_only_read_is_borrowed change "borrows": "
! list = grid; grid args ! append;
grid 0 ! get = row; stdout row ! write; stdout row grid ! write;"
    a_value_is_moved_at_its_last_use_and_a_dead_copy_is_freed change "moves": "
args ! clone = old; args 1 ! append; stdout old ! write;
! list = grid; grid args ! append; stdout grid ! write;"
}

// What lowering does, and what several passes do together.
snapshots! {
    lowering_gives_linked_names_one_variable after "lower": "1 = a; a = b; b 2 ! add; 5 = a;"
    control_built_ins_become_control_flow after "dead": "
0 = i;
{i 3 ! lesser = return;} {i 1 ! add; i {stdout i ! write;} ! if;} ! while;"
    a_function_is_lowered_again_once_a_name_it_assigns_exists after "dead": "
{1 = c; stdout c ! write;} = f;
!f; 5 = c; !f; stdout c ! write;"
    a_closure_looks_up_only_what_may_not_exist_yet after "dead": "
1 = early;
{early 1 ! add; stdout late ! write;} | temp ! list = kept;
2 = late;
kept 0 ! get = f; ! f;"
    a_function_that_is_replaced_is_called_as_a_value after "dead": "
{1 = return;} = f; {2 = return;} = f; !f | stdout temp ! write;"
    an_object_that_is_sent_twice_is_shared after "objects": "
{/p,q/ p 1 ! add; stdout q ! write;} ! list = fs; fs 0 ! get = both;
1 = y; y y ! both;"
    the_results_of_several_operands_need_no_list after "fold": "
args ! len = a; 3 = b;
a b ! clone ! multiply | stdout temp a b ! write;"
    user_written_control_functions_cost_nothing after "moves": "
{/n,body/ 0 = i; {i ! clone ! body; i 1 ! add; i n ! lesser = return;} ! loop;} = times;
0 = sum; 3 {/x/ 4 {/y/ x | temp y ! multiply | sum temp ! add;} ! times;} ! times;
stdout sum ! write;"
    a_block_that_is_only_tested_or_indexed_needs_no_closure after "moves": "
{/test,then,else/ test then ! act; args 2 ! get | temp {test ! not | temp else ! act;} ! act;} = if;
args ! len = n; n {n 1 ! add;} {n 2 ! add;} ! if; stdout n ! write;"
}

//! Optimised code means what plain code means, also when its assumptions break while it runs.

use crate::harness::assert_stack;
use catena::Language::{FFlat, Forthic};

#[test]
fn a_word_is_redefined_under_the_loop_that_inlined_it() {
    let program = ": K 1; [0 0 0 0 1 0 0] \"[[1 ': K 5;']] REC SWAP REC@ INTERPRET K\" MAP";
    assert_stack(Forthic, program, "[[1, 1, 1, 1, 5, 5, 5]]");
}

#[test]
fn inlined_loops_get_their_state_back() {
    let program = ": K 1; : GROW ': K K 1 +;' INTERPRET; : ROW 'GROW K *' MAP; [[1 1] [1 1] [1 1] [1 1]] 'ROW' MAP";
    assert_stack(Forthic, program, "[[[2, 3], [4, 5], [6, 7], [8, 9]]]");
}

#[test]
fn a_string_is_optimised_for_each_module_stack() {
    let program = ": K 1; {m : K 2;} : GET 'K' INTERPRET; [0 0 0 0] 'POP GET {m GET} 10 * +' MAP";
    assert_stack(Forthic, program, "[[21, 21, 21, 21]]");
}

#[test]
fn a_module_opened_by_a_callee_is_seen_by_the_caller() {
    let program =
        ": K 1; {m : K 2;} : OPEN '{m' INTERPRET; : SHUT '}' INTERPRET; [0 0 0 0] 'POP K OPEN K SHUT K + +' MAP";
    assert_stack(Forthic, program, "[[4, 4, 4, 4]]");
}

#[test]
fn profiling_that_starts_in_hot_code_counts_inlined_words() {
    let program = ": SQ DUP *; [0 0 0 0 1 0 0] \"[[1 'PROFILE-START']] REC SWAP REC@ INTERPRET 2 SQ\" MAP POP
                   PROFILE-END POP PROFILE-DATA ['word_counts' 'SQ'] REC@";
    assert_stack(Forthic, program, "[3]");
}

#[test]
fn a_variable_that_lent_its_container_keeps_it_after_an_error() {
    let program = "['r'] VARIABLES [] REC r ! : PUT r @ SWAP 1 SWAP <REC! r !;
                   [1 2 3 4 [4 5] 6] 'PUT' FOREACH>ERRORS POP r @ KEYS";
    assert_stack(Forthic, program, "[[1, 2, 3, 4, 6]]");
}

#[test]
fn changing_a_container_in_place_leaves_its_copies_alone() {
    let program = "['x'] VARIABLES [] x ! [1 2 3 4] 'x @ SWAP x @ SWAP APPEND x ! 0 APPEND' MAP x @";
    assert_stack(Forthic, program, "[[[0], [1, 0], [1, 2, 0], [1, 2, 3, 0]], [1, 2, 3, 4]]");
}

#[test]
fn a_cached_field_follows_records_of_other_shapes() {
    let rows = r#"'[{"a": 1, "b": 2}, {"b": 3}, {"a": 4}, null, {"c": 0, "a": 0, "b": 5}, {"a": 6, "b": 7}]' JSON>"#;
    assert_stack(Forthic, &format!("{rows} \"'b' REC@\" MAP"), "[[2, 3, null, null, 5, 7]]");
}

#[test]
fn a_curried_list_is_whole_when_it_is_looked_at_or_starts_with_a_word() {
    assert_stack(FFlat, "[ 1 2 ] [ [ 1 + ] >> dup eval swap ln ] map", "[[2, 3, 3, 3]]");
    assert_stack(FFlat, "[ 1 2 ] [ [ <q ] 0 @ [ 7 swap ] >> eval ] map", "[[7, 1, 7, 2]]");
    assert_stack(FFlat, "f: [ [ dup ] >> ] ; [ f ] fork [ f ] fork drop 0 @ ln", "[2]");
}

#[test]
fn a_curried_list_gets_its_parts_back_when_a_word_is_redefined_under_it() {
    let program = "k: [ 1 ] ; 10 [ + k + [ k: [ 5 ] ; k ] call + ] >> [ 1 2 3 ] swap map";
    assert_stack(FFlat, program, "[[17, 18, 19]]");
}

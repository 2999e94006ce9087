//! Errors name the place, the word, what it wanted and got, and the calls, alike in every tier.

use crate::harness::{self, assert_error};
use catena::Language::Forthic;
use catena_engine::Tiers;

#[test]
fn a_wrong_operand_in_a_code_string_is_shown_whole() {
    let program = ": DOUBLE  2 * ;\n: ALL-OF  \"DOUBLE 1 -\" MAP ;\n[1 'b'] ALL-OF";
    let shown = "\
error: `-` wants a number, but got the string \"bb\"
 --> test:2:21
  |
2 | : ALL-OF  \"DOUBLE 1 -\" MAP ;
  |                     ^
  |
  = called by `MAP` at test:2:24, in `ALL-OF`
  = called by `ALL-OF` at test:3:9";
    assert_eq!(harness::run(Forthic, program), Err(shown.into()));
}

#[test]
fn the_nearest_of_equal_literals_is_marked() {
    assert_error(Forthic, "[1] '1 -' MAP\n['a'] '1 -' MAP", &["test:2:10"]);
}

#[test]
fn strings_within_strings_are_followed() {
    assert_error(Forthic, "[[1]] \"'NOPE' MAP\" MAP", &["test:1:9", "unknown word `NOPE`"]);
}

#[test]
fn code_built_at_run_time_is_shown_by_itself() {
    assert_error(Forthic, "'1 NO' 'PE' CONCAT INTERPRET", &["(code string):1:3", "1 NOPE", "`INTERPRET` at test:1:20"]);
}

#[test]
fn unknown_words_get_a_suggestion() {
    assert_error(Forthic, "[1] LENGHT", &["did you mean `LENGTH`?"]);
    assert_error(Forthic, "1 dup", &["did you mean `DUP`?"]);
    assert_error(Forthic, ": TOTAL 1; : A TOTL;", &["test:1:16", "did you mean `TOTAL`?"]);
    assert_error(Forthic, "TODAY isoweek.WEEK-NUM", &["[\"isoweek\"] USE-MODULES"]);
}

#[test]
fn a_short_stack_is_counted() {
    assert_error(Forthic, "1 SWAP", &["`SWAP` wants 2 values, but the stack has only 1"]);
    assert_error(Forthic, "'1' MAP", &["`MAP` wants 2 values", "test:1:5"]);
}

#[test]
fn lines_and_columns_count_characters_after_any_line_end() {
    assert_error(Forthic, "#!/usr/bin/env catena\r\n1\r\n'é→' NOPE", &["test:3:6"]);
    assert_error(Forthic, &format!("{}NOPE", "1 ".repeat(5000)), &["test:1:10001"]);
}

#[test]
fn endless_recursion_is_an_error() {
    let error = harness::run_in(Tiers::default(), Forthic, ": F 'F' INTERPRET; F").unwrap_err();
    assert!(error.to_string().contains("nested more than"), "{error}");
    assert!(error.diagnostic().render(false).lines().count() < 30);
}

#[test]
fn the_engine_runs_on_after_an_error() {
    let mut engine = harness::engine(Tiers::default(), false);
    engine.run(Forthic, "first", ": A 1; {m : A 2; NOPE").unwrap_err();
    engine.run(Forthic, "second", "A").unwrap();
    assert_eq!(engine.stack_as_json().unwrap(), "[1]");
}

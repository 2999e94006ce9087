//! What F♭'s cases cannot show: errors, memory, modules in files, and the queue under optimised code.

use crate::cli::{assert_fails, assert_prints};
use crate::harness::{self, TIERS, assert_error, assert_stack};
use catena::Language::FFlat;
use catena::Limits;
use catena_engine::Tiers;

#[test]
fn bad_input_is_reported_at_its_place() {
    assert_error(FFlat, "1\n dupp", &["test:2:2", "did you mean `dup`?"]);
    assert_error(FFlat, "f: [ {} 1 - 2 ] ;\nf 3", &["`-` wants", "test:1:11", "`f` at test:2:1"]);
    assert_error(FFlat, "[ 1 sleep nope ] spawn 5 sleep", &["unknown word `nope`", "test:1:11"]);
    assert_error(FFlat, "'1 nope' eval 2", &["test:1:4"]);
    assert_error(FFlat, "1 over", &["`over` wants 2 values", "test:1:3"]);
    assert_error(FFlat, "1 'a", &["never closed", "test:1:3"]);
    assert_error(FFlat, "[] race", &["never come", "test:1:4"]);
}

#[test]
fn runaway_recursion_is_an_error_and_deep_recursion_is_not() {
    let error = harness::run_in(Tiers::default(), FFlat, "f: [ f 1 ] ; f").unwrap_err();
    assert!(error.to_string().starts_with("test:1:6") && error.to_string().contains("nested more than"), "{error}");
    let deep = "f: [ dup 0 > [ 1 - f 1 + ] when ] ; 1000000 f";
    assert_eq!(harness::run_in(Tiers::default(), FFlat, deep).unwrap(), "[1000000]");
}

#[test]
fn tail_calls_take_no_room() {
    for program in [
        "f: [ dup 0 > [ 1 - f ] when ] ; 200000 f",
        "f: [ dup 0 = [ ] [ 1 - g ] branch ] ; g: [ 'f' eval ] ; 200000 f",
        "200000 [ over 0 > [ [ 1 - ] dip eval ] when ] y eval",
        "f: [ [ [ [ dup 0 > ] [ 1 - f ] ] ] cond ] ; 200000 f",
    ] {
        for (tier, tiers) in TIERS {
            let mut engine = harness::engine(tiers, false);
            engine.set_limits(Limits::default().memory(300_000));
            engine.run(FFlat, "test", program).unwrap_or_else(|error| panic!("{tier} {program}: {error}"));
        }
    }
}

#[test]
fn the_queue_is_whole_under_inlined_code() {
    assert_stack(FFlat, "peek: [ q@ ] ; ( [ 1 2 3 4 ] [ [ peek ] dip + ] each )", "[[2, 4, 6, 8]]");
    assert_stack(FFlat, "0 [ 5 [ 1 + dup 7 = [ q> 100 * q< ] when ] dip + ] 3 times", "[513]");
    assert_stack(
        FFlat,
        "7 [ q@ drop 0 [ 1 [ 1 + ] dip drop ] 9000 times 8 [ q> q> 1 + q< q< ] dip ] dip",
        "[9000, 8, 8]",
    );
    assert_stack(
        FFlat,
        "[ 0 [ 9 [ 1 + dup 5 % 0 = [ dup send suspend ] when ] dip drop ] forever ] fork fork fork drop",
        "[5, 10, 15]",
    );
}

#[test]
fn built_quotations_keep_their_own_data() {
    assert_stack(FFlat, "[ 1 2 3 4 ] [ [ 10 ] swap << [ + ] + eval ] map", "[[11, 12, 13, 14]]");
    assert_stack(FFlat, "[ 1 2 3 ] [ [ 0 suspend ] swap << fork ] map", "[[[0, 1], [0, 2], [0, 3]]]");
}

#[test]
fn hot_code_follows_changes_of_meaning() {
    assert_stack(FFlat, "f: [ 3 sq ] ; ( [ f [ [ drop 0 ] : sq: sto f ] call ] 3 times )", "[[9, 0, 9, 0, 9, 0]]");
    assert_stack(FFlat, "( [ 20 20 20 2 20 ] [ set-precision 111 1 + ] each )", "[[112, 112, 112, 110, 112]]");
    assert_stack(FFlat, "f: [ + ] ; 1 1 1 1 [ f ] 5 times", r#"[[[4, {"$word": "+"}], {"$word": "+"}]]"#);
}

#[test]
fn modules_are_found_beside_their_importer_and_work_without_their_names() {
    let module = ("m.ff", "_one: 1 ; fact: [ dup _one > [ dup _one - fact * ] when ] ; 'ran' println");
    let main = ("a.ff", "'m.ff' import m: sto 'm.ff' import keys 5 m.fact args");
    assert_prints(&[main, module], &["a.ff", "x"], "", "ran\n[ [ 'fact' ] 120 [ 'x' ] ]\n");
    assert_fails(&[main], &["a.ff"], 1, "a.ff:1:8");
    assert_fails(&[main, ("m.ff", "'a.ff' import")], &["a.ff"], 1, "a.ff → m.ff → a.ff");
}

#[test]
fn exit_sets_the_status() {
    assert_fails(&[], &["-l", "fflat", "-e", "1 7 exit"], 7, "");
}

#[test]
fn the_engine_returns_to_the_main_environment_after_an_error() {
    let mut engine = harness::engine(Tiers::default(), false);
    engine.run(FFlat, "first", "1 n: sto 5 [ 2 n: sto [ 9 nope ] fork ] await").unwrap_err();
    engine.run(FFlat, "second", "n").unwrap();
    assert_eq!(engine.stack_as_json().unwrap(), "[5, 1]");
}

#[test]
fn a_resumed_loop_that_lacks_a_value_fails() {
    assert_error(FFlat, "[ [ yield ] loop ] fork fork 1 2 3", &["the stack is empty"]);
}

//! Machine code hands back to the interpreter, with the same result, wherever its guesses end.

use crate::harness::{self, assert_error, assert_stack};
use catena::Language::{Cat, FFlat, Forthic, Yocto};
use catena::{ErrorKind, Limits};
use catena_engine::Tiers;
use std::time::Duration;

#[test]
fn a_loop_overflows_into_big_numbers() {
    assert_stack(Yocto, "1 70{2*}R", "[1180591620717411303424]");
    assert_stack(Forthic, "[0 70 N-DUP] 1 'POP 2 *' REDUCE", "[1180591620717411303424]");
}

#[test]
fn a_variable_changes_its_type_in_a_loop() {
    assert_stack(Yocto, "64ẇ 7{w2/ẇ}R w2*", "[1]");
}

#[test]
fn division_by_a_constant_rounds_as_the_language_says() {
    assert_stack(Yocto, "0 0 20{10-7÷+}F↕ 20{10-8%+}F", "[-10, 70]");
}

#[test]
fn recursion_goes_deeper_than_the_native_stack() {
    let on_a_small_stack = std::thread::Builder::new().stack_size(1 << 20).spawn(|| {
        assert_stack(Cat, "define sum { dup 0 eq [] [dup dec sum add_int] if } 60000 sum", "[1800030000]");
        assert_stack(FFlat, "sum-to: [ dup 0 > [ dup [ 1 - sum-to ] dip + ] when ] ; 60000 sum-to", "[1800030000]");
    });
    on_a_small_stack.unwrap().join().unwrap();
}

#[test]
fn an_error_deep_in_compiled_calls_has_its_trace() {
    let program = "define down { dup 0 eq [1 swap div_int] [dec down inc] if } 50 down";
    assert_error(Cat, program, &["zero", "test:1:32", "`down`"]);
}

#[test]
fn limits_stop_a_loop_that_calls_nothing() {
    for (limits, kind) in [
        (Limits::default().time(Duration::from_millis(20)), ErrorKind::TimeLimit),
        (Limits::default().steps(100_000), ErrorKind::StepLimit),
    ] {
        let mut engine = harness::engine(Tiers::NATIVE, false);
        engine.set_limits(limits);
        assert_eq!(engine.run(Cat, "test", "[] [true] while").unwrap_err().kind(), kind);
    }
}

#[test]
fn a_step_limit_holds_for_code_that_was_compiled_without_one() {
    let mut engine = harness::engine(Tiers::NATIVE, false);
    engine.run(Cat, "test", "define spin { [dec] [dup 0 gt_int] while } 100 spin").unwrap();
    engine.set_limits(Limits::default().steps(1000));
    assert_eq!(engine.run(Cat, "test", "100000 spin").unwrap_err().kind(), ErrorKind::StepLimit);
}

#[test]
fn division_by_a_constant_is_exact_at_the_edges() {
    for divisor in [1, 2, 3, 7, 8, 1000, 65537, (1 << 32) + 1, (1 << 62) + 1, i64::MAX] {
        let dividends =
            [0, 1, -1, divisor - 1, divisor, -divisor, i64::MAX / divisor * divisor - 1, i64::MAX, -i64::MAX];
        let listed = |numbers: [i64; 9], separator| numbers.map(|number| number.to_string()).join(separator);
        let (list, wanted) = (listed(dividends, " "), listed(dividends.map(|a| a.rem_euclid(divisor)), ", "));
        assert_stack(Forthic, &format!("[{list}] '{divisor} MOD' MAP"), &format!("[[{wanted}]]"));
        let (list, wanted) = (listed(dividends, ", "), listed(dividends.map(|a| a / divisor), ", "));
        assert_stack(Cat, &format!("({list}) [{divisor} div_int] map"), &format!("[[{wanted}]]"));
    }
}

#[test]
fn an_arm_that_is_not_taken_has_no_effect() {
    let halve_or_grow = "dup 2 mod_int 0 eq [2 div_int] [3 mul_int inc] if";
    assert_stack(Cat, &format!("4611686018427387904 [{halve_or_grow}] 62 repeat"), "[1]");
    assert_stack(FFlat, "27 [ dup 2 % 0 = [ 2 / ] [ 3 * 1 + ] branch ] 111 times", "[1]");
}

#[test]
fn values_kept_across_calls_return_to_their_places() {
    // Each level keeps two values beneath its call, and the deepest leaves machine code with a fraction.
    assert_stack(FFlat, "r: [ dup 0 > [ dup 2 * over 1 - r - + ] [ 0.5 + ] branch ] ; 7 5001 r", "[7, 7502.5]");
}

#[test]
fn a_handler_finds_what_it_needs_after_a_loop_in_its_body() {
    assert_stack(Forthic, r#"[[1 0 2] [3]] "'6 SWAP MOD' MAP" FOREACH>ERRORS '>BOOL' MAP"#, "[[0], [true, false]]");
    assert_stack(Cat, "1 2 3 4 5 6 7 8 9 [[pop] 9 repeat 0 throw] [pop] try [add] 8 repeat", "[45]");
}

#[test]
fn a_function_beneath_a_word_that_fails_is_on_the_stack() {
    for (_, tiers) in crate::harness::TIERS {
        let mut engine = crate::harness::engine(tiers, false);
        engine.run(Cat, "test", "define f(n) { [n] n 0 div repeat } 7 f").unwrap_err();
        assert_eq!(engine.stack_as_json().unwrap(), r#"[{"$opaque": "function"}]"#);
    }
}

#[test]
fn lists_of_a_steady_length_may_change_it() {
    let sums = "[0 swap rev [] for_each add add] map vec_sum";
    assert_stack(Cat, &format!("40 n [(1, 2) swap pop] map {sums}"), "[120]");
    assert_stack(Cat, "30 n [n [] for_each] for_each [add] 434 repeat", "[4060]");
    assert_stack(
        Forthic,
        "[[0 40 N-DUP] KEYS \"[SWAP 'a long string, on the heap'] UNPACK LENGTH +\" FOREACH] +",
        "[1820]",
    );
}

#[test]
fn a_whole_number_finds_the_key_that_equals_it() {
    let table = "[0 40 N-DUP] KEYS '' GROUP-BY";
    assert_stack(
        Forthic,
        &format!("[7.0 TRUE 7.5 -1 400] \"{table} SWAP REC@\" MAP"),
        "[[[7], [1], null, null, null]]",
    );
    assert_stack(Forthic, &format!("{table} 'x' 50.0 <REC! 50 REC@"), r#"["x"]"#);
    assert_stack(Cat, "hash_list [0 hash_set] 40 for 7.0 hash_contains popd", "[false]");
}

#[test]
fn a_generator_is_the_same_at_every_turn() {
    let turns = "[ 1 [ dup [ yield ] dip 1 + ] forever 9 ] [ fork nip ] 300 times";
    assert_stack(FFlat, &format!("{turns} dup ln swap fork drop"), "[2, [301]]");
}

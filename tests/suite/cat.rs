//! What Cat's cases cannot show: errors, memory, files that load others, and the command's own output.

use crate::cli::{assert_fails, assert_prints};
use crate::harness::{self, TIERS, assert_error, assert_stack};
use catena::Language::Cat;
use catena::Limits;
use catena_engine::Tiers;

#[test]
fn bad_input_is_reported_at_its_place() {
    assert_error(Cat, "1 [2\n 3", &["never closed", "test:1:3"]);
    assert_error(Cat, "1 dupp", &["test:1:3", "did you mean `dup`?"]);
    assert_error(
        Cat,
        "define f { \"a\" inc }\n1 f 2",
        &["`inc` wants an integer, but got the string \"a\"", "`f` at test:2:3"],
    );
    assert_error(Cat, "9223372036854775807 inc", &["does not fit", "test:1:21"]);
    assert_error(Cat, "define f { 1 [] [] if } f", &["`if` wants a bool", "test:1:20"]);
    assert_error(Cat, "define f(a b) { a } 1 f 2", &["`f` wants 2 values", "test:1:23"]);
    assert_error(Cat, "define f(a b) { a } define g { f } 1 g", &["`f` wants 2 values", "test:1:32"]);
    assert_error(Cat, "\"gone\" file_reader", &["cannot open gone", "test:1:8"]);
    assert_error(Cat, "7 throw", &["the int 7 was thrown"]);
    assert_error(Cat, &"[".repeat(1_000_000), &["nested more than"]);
}

#[test]
fn runaway_recursion_is_an_error() {
    for program in ["define f { f 1 } f", "0 [false] [] [dup] [] bin_rec"] {
        let error = harness::run_in(Tiers::default(), Cat, program).unwrap_err();
        assert!(error.to_string().starts_with("test:1:") && error.to_string().contains("nested more than"), "{error}");
    }
}

#[test]
fn tail_calls_take_no_room() {
    for program in [
        "define f { eqz [] [dec f] if } 200000 f",
        "define f(n) { n 0 eq [n] [n dec f] if } 200000 f",
        "define f(n) { define g { n dec f } n 0 eq [n] [g] if } 200000 f",
        "200000 [swap eqz [popd] [dec swap apply] if] y",
    ] {
        for (tier, tiers) in TIERS {
            let mut engine = harness::engine(tiers, false);
            engine.set_limits(Limits::default().memory(200_000));
            engine.run(Cat, "test", program).unwrap_or_else(|error| panic!("{tier} {program}: {error}"));
        }
    }
}

#[test]
fn closures_that_were_never_made_can_still_escape() {
    assert_stack(Cat, "define adder(n) { [n add] } (1, 2, 3) [adder] map [10 swap apply] map", "[[11, 12, 13]]");
    assert_stack(Cat, "define twice(f) { [f apply f apply] dup compose } 0 [[inc] twice twice apply] 3 repeat", "[48]");
    assert_stack(Cat, "0 [inc] [quote [add] compose compose] 5 for apply", "[11]");
}

#[test]
fn long_chains_of_functions_are_run_and_dropped() {
    let stack = harness::run_in(Tiers::default(), Cat, "0 [] [[inc] compose] 300000 repeat apply");
    assert_eq!(stack.unwrap(), "[300000]");
}

#[test]
fn the_stack_is_shown_on_a_line_of_its_own() {
    let shown = "a\nstack: 1 \"a\" (2 'b') 0.125 2.0\n";
    assert_prints(&[], &["-l", "cat", "-e", "\"a\" write 1 \"a\" (2, 'b') 0.125 2.0"], "", shown);
    assert_prints(&[("a.cat", "#!/usr/bin/env catena\nreadln writeln")], &["a.cat"], "hello\r\n", "hello\n");
}

#[test]
fn files_load_others_beside_them() {
    assert_prints(&[("a.cat", "\"b.cat\" #load two"), ("b.cat", "define two { 2 } 1")], &["a.cat"], "", "stack: 1 2\n");
    assert_fails(&[("a.cat", "\n\"b.cat\" #load")], &["a.cat"], 1, "a.cat:2:9");
    assert_fails(&[("a.cat", "\"b.cat\" #load"), ("b.cat", "\"a.cat\" #load")], &["a.cat"], 1, "a.cat → b.cat → a.cat");
}

#[test]
fn the_type_command_prints_a_type_or_the_clash() {
    assert_prints(&[], &["type", "-1 swap"], "", "('A 'a -> 'A int 'a)\n");
    assert_prints(&[], &["type", "--compat", "eqz"], "", "('A int -> 'A bool)\n");
    assert_fails(&[], &["type", "true inc"], 1, ":1:6");
}

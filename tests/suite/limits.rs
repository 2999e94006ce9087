//! Limits stop a run, no program can catch them, and nothing deep or huge brings the process down.

use crate::harness::{self, TIERS};
use catena::Language::{Cat, FFlat, Forthic, Yocto};
use catena::{Engine, ErrorKind, Input, Limits};
use catena_engine::Tiers;
use std::io::Read;
use std::time::Duration;

const ENDLESS: &str =
    "['n'] VARIABLES [0 9999 N-DUP] n ! n @ \"n @ 'n @ ^POP^ FOREACH POP' FOREACH POP\" FOREACH>ERRORS";

fn stopped_by(limits: Limits, program: &str) -> ErrorKind {
    let kinds = TIERS.map(|(_, tiers)| {
        let mut engine = harness::engine(tiers, false);
        engine.set_limits(limits);
        engine.run(Forthic, "test", program).expect_err(program).kind()
    });
    assert!(kinds.iter().all(|kind| *kind == kinds[0]), "{kinds:?}");
    kinds[0]
}

#[test]
fn steps_and_time_are_bounded_and_cannot_be_caught() {
    assert_eq!(stopped_by(Limits::default().steps(10_000), ENDLESS), ErrorKind::StepLimit);
    assert_eq!(stopped_by(Limits::default().time(Duration::from_millis(20)), ENDLESS), ErrorKind::TimeLimit);
}

#[test]
fn memory_is_bounded() {
    for program in [
        "1 '' 9000000000000 <REPEAT",
        "'ab' 'DUP CONCAT' 60 <REPEAT",
        "[] '[SWAP]' 9000000000000 <REPEAT",
        "[1] '[SWAP DUP]' 60 <REPEAT >STR",
        "[1] '[SWAP DUP]' 60 <REPEAT FLATTEN",
        ": F 'F' INTERPRET; F",
        "'a' '(a{900}){900}' RE-MATCH",
        "'1 POP ' 100000 * INTERPRET",
        "[0] 100 * KEYS \"': W' SWAP CONCAT ' 1' 2000 * CONCAT ' ;' CONCAT INTERPRET\" FOREACH",
    ] {
        assert_eq!(stopped_by(Limits::default().memory(4 << 20), program), ErrorKind::MemoryLimit, "{program}");
    }
}

#[test]
fn a_word_stops_soon_after_its_results_fill_the_memory() {
    for (language, program) in
        [(Yocto, "2 8000000^ 1000000┅+"), (Yocto, "'Ạ20{🡕+}R 1000000┅+"), (Cat, "\"a|\" [dup add_str] 22 repeat regex")]
    {
        let mut engine = Engine::new();
        engine.set_limits(Limits::default().memory(40 << 20));
        assert_eq!(engine.run(language, "test", program).unwrap_err().kind(), ErrorKind::MemoryLimit, "{program}");
    }
}

#[test]
fn reading_a_table_is_bounded() {
    let read = |limits, table: &mut dyn Read| {
        let mut engine = Engine::new();
        engine.set_limits(limits);
        engine.read(Forthic, &Input::named("a.csv"), table).unwrap_err().kind()
    };
    let blank_lines = &mut b"a,b\n1,2\n".chain(std::io::repeat(b'\n'));
    assert_eq!(read(Limits::default().steps(10), blank_lines), ErrorKind::StepLimit);
    let wide = ",".repeat(100_000) + "a\n";
    assert_eq!(read(Limits::default().memory(20 << 20), &mut wide.as_bytes()), ErrorKind::MemoryLimit);
}

#[test]
fn freed_memory_is_given_back() {
    let mut engine = Engine::new();
    engine.set_limits(Limits::default().memory(1 << 20));
    engine.run(Forthic, "test", "[0] 3000 * KEYS \">STR ' DUP POP' 20 * CONCAT INTERPRET POP\" FOREACH").unwrap();
    for _ in 0..50 {
        engine.run(Forthic, "test", "[0 2000 N-DUP] \"[SWAP 'x' 50 *] [SWAP] REC\" MAP POP").unwrap();
    }
}

#[test]
fn impossible_sizes_are_refused_with_no_limit_set() {
    for program in [
        "0 9000000000000 N-DUP",
        "'a' 9000000000000 *",
        "[1] 9000000000000 *",
        "[1] 0 1e18 SLICE",
        "1 1e15 >INT >FIXED",
    ] {
        harness::run(Forthic, program).expect_err(program);
    }
    for program in ["'a' 1e13 *", "'a' 1e13 mul", "[ 1 ] 1e13 mul"] {
        let refusal = harness::run(FFlat, program).expect_err(program);
        assert!(refusal.contains("memory limit"), "{program}: {refusal}");
    }
}

#[test]
fn another_thread_can_cancel_and_the_engine_runs_on() {
    let mut engine = Engine::new();
    let canceller = engine.canceller();
    let thread = std::thread::spawn(move || canceller.cancel());
    assert_eq!(engine.run(Forthic, "test", ENDLESS).unwrap_err().kind(), ErrorKind::Cancelled);
    thread.join().unwrap();
    engine.run(Forthic, "test", "1 2 +").unwrap();
}

#[test]
fn deep_values_are_compared_printed_and_dropped() {
    let program = ": DEEP [0 200000 N-DUP] [] 'POP [SWAP]' REDUCE;
                   DEEP DEEP == DEEP DEEP < DEEP >STR LENGTH DEEP FLATTEN [DEEP DEEP] UNIQUE LENGTH";
    assert_eq!(harness::run_in(Tiers::default(), Forthic, program).unwrap(), "[true, false, 400002, [], 1]");
}

#[test]
fn a_long_chain_of_definitions_is_run_and_dropped() {
    let program = format!(": A 0; {} A", ": A A 1 +; ".repeat(100_000));
    assert_eq!(harness::run_in(Tiers::default(), Forthic, &program).unwrap(), "[100000]");
}

#[test]
fn programs_reach_no_file_by_default() {
    let error = Engine::new().run(Forthic, "test", "['cache'] USE-MODULES 1 'k' cache.CACHE!").unwrap_err();
    assert!(error.to_string().contains("sandbox"), "{error}");
}

#[test]
fn source_that_is_nested_too_deep_is_refused() {
    for (language, open, close) in [
        (Forthic, "[", "]"),
        (Forthic, "{a ", "}"),
        (Cat, "[", "]"),
        (Cat, "(", ")"),
        (FFlat, "[", "]"),
        (FFlat, "(", ")"),
        (Yocto, "{", "}"),
    ] {
        let error = Engine::new().run(language, "test", &(open.repeat(100_002) + &close.repeat(100_002))).unwrap_err();
        assert!(error.to_string().contains("nested more than"), "{error}");
    }
}

/// Each is one long call of a library. If it were not cut short, its result would be on the stack.
#[test]
fn the_time_limit_holds_inside_long_words() {
    for (language, program) in [
        (Yocto, "3 10000000^"),
        (FFlat, "3000000 set-precision 2 sqrt"),
        (Forthic, "'ab' 50000 * '((a|b)*)a(a|b){2000}' RE-MATCH"),
    ] {
        let mut engine = Engine::new();
        let compiled = engine.compile(language, "test", program).unwrap();
        engine.set_limits(Limits::default().time(Duration::from_millis(10)));
        assert_eq!(engine.execute(&compiled).unwrap_err().kind(), ErrorKind::TimeLimit);
        assert_eq!(engine.depth(), 0, "{program}");
    }
}

#[test]
fn the_step_limit_holds_inside_long_words() {
    for (language, program) in [
        (FFlat, "90 set-precision 2 107 ^ 1 - 2 127 ^ 1 - * factors"),
        (Yocto, "12Eṗ"),
        (FFlat, "999983 mersenne?"),
        (Forthic, "'a' 20000 * '(?=a)a*b' RE-MATCH-ALL"),
        (
            Forthic,
            "['jinja'] USE-MODULES '{% for a in range(99999) %}{% for b in range(99999) %}{% endfor %}{% endfor %}' [] REC jinja.RENDER",
        ),
    ] {
        let mut engine = Engine::new();
        engine.set_limits(Limits::default().steps(1000));
        assert_eq!(engine.run(language, "test", program).unwrap_err().kind(), ErrorKind::StepLimit, "{program}");
    }
}

#[test]
fn a_long_text_is_searched_alike_with_and_without_a_time_limit() {
    let stacks = [Limits::default(), Limits::default().time(Duration::from_secs(3600))].map(|limits| {
        let mut engine = Engine::new();
        engine.set_limits(limits);
        engine
            .run(Forthic, "test", "'ab é' 500 * DUP '(a)(x)?|(é)' RE-MATCH-ALL SWAP '(a)b' RE-MATCH 1 RE-MATCH-GROUP")
            .unwrap();
        engine.stack_as_json().unwrap()
    });
    assert!(stacks[0] == stacks[1] && stacks[0].len() > 5000);
}

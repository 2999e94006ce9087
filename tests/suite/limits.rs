//! Limits stop a run, no program can catch them, and nothing deep or huge brings the process down.

use crate::harness::{self, TIERS};
use catena::Language::Forthic;
use catena::{Engine, ErrorKind, Limits};
use catena_core::Tiers;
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
    ] {
        assert_eq!(stopped_by(Limits::default().memory(4 << 20), program), ErrorKind::MemoryLimit, "{program}");
    }
}

#[test]
fn freed_memory_is_given_back() {
    let mut engine = Engine::new();
    engine.set_limits(Limits::default().memory(1 << 20));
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

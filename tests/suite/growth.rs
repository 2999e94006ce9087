//! The everyday idioms copy in proportion to their rounds. Bytes allocated are counted, so no clock is involved.

#![allow(unsafe_code)]

use crate::harness;
use catena::Language;
use catena_engine::Tiers;
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    static ALLOCATED: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: the system's allocator does all the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATED.set(ALLOCATED.get() + layout.size());
        // SAFETY: passed on from the caller.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: passed on from the caller.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The program has `{N}` for its rounds, and leaves that number.
#[track_caller]
fn assert_linear(language: Language, program: &str) {
    let [small, large] = [2_000, 16_000].map(|rounds| {
        let before = ALLOCATED.get();
        // Both sizes are compiled, so that the compiler's own memory is in both.
        let tiers = Tiers { native: 100, ..Tiers::default() };
        let stack = harness::run_in(tiers, language, &program.replace("{N}", &rounds.to_string()));
        assert_eq!(stack.unwrap(), format!("[{rounds}]"), "{program}");
        ALLOCATED.get() - before
    });
    assert!(large < small * 16, "{small} bytes, and {large} for 8 times the rounds: {program}");
}

#[test]
fn containers_grow_in_their_variables() {
    for (start, round) in [
        ("[]", "x @ i @ APPEND x !"),
        ("[]", "x @ [['n' i @]] REC APPEND x !"),
        ("[]", "x @ 'k' LAMBDA APPEND x !@ POP"),
        ("[] REC", "x @ 1 i @ <REC! x !"),
        ("[] REC", "x @ [i @ 1] APPEND x !"),
        ("NULL", "x @ 1 [i @ 'k'] <REC! x !"),
        ("''", "x @ 'a' CONCAT x !"),
        ("''", "x @ 'a' + x !"),
        ("''", "[x @ '' 'a'] CONCAT x !"),
    ] {
        let setup = format!("['x' 'i'] VARIABLES {start} x ! [0 {{N}} N-DUP] KEYS");
        assert_linear(Language::Forthic, &format!("{setup} \"i ! {round}\" FOREACH x @ LENGTH"));
    }
}

#[test]
fn a_list_grows_inside_a_record() {
    let round = "r @ r @ 'k' REC@ 1 APPEND 'k' <REC! r !";
    let program = format!("['r'] VARIABLES [0 {{N}} N-DUP] \"POP {round}\" FOREACH r @ 'k' REC@ LENGTH");
    assert_linear(Language::Forthic, &program);
}

#[test]
fn cat_walks_and_builds_lists() {
    assert_linear(Language::Cat, "{N} n 0 over [[inc] dip dup tail popd] whilene popd");
    assert_linear(Language::Cat, "define add(list item) { list item cons } nil [quote add] {N} for count popd");
    assert_linear(Language::Cat, "hash_list [dup hash_add] {N} for hash_to_list count popd");
}

#[test]
fn fflat_takes_lists_apart_and_builds_containers() {
    assert_linear(Language::FFlat, "{N} integers dup [ dup ln 0 > ] [ uncons nip ] while drop ln");
    assert_linear(Language::FFlat, "[] [ 1 swap >> ] {N} times ln");
    assert_linear(Language::FFlat, "{} {N} integers [ 1 pair object + ] each ln");
    assert_linear(Language::FFlat, "f: [ dup 0 > [ 1 q< 1 - f q> + ] when ] ; {N} f");
}

#[test]
fn the_rest_of_a_shared_list_is_not_copied() {
    assert_linear(Language::Forthic, "[[0 {N} N-DUP] '1 DROP' {N} <REPEAT] 1 DROP LENGTH");
}

/// Each idiom of the benchmark gives its result in every tier, and those that can be are linear in plain code too.
#[test]
fn the_idioms_that_are_easy_to_make_quadratic() {
    for line in std::fs::read_to_string(crate::cases::in_project("bench/cliffs.jsonl")).unwrap().lines() {
        let idiom: serde_json::Value = serde_json::from_str(line).unwrap();
        let text = |field: &str| idiom[field].as_str().unwrap();
        let language = *Language::ALL.iter().find(|language| language.name() == text("lang")).unwrap();
        let program = |size: usize| text("code").replace("{{N}}", &size.to_string());
        let stack: serde_json::Value = serde_json::from_str(&harness::run(language, &program(3000)).unwrap()).unwrap();
        assert_eq!(stack, idiom["at_3000"], "{}", text("id"));
        if text("why").contains("The old version is read afterwards") {
            continue;
        }
        // Tables that outlive a run, such as the primes, are then made for both sizes.
        harness::run(language, &program(8_000)).unwrap();
        for tiers in [Tiers::PLAIN, Tiers::NATIVE] {
            let [small, large] = [1_000, 8_000].map(|size| {
                let before = ALLOCATED.get();
                harness::run_in(tiers, language, &program(size)).unwrap();
                ALLOCATED.get() - before
            });
            assert!(large < small * 16, "{small} bytes, and {large} for 8 times the rounds: {}", text("id"));
        }
    }
}

#[test]
fn a_small_piece_does_not_keep_a_huge_text_alive() {
    let mut engine = harness::engine(Tiers::default(), false);
    engine.set_limits(catena::Limits::default().memory(8 << 20));
    engine.run(Language::FFlat, "test", "40 integers [ 'abcd' 250000 * swap 100 slice ] map ln").unwrap();
    assert_eq!(engine.stack_as_json().unwrap(), "[40]");
}

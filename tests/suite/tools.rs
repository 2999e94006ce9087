//! The reference, the test runner, the tracer and the profiler.

use crate::cli::{assert_fails, assert_prints, call};

#[test]
fn doc_describes_searches_and_lists() {
    let printed = |arguments: &[&str]| call(&[], &[&["doc"], arguments].concat(), "").1;
    assert!(printed(&["GROUP-BY-FIELD"]).starts_with("GROUP-BY-FIELD   records field -- "));
    assert!(printed(&["-l", "cat", "dup"]).contains("('a -> 'a 'a)"));
    assert!(printed(&["-l", "yocto", "\\map"]).starts_with('Ṁ'));
    assert!(printed(&["-l", "forthic", "group"]).contains("GROUPS-OF"));
    assert!(printed(&["-l", "fflat"]).starts_with("fflat: Stack and queue\n  nop drop"));
    assert_fails(&[], &["doc", "zzzz"], 1, "zzzz");
}

#[test]
fn tests_in_comments_run_in_every_language() {
    let files = [
        ("a.cat", "define sq { dup mul_int }\n// test: 3 sq ==> 9\n\"ran\" writeln"),
        ("a.ff", "sq: [ dup * ] ;\n/* test: 0.1 sq ==> 0.01 */\n'// test: 1 ==> 2'"),
        ("a.forthic", ": SQ DUP *;\n# test: 3 SQ '==>' ==> 9 '==>'\n'SQ' MAP"),
        ("a.y", "🡕*  # test: 3λ0 ==> 9\n4λ0"),
    ];
    for (name, _) in files {
        assert_prints(&files, &["test", name], "", &format!("{name}: 1 passed, 0 failed\n"));
    }
}

#[test]
fn a_failed_test_shows_both_stacks_and_the_others_still_run() {
    let file = "define sq {{\n  test:\n    in: 1 12 sq\n    out: 1 145\n}} { dup mul_int }\n// test: pop ==> 1\n// test: 2 sq ==> 4";
    let (status, output, error) = call(&[("a.cat", file)], &["test", "a.cat"], "");
    assert_eq!((status, output.as_str()), (1, "a.cat: 1 passed, 2 failed\n"));
    for part in ["1 12 sq", "got: 1 144", "wanted: 1 145", "a.cat:6:4", "`pop` wants another value"] {
        assert!(error.contains(part), "no {part:?} in {error}");
    }
}

#[test]
fn no_test_is_passed_over_in_silence() {
    let (status, output, error) = call(&[("a.ff", "// test: 1 ==> 2\n// test: 1 => 1\n0 exit")], &["test", "a.ff"], "");
    assert!(status == 1 && output.contains("1 failed") && error.contains("this is no test"), "{output}{error}");
    let (_, _, error) = call(&[("a.forthic", "POP : A 1;\n# test: A ==> 1")], &["test", "a.forthic"], "");
    assert!(error.contains("ran only as far as a.forthic:1:1"), "{error}");
}

#[test]
fn a_trace_shows_each_word_with_the_stack_after_it() {
    let (status, output, trace) = call(&[], &["--trace", "-e", ": SQ DUP *; [3] 'SQ' MAP"], "");
    let lines: Vec<_> = trace
        .lines()
        .map(|line| line.split_once(" │ ").unwrap())
        .map(|(word, stack)| (word.trim_end(), stack))
        .collect();
    let wanted = [
        ("[", "["),
        ("3", "[ 3"),
        ("]", "[3]"),
        ("'SQ'", "[3] \"SQ\""),
        ("    DUP", "3 3"),
        ("    *", "9"),
        ("  SQ", "9"),
        ("MAP", "[9]"),
    ];
    assert_eq!((status, output.as_str(), &lines[1..]), (0, "[9]\n", &wanted[..]));
}

#[test]
fn a_profile_counts_the_words_that_would_be_inlined() {
    for (language, program, word) in [
        ("cat", "define up { 1 add_int } 0 [up] 5000 repeat", "up"),
        ("fflat", "up: [ 1 + ] ; 0 [ up ] 5000 times", "up"),
        ("forthic", ": UP 1 +; [0 5000 N-DUP] 'UP' MAP", "UP"),
        ("yocto", "↑\n5000┅0Ṁ", "↑"),
    ] {
        let (status, _, profile) = call(&[], &["--profile", "-l", language, "-e", program], "");
        let row = profile.lines().find(|line| line.ends_with(&format!("  {word}")));
        assert_eq!((status, row.and_then(|row| row.split_whitespace().next())), (0, Some("5000")), "{profile}");
    }
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(call(&[], &["completions", shell], "").1.contains("max-memory"));
    }
    assert_fails(&[], &["completions", "dos"], 2, "bash");
}

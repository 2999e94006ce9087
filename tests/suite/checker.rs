//! The checker finds what is certainly wrong, and nothing else.

use crate::cases;
use crate::cli::{assert_fails, call, finish, start};
use catena::Language::{self, Cat, FFlat, Forthic, Yocto};
use catena::tools::Checker;
use catena::{Limits, Options, Severity};
use std::fmt::Write;

/// Each finding of one severity, as its place and message.
fn findings(language: Language, program: &str, compat: bool, given: usize, severity: Severity) -> Vec<String> {
    let found = Checker::new(Options::default().compat(compat), Limits::default()).check(language, "a", program, given);
    let line = |finding: &catena::Diagnostic| {
        format!("{} {}", finding.place().map(ToString::to_string).unwrap_or_default(), finding.message())
    };
    found.iter().filter(|finding| finding.severity() == severity).map(line).collect()
}

#[track_caller]
fn assert_finds(language: Language, program: &str, severity: Severity, start: &str) {
    let found = findings(language, program, false, 0, severity);
    assert!(found.iter().any(|line| line.starts_with(start)), "{program}: {found:?}");
    assert!(severity == Severity::Error || findings(language, program, false, 0, Severity::Error).is_empty());
}

#[test]
fn certain_faults_are_errors() {
    for (language, program, start) in [
        (Forthic, ": A 1", "a:1:1 this definition is never closed"),
        (Forthic, "[1] 'DUP NOPE' MAP", "a:1:10 unknown word `NOPE`"),
        (Forthic, ": A SWAP; 1 A", "a:1:13 `A` wants 2 values"),
        (Forthic, "1 SWAP", "a:1:3 `SWAP` wants 2 values"),
        (Forthic, "1 }", "a:1:3 `}` closes no module"),
        (Cat, "1 [dup", "a:1:3"),
        (Cat, "1 nope", "a:1:3 unknown word `nope`"),
        (Cat, "define f { 1 \"a\" add_int }", "a:1:18 types clash"),
        (Cat, "1 swap", "a:1:3 `swap` wants 2 values"),
        (FFlat, "1 'a", "a:1:3"),
        (FFlat, "1 nope", "a:1:3 unknown word `nope`"),
        (Yocto, "1🡕λ7", "a:1:3 there is no line 7"),
    ] {
        assert_finds(language, program, Severity::Error, start);
    }
}

#[test]
fn what_may_be_meant_is_a_note() {
    for (language, program, start) in [
        (Forthic, "[2 1] SORT", "a:1:7 --compat changes"),
        (Forthic, "DUP LENGTH", "a:1:1 `DUP` wants its value"),
        (Forthic, "['rows'] VARIABLES rows !", "a:1:25 `!` wants its value"),
        (Forthic, "[[2 1]] 'SORT' MAP", "a:1:10 --compat changes"),
        (Forthic, "'k' GROUP-BY-FIELD", "a:1:5 `GROUP-BY-FIELD` wants its records"),
        (Forthic, "[': A' ' 1;'] CONCAT INTERPRET A", "a:1:32 unknown word `A`"),
        (Forthic, "['a'] VARIABLES [] a ! a @ 1 APPEND POP", "a:1:"),
        (FFlat, "'a' 'b' + 1 sto ab", "a:1:17 unknown word `ab`"),
        (Yocto, "1🡕+", " the program is 3 bytes"),
    ] {
        assert_finds(language, program, Severity::Note, start);
    }
}

#[test]
fn the_command_runs_nothing_and_knows_libraries_and_parameters() {
    let files = [
        ("a.ff", "square: [ dup * ] ; 'ran' println 7 exit"),
        ("b.forthic", "square"),
        ("c.forthic", "['a'] USE-MODULES 2 a.square"),
    ];
    for arguments in [&["a.ff", "c.forthic"][..], &["--use", "a.ff", "b.forthic"], &["--push", "x", "-e", "DUP"]] {
        assert_eq!(call(&files, &[&["check"], arguments].concat(), ""), (0, String::new(), String::new()));
    }
    assert_fails(&files, &["check", "b.forthic", "a.ff"], 1, "b.forthic:1:1");
    assert_fails(&files, &["check", "gone.cat", "b.forthic"], 1, "b.forthic:1:1");
}

#[test]
fn the_examples_are_free_of_errors() {
    let files =
        ["tree.cat", "revenue.forthic", "invoices/invoices.forthic", "invoices/discount.cat", "invoices/money.ff"];
    let (status, _, findings) = finish(start(&cases::in_project("examples"), &[&["check"], &files[..]].concat()));
    assert_eq!(status, 0, "{findings}");
}

/// The list holds Cat's type errors, and faults in code that never runs or whose error is caught.
#[test]
fn of_the_cases_that_succeed_only_the_listed_have_errors() {
    let mut list = String::new();
    for language in Language::ALL {
        for case in cases::of(*language).iter().filter(|case| case["error"] != true) {
            let (code, given) = (&case["code"], case["args"].as_array().map_or(0, Vec::len));
            let given = if *language == Yocto { given } else { 0 };
            let errors = findings(*language, code.as_str().unwrap(), case["compat"] == true, given, Severity::Error);
            for error in errors.iter().take(1) {
                writeln!(list, "{}\t{code}\t{error}", language.name()).unwrap();
            }
        }
    }
    crate::pages::assert_current("tests/cases/checker-findings.tsv", &list);
}

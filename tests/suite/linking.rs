//! Words that cross languages, and the sandbox.

use crate::cli::{assert_fails, assert_prints, call, finish, start};
use crate::harness::{self, TIERS};
use catena::Language::{self, Cat, FFlat, Forthic, Yocto};
use std::path::Path;

const SQUARES: [(Language, &str, &str); 4] = [
    (Cat, "a.cat", "define square { dup mul_int }"),
    (FFlat, "a.ff", "square: [ dup * ] ;"),
    (Forthic, "a.forthic", ": square DUP *;"),
    (Yocto, "square.y", "¹*"),
];

/// The stack, or the error as it is shown, on which all tiers agree.
#[track_caller]
fn run_using(libraries: &[(&str, &str)], language: Language, program: &str) -> String {
    let outcomes = TIERS.map(|(_, tiers)| {
        let mut engine = harness::engine(tiers, false);
        for (name, text) in libraries {
            engine.use_library(Language::from_path(Path::new(name)).unwrap(), name, text).unwrap();
        }
        let outcome = engine.run(language, "main", program).and_then(|()| engine.stack_as_json());
        outcome.unwrap_or_else(|error| error.diagnostic().render(false))
    });
    assert!(outcomes.iter().all(|outcome| *outcome == outcomes[0]), "{outcomes:#?}");
    outcomes[0].clone()
}

#[test]
fn every_language_calls_every_other() {
    for (_, file, text) in SQUARES {
        for (caller, program) in
            [(Cat, "(1, 2, 3) [square] map"), (FFlat, "[ 1 2 3 ] [ SQUARE ] map"), (Forthic, "[1 2 3] 'square' MAP")]
        {
            assert_eq!(run_using(&[(file, text)], caller, program), "[[1, 4, 9]]", "{caller:?} calls {file}");
        }
    }
    assert_prints(&[("a.cat", SQUARES[0].2)], &["--use", "a.cat", "-e", "[1 2 3] 'square' MAP"], "", "[1, 4, 9]\n");
}

#[test]
fn every_import_reaches_every_language() {
    for (_, file, text) in SQUARES {
        let stem = file.split('.').next().unwrap();
        for (main, program) in [
            ("main.forthic", format!("['{stem}'] USE-MODULES 7 {stem}.square")),
            ("main.ff", format!("m: '{file}' import ; 7 m.square")),
            ("main.cat", format!("\"{file}\" #load 7 square")),
        ] {
            assert_prints(&[(file, text), (main, &program)], &["--json", main], "", "[49]\n");
        }
    }
}

#[test]
fn a_library_keeps_its_own_names() {
    let library = ("a.forthic", "['n'] VARIABLES 10 n ! : STEP n @ +; : STEPS 'STEP' MAP; ['STEPS'] EXPORT 99");
    assert_eq!(run_using(&[library], Forthic, ": STEP 0; [1 2] STEPS STEP"), "[[11, 12], 0]");
    assert!(run_using(&[library], Forthic, "1 STEP").contains("unknown word `STEP`"));
    let library = ("a.ff", "Down: [ dup 0 > [ 1 - down ] when ] ; hidden: [ 5 q< 1 + ] ;");
    assert_eq!(run_using(&[library], Forthic, "3000 Down 1 hidden 7"), "[0, 2, 5, 7]");
    let libraries =
        [("a.cat", "define twice { 2 mul_int }"), ("b.forthic", ": FOUR twice twice;"), ("both.y", "1+\n-²\"λ0\"ə")];
    assert_eq!(run_using(&libraries, FFlat, "twice: [ 0 ] ; 3 four 2 both"), "[10, 3]");
}

#[test]
fn numbers_act_as_the_nearest_that_the_receiver_has() {
    let libraries = [
        ("a.ff", "tenth: [ 0.1 ] ; thrice: [ 3 * ] ;"),
        ("third.y", "1 3/"),
        ("triple.y", "3*"),
        ("b.cat", "define half { 2.0 div_dbl } define same { }"),
    ];
    assert_eq!(
        run_using(&libraries, Forthic, "tenth 0.2 + third 1 + 0.1 thrice 0.1 triple tenth 0.1 =="),
        r#"[0.30000000000000004, 1.3333333333333333, 0.3, {"$fraction": "3/10"}, true]"#
    );
    assert_eq!(
        run_using(&libraries, FFlat, "0.5 half 1 + third 3 * { a: 1 } same"),
        r#"[1.25, 0.99999999999999999999, {"a": 1}]"#
    );
    assert_eq!(run_using(&libraries, Forthic, "2024-02-29 same tenth >STR"), r#"[{"$date": "2024-02-29"}, "0.1"]"#);
}

#[test]
fn a_trace_runs_through_both_files() {
    let shown = run_using(&[("a.forthic", ": LESS\n 1 -;")], Cat, "define f { LESS }\n\"x\" f 1");
    assert!(shown.contains("a.forthic:2:4") && shown.contains("main:1:12") && shown.contains("main:2:5"), "{shown}");
}

#[test]
fn an_error_that_another_language_catches_leaves_nothing_open() {
    let library = ("a.ff", "f: [ [ n: ] => n 0 = [ nope ] when n ] lambda ; g: [ n: rcl ] ;");
    assert_eq!(run_using(&[library], Forthic, "[0 1] 'f' FOREACH>ERRORS LENGTH g"), "[1, 2, null]");
}

#[test]
fn a_clash_and_a_cycle_name_their_files() {
    let files = [("a.cat", SQUARES[0].2), ("b.ff", SQUARES[1].2)];
    assert_fails(
        &files,
        &["--use", "a.cat", "--use", "b.ff", "-e", ""],
        1,
        "`square` is defined by both a.cat and b.ff",
    );
    let files = [("a.forthic", "['b'] USE-MODULES"), ("b.cat", "\"c.ff\" #load"), ("c.ff", "'a.forthic' import")];
    assert_fails(&files, &["a.forthic"], 1, "a.forthic → b.cat → c.ff → a.forthic");
}

#[test]
fn the_report_in_three_languages_adds_up() {
    let arguments = ["-i", "examples/orders.csv", "--to", "table", "examples/invoices/invoices.forthic"];
    let project = Path::new(env!("CARGO_MANIFEST_DIR"));
    let (status, table, error) = finish(start(project, &arguments));
    let page = std::fs::read_to_string(project.join("docs/mixing.md")).unwrap();
    assert!(status == 0 && table.lines().count() == 6 && page.contains(&table), "{table}{error}");
}

#[test]
fn the_sandbox_names_the_word_that_it_refuses() {
    let files = [("a.ff", "one: [ 1 ] ;"), ("a.csv", "n\n1\n")];
    for (language, program, word) in [
        ("forthic", "CURRENT-USER", "CURRENT-USER"),
        ("forthic", "['a'] USE-MODULES", "USE-MODULES"),
        ("forthic", "['cache'] USE-MODULES 1 'k' cache.CACHE!", "cache.CACHE!"),
        ("fflat", "'a.csv' read", "read"),
        ("fflat", "'a.ff' import", "import"),
        ("fflat", "node.env", "node.env"),
        ("fflat", "0 exit", "exit"),
        ("cat", "\"a.ff\" #load", "#load"),
        ("cat", "\"b.txt\" file_writer", "file_writer"),
        ("cat", "#exit", "#exit"),
    ] {
        assert_fails(
            &files,
            &["--sandbox", "-l", language, "-e", program],
            1,
            &format!("the sandbox does not let `{word}`"),
        );
    }
    assert_eq!(call(&files, &["--sandbox", "--use", "a.ff", "-i", "a.csv", "-o", "b.json", "-e", "one"], "").0, 0);
}

#[test]
fn a_later_file_does_not_change_the_words_of_an_earlier_one() {
    let files = [("a.ff", "total: [ sum ] ; twice: [ [ sq: ] => sq sq + ] lambda ;"), ("b.forthic", ": SUM 'mine';")];
    let (status, output, error) =
        call(&files, &["--use", "a.ff", "--use", "b.forthic", "-e", "[1 2] total twice SUM"], "");
    assert_eq!((status, output.as_str()), (0, "6\nmine\n"), "{error}");
}

#[test]
fn a_child_of_fflat_leaves_what_cat_has_set_aside() {
    let library = [("a.ff", "apart: [ drop [ 1 ] fork ] ; sent: [ [ drop 2 send 3 ] lambda-eval ] ;")];
    assert_eq!(run_using(&library, Cat, "5 [apart 0 throw] [pop] try"), "[5]");
    assert_eq!(run_using(&library, Cat, "5 [sent 0 throw] [pop] try"), "[5]");
    assert_eq!(run_using(&library, Cat, "5 [0 apart] list [4 0 sent] list"), "[5, [[1]], [2, 4, 3]]");
}

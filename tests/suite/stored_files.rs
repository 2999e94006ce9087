//! The files of Forthic's `cache` and `datasets`, on a real disk.

use crate::cli::{finish, start};
use std::fs;
use std::path::Path;

fn program(code: &str) -> String {
    format!("[['cache' ''] ['datasets' 'd']] USE-MODULES {code}")
}

fn run(folder: &Path, code: &str) -> (i32, String, String) {
    finish(start(folder, &["--json", "-e", &program(code)]))
}

/// Users have files of exactly this form, so every release must read it.
const STORED: &str = "{\n    \"k\": [\n        1,\n        {}\n    ],\n    \"2\": \"\\u00e9\"\n}";

#[test]
fn the_format_is_written_and_read() {
    let folder = tempfile::tempdir().unwrap();
    run(folder.path(), "[1 [] REC] 'k' CACHE! 'é' 2 CACHE!");
    assert_eq!(fs::read_to_string(folder.path().join(".cache")).unwrap(), STORED);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);

    fs::create_dir(folder.path().join("datasets")).unwrap();
    fs::write(folder.path().join("datasets/old.dataset"), STORED).unwrap();
    assert_eq!(run(folder.path(), "'k' CACHE@ 'old' 2 d.RECORD").1, "[[1, {}], \"é\"]\n");
}

#[test]
fn a_failed_write_leaves_the_file() {
    let folder = tempfile::tempdir().unwrap();
    for (contents, code) in [(STORED, "TODAY 'k' CACHE!"), ("{\"cut\": ", "1 'k' CACHE!")] {
        fs::write(folder.path().join(".cache"), contents).unwrap();
        assert_eq!(run(folder.path(), code).0, 1);
        assert_eq!(fs::read_to_string(folder.path().join(".cache")).unwrap(), contents);
    }
}

#[test]
fn runs_that_write_at_once_lose_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let writer = |run: usize| {
        let code = format!("[0 20 N-DUP] KEYS \"{} + DUP DUP CACHE! [SWAP] '' 'all' d.RECORDS!\" FOREACH", run * 20);
        start(folder.path(), &["-e", &program(&code)])
    };
    for child in [0, 1, 2].map(writer) {
        assert_eq!(finish(child).0, 0);
    }
    let count = "[0 60 N-DUP] KEYS DUP 'CACHE@' MAP == 'all' d.DATASET LENGTH";
    assert_eq!(run(folder.path(), count).1, "[true, 60]\n");
}

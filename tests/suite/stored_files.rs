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

#[test]
fn a_run_that_is_killed_while_it_writes_leaves_a_whole_file() {
    let folder = tempfile::tempdir().unwrap();
    let endless = "0 \"1 + DUP 'x' 100000 * [SWAP] SWAP APPEND 'k' CACHE!\" 9000000000 <REPEAT";
    for pause in 0..8 {
        fs::remove_file(folder.path().join(".cache")).ok();
        let mut child = start(folder.path(), &["-e", &program(endless)]);
        while !folder.path().join(".cache").exists() {
            assert!(child.try_wait().unwrap().is_none(), "{:?}", finish(child));
            std::thread::yield_now();
        }
        std::thread::sleep(std::time::Duration::from_micros(pause * 700));
        child.kill().and_then(|()| child.wait()).unwrap();
        assert_eq!(run(folder.path(), "'k' CACHE@ 0 NTH LENGTH").1, "[100000]\n");
    }
}

/// A limit on the size of files fails a write as a full disk does.
#[cfg(unix)]
#[test]
fn a_full_disk_loses_no_file() {
    let folder = tempfile::tempdir().unwrap();
    for (file, code) in [(".cache", "'x' 100000 * 'k' CACHE!"), ("out.json", "'x' 100000 *")] {
        fs::write(folder.path().join(file), STORED).unwrap();
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", "trap '' XFSZ; ulimit -f 8; exec \"$@\"", "sh", env!("CARGO_BIN_EXE_catena")]);
        let output = shell.args(["-o", "out.json", "-e", &program(code)]).current_dir(&folder).output().unwrap();
        assert!(
            output.status.code() == Some(1) && String::from_utf8_lossy(&output.stderr).contains(file),
            "{output:?}"
        );
        assert_eq!(fs::read_to_string(folder.path().join(file)).unwrap(), STORED);
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

//! The command, as a user calls it.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Child, Command, Stdio};

pub fn start(folder: &Path, arguments: &[&str]) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_catena"));
    command.args(arguments).current_dir(folder).env("TZ", "UTC");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// The status, standard output and standard error.
pub fn finish(child: Child) -> (i32, String, String) {
    let output = child.wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

pub fn call(files: &[(&str, &str)], arguments: &[&str], input: &str) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, contents)| fs::write(folder.path().join(name), contents).unwrap());
    let mut child = start(folder.path(), arguments);
    // A call that fails early never reads its input.
    child.stdin.take().unwrap().write_all(input.as_bytes()).ok();
    finish(child)
}

#[track_caller]
pub fn assert_prints(files: &[(&str, &str)], arguments: &[&str], input: &str, output: &str) {
    assert_eq!(call(files, arguments, input), (0, output.into(), String::new()));
}

#[track_caller]
pub fn assert_fails(files: &[(&str, &str)], arguments: &[&str], status: i32, message: &str) {
    let (got, output, error) = call(files, arguments, "");
    assert!(got == status && output.is_empty() && error.contains(message), "{got} {output:?} {error}");
}

#[test]
fn the_readme_shows_what_its_report_prints() {
    let project = Path::new(env!("CARGO_MANIFEST_DIR"));
    let arguments = ["--input", "examples/orders.csv", "examples/revenue.forthic"];
    let (status, output, _) = finish(start(project, &arguments));
    let readme = fs::read_to_string(project.join("README.md")).unwrap();
    assert!(status == 0 && output.lines().count() > 3 && readme.contains(&output), "{output}");
    assert!(readme.contains(&arguments.join(" ")));
}

#[test]
fn a_program_comes_from_a_file_an_argument_or_standard_input() {
    assert_prints(&[("a.forthic", "#!/usr/bin/env catena\n'a b' [1 'c']")], &["a.forthic"], "", "a b\n[1, \"c\"]\n");
    assert_prints(&[("a.txt", "1")], &["--lang", "forthic", "a.txt"], "", "1\n");
    assert_prints(&[], &["-e", "-1 2 +"], "", "1\n");
    assert_prints(&[], &["--json"], "1 'a' 2024-02-29", "[1, \"a\", {\"$date\": \"2024-02-29\"}]\n");
    assert_prints(&[], &["--compat", "-e", "0 'a' OR"], "", "a\n");
}

#[test]
fn inputs_are_pushed_first_and_then_parameters_in_order() {
    let files = [("a.csv", "n,s\n1,x\n"), ("b.JSON", "{\"k\": 2.5}"), ("c.jsonl", "1\n[2]\n")];
    let arguments =
        ["--push-json", "-1", "--push", "-t", "-i", "a.csv", "--push-json", "[]", "-i", "b.JSON", "-i", "c.jsonl"];
    let stack = "[[{\"n\": 1, \"s\": \"x\"}], {\"k\": 2.5}, [1, [2]], -1, \"-t\", []]\n";
    assert_prints(&files, &[&arguments[..], &["--json", "-e", ""]].concat(), "", stack);
    assert_prints(&[], &["-i", "-", "--from", "csv", "-e", "LENGTH"], "n\n1\n2\n", "2\n");
}

#[test]
fn a_wrong_call_has_status_2() {
    assert_fails(&[], &["--frobnicate"], 2, "--frobnicate");
    assert_fails(&[], &["--lang", "cobol", "-e", ""], 2, "forthic");
    assert_fails(&[], &["--max-memory", "lots", "-e", ""], 2, "200M");
    assert_fails(&[], &["--timeout=-1", "-e", ""], 2, "seconds");
    assert_fails(&[("a.txt", "")], &["a.txt"], 2, "--lang");
    assert_fails(&[], &["-i", "a.csv", "--encoding", "klingon", "-e", ""], 2, "klingon");
    assert_fails(&[], &["-o", "a.dat", "-e", ""], 2, "--to");
    assert_fails(&[], &["--each", "--to", "table", "-e", ""], 2, "--each");
}

#[test]
fn a_fault_has_status_1() {
    assert_fails(&[("a.forthic", "1\n NOPE")], &["a.forthic"], 1, "a.forthic:2:2");
    assert_fails(&[], &["-i", "gone.csv", "-e", ""], 1, "gone.csv");
    assert_fails(&[("a.csv", "a,b\n1,2\n1,2,3\n")], &["-i", "a.csv", "-e", ""], 1, "a.csv:3:");
    assert_fails(&[("a.jsonl", "1\n{\n")], &["-i", "a.jsonl", "-e", ""], 1, "a.jsonl:2:");
}

#[test]
fn each_limit_is_named() {
    let endless = "1 '' 9000000000000 <REPEAT";
    assert_fails(&[], &["--max-steps", "1000", "-e", endless], 1, "step limit");
    assert_fails(&[], &["--max-memory", "10M", "-e", endless], 1, "memory limit");
    assert_fails(&[], &["--timeout", "0.02", "-e", endless], 1, "time limit");
}

#[test]
fn ignored_arguments_get_a_warning() {
    let (status, output, error) = call(&[], &["-e", "1", "--", "x"], "");
    assert!(status == 0 && output == "1\n" && error.contains("ignores its arguments"), "{error}");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut child = start(Path::new("."), &["-e", "'x' 1000000 *"]);
    drop(child.stdout.take());
    assert_eq!(finish(child), (0, String::new(), String::new()));
}

#[test]
fn a_closed_pipe_is_a_failure_if_it_keeps_a_file_from_being_written() {
    let folder = tempfile::tempdir().unwrap();
    let mut child = start(folder.path(), &["-l", "fflat", "-e", "[ true ] [ 1 println ] while", "-o", "a.json"]);
    drop(child.stdout.take());
    let (status, _, error) = finish(child);
    assert!(status == 1 && error.contains("the pipe was closed"), "{status} {error}");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}

#[test]
fn a_trace_that_nobody_reads_interrupts_the_run() {
    let mut child = start(Path::new("."), &["--trace", "-l", "yocto", "-e", "1{1}W"]);
    drop(child.stderr.take());
    assert_eq!(finish(child).0, 130);
}

#[test]
fn the_time_limit_covers_waiting_for_the_program() {
    let mut child = start(Path::new("."), &["--timeout", "0.01"]);
    let _open = child.stdin.take();
    assert_eq!(finish(child), (1, String::new(), "error: the time limit was reached\n".into()));
}

#[cfg(target_os = "linux")]
#[test]
fn what_the_system_refuses_is_an_error() {
    for (script, message) in [
        ("ulimit -f 1; $0 -e '[1] 100000 *' -o a.json", "File too large"),
        ("ulimit -v 2000000; $0 -e '\"a\" 3000000000 * LENGTH'", "memory limit"),
        ("$0 doc > /dev/full", "No space left"),
        ("$0 --help > /dev/full", "No space left"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let mut shell = Command::new("sh");
        let output = shell.args(["-c", script, env!("CARGO_BIN_EXE_catena")]).current_dir(&folder).output().unwrap();
        let error = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(1) && error.contains(message), "{script}: {} {error}", output.status);
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
    }
}

#[cfg(unix)]
#[test]
fn an_interrupt_has_status_130() {
    use std::io::BufRead;
    // The warning says that the run has begun.
    let endless =
        "['n'] VARIABLES [] 1 APPEND POP [0 99999 N-DUP] n !@ \"n @ 'POP n @ ^POP^ FOREACH' FOREACH\" FOREACH";
    let mut child = start(Path::new("."), &["-e", endless]);
    let mut error = std::io::BufReader::new(child.stderr.take().unwrap());
    error.read_line(&mut String::new()).unwrap();
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    assert_eq!(child.wait().unwrap().code(), Some(130));
}

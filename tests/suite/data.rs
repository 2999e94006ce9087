//! Data in and out of the command.

use crate::cli::{assert_fails, assert_prints, call, finish, start};
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;

#[track_caller]
fn assert_writes(value: &str, format: &str, text: &str) {
    assert_prints(&[], &["--push-json", value, "-e", "", "--to", format], "", text);
}

#[test]
fn each_language_gets_its_own_values() {
    let json = r#"[{"a": 0.1, "b": null, "c": true, "d": 12345678901234567890123}]"#;
    let shown = |language, program, format| {
        call(&[], &["-l", language, "--push-json", json, "-e", program, "--to", format], "").1
    };
    assert_eq!(shown("fflat", "0 @ 'a' @ 3 *", "json"), "0.3\n");
    assert_eq!(shown("cat", "", "jsonl"), "{\"a\": 0.1, \"b\": [], \"c\": true, \"d\": \"12345678901234567890123\"}\n");
    assert_eq!(shown("yocto", "", "csv"), "1/10,,1,12345678901234567890123\n");
    assert_prints(
        &[("a.CSV", "a;b\n0,1;x\n")],
        &["-l", "yocto", "-i", "a.CSV", "-e", "", "--to", "csv"],
        "",
        "1/10,x\n",
    );
}

#[test]
fn a_workbook_reads_like_its_csv() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data");
    let read =
        |more: &[&str]| finish(start(&folder, &[&["-i", "book.xlsx", "-e", "", "--to", "jsonl"], more].concat()));
    let first = r#"{"zip": "01234", "day": "2024-02-29", "price": 1.234, "as text": 1.5, "paid": true}
{"zip": "90210", "day": "2024-02-29T13:39:00", "price": null, "as text": 2, "paid": false}
"#;
    let (status, rows, warning) = read(&[]);
    assert!(status == 0 && rows == first && warning.contains("`as text` holds text such as `1,5`"), "{rows}{warning}");
    assert_eq!(read(&["--decimal", ","]), (0, first.into(), String::new()));
    assert_eq!(read(&["--sheet", "times"]).1, "{\"at\": \"13:39:00\"}\n");
    assert!(read(&["--sheet", "gone"]).2.contains("`Orders`, `Times`"));
    assert_fails(&[("a.xlsx", "PK\x03\x04broken")], &["-i", "a.xlsx", "-e", ""], 1, "a.xlsx is not an Excel workbook");
}

#[test]
fn a_near_miss_of_a_header_is_told_once() {
    for (language, program) in [("forthic", "\"'unitprice' REC@\" MAP"), ("fflat", "[ 'unitprice' @ ] map")] {
        let (status, _, error) =
            call(&[("a.csv", "Unit Price\n1\n2\n")], &["-l", language, "-i", "a.csv", "-e", program], "");
        assert!(status == 0 && error.matches("`Unit Price`").count() == 1, "{error}");
    }
}

#[test]
fn records_lists_and_a_record_make_tables() {
    assert_writes(r#"[{"a": 1}, {"b": "x,\"y\"", "a": null}]"#, "csv", "a,b\n1,\n,\"x,\"\"y\"\"\"\n");
    assert_writes(r#"[[1, "a"], [[2]]]"#, "tsv", "1\ta\n[2]\n");
    assert_writes(r#"{"n": 1, "s": 2.5}"#, "csv", "key,value\nn,1\ns,2.5\n");
    assert_writes(r#"{"n": {"a": 1}}"#, "csv", "key,a\nn,1\n");
    assert_writes(
        r#"[{"名": "東京", "n": 1}, {"名": "a\u001b", "n": 20}]"#,
        "table",
        "名        n\n-------  --\n東京      1\na\\u{1b}  20\n",
    );
    assert_writes(r#"[{"a_b": "*x*|\n"}]"#, "markdown", "| a_b         |\n| ----------- |\n| \\*x\\*\\|<br> |\n");
    assert_fails(&[], &["--push-json", "[{}, 1]", "-e", "", "--to", "csv"], 1, "no table");
}

#[test]
fn formulas_are_defused_unless_raw() {
    let row = r#"[{"=a": "=1+1", "b": -5, "c": "@x"}]"#;
    assert_writes(row, "csv", "'=a,b,c\n'=1+1,-5,'@x\n");
    assert_prints(&[], &["--push-json", row, "-e", "", "--to", "csv", "--raw"], "", "=a,b,c\n=1+1,-5,@x\n");
}

#[test]
fn a_file_changes_only_when_the_run_succeeds() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.CSV");
    fs::write(&path, "old").unwrap();
    assert_eq!(finish(start(folder.path(), &["-e", "[[1 2]] NOPE", "-o", "out.CSV"])).0, 1);
    assert!(fs::read_to_string(&path).unwrap() == "old" && fs::read_dir(&folder).unwrap().count() == 1);
    assert_eq!(finish(start(folder.path(), &["-e", "[[1 2]]", "-o", "out.CSV"])), (0, String::new(), String::new()));
    assert_eq!(fs::read_to_string(&path).unwrap(), "1,2\n");
}

#[test]
fn variables_last_from_one_record_to_the_next() {
    for (language, program) in [
        ("forthic", "['s'] VARIABLES : N 'n' REC@; N s @ 0 DEFAULT + s !@"),
        ("fflat", "n: [ 'n' @ ] ; n s: rcl 0 orelse + dup s: sto"),
    ] {
        assert_prints(&[], &["-l", language, "--each", "-e", program], "n,t\n1,a\n2,b\n4,c\n", "1\n3\n7\n");
    }
    assert_prints(
        &[],
        &["--each", "--push-json", "7", "--to", "csv", "-e", "'k' <REC!"],
        "{\"a\": 1}\n{\"a\": 2}\n",
        "a,k\n1,7\n2,7\n",
    );
}

#[test]
fn each_answers_before_the_input_ends_and_names_the_line_that_fails() {
    let mut child = start(Path::new("."), &["--each", "-e", "'n' REC@ 1 -"]);
    let (mut input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    for number in [5, 8] {
        writeln!(input, "{{\"n\": {number}}}").unwrap();
        let mut answer = String::new();
        output.read_line(&mut answer).unwrap();
        assert_eq!(answer, format!("{}\n", number - 1));
    }
    input.write_all(b"\n{\"n\": \"x\"}\n").unwrap();
    let (status, _, error) = finish(child);
    assert!(status == 1 && error.contains("(standard input):4"), "{error}");
}

#[test]
fn each_needs_no_more_memory_for_more_records() {
    let program = "['isoweek'] USE-MODULES @: ONE 1; : F ONE +; 'n' REC@ F POP";
    assert_prints(
        &[("a.jsonl", &"{\"n\": 1}\n".repeat(50_000))],
        &["--each", "-i", "a.jsonl", "--max-memory", "500K", "-e", program],
        "",
        "",
    );
}

#[test]
fn cat_gets_one_type_in_a_column() {
    let arguments = ["-l", "cat", "-i", "a.csv", "--to", "json", "-e", ""];
    assert_prints(
        &[("a.csv", "x,n\n7,1\n7.5,2\n")],
        &arguments,
        "",
        "[{\"x\": 7.0, \"n\": 1}, {\"x\": 7.5, \"n\": 2}]\n",
    );
}

#[test]
fn a_workbook_that_unpacks_past_the_memory_limit_is_refused() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data");
    let (status, _, error) = finish(start(&folder, &["-i", "padded.xlsx", "--max-memory", "1M", "-e", ""]));
    assert!(status == 1 && error.contains("memory limit"), "{error}");
    assert_eq!(finish(start(&folder, &["-i", "padded.xlsx", "-e", "LENGTH"])).1, "2\n");
}

//! Reading whole inputs.

use catena_core::{Result, Value};
use catena_data::Format;
use fastrand::Rng;
use std::io::{self, Read};

fn read(format: Format, input: impl AsRef<[u8]>) -> Result<Value> {
    catena_data::read(format, "in", &mut input.as_ref())
}

fn shown(format: Format, input: &str) -> String {
    format!("{:?}", read(format, input).unwrap())
}

fn error(format: Format, input: impl AsRef<[u8]>) -> String {
    read(format, input).unwrap_err().to_string()
}

/// The values of a column with these cells.
fn column(cells: &[&str]) -> String {
    let table = read(Format::Csv, format!("a,b\n{},\n", cells.join(",\n"))).unwrap();
    format!("{:?}", table.items().unwrap().iter().map(|row| &row.items().unwrap()[0]).collect::<Vec<_>>())
}

#[test]
fn formats_are_named_in_any_case() {
    let formats = ["CSV", "json", "JsonL", "ndjson", "xml"].map(Format::from_name);
    assert_eq!(
        formats,
        [Some(Format::Csv), Some(Format::Json), Some(Format::JsonLines), Some(Format::JsonLines), None]
    );
}

#[test]
fn csv_has_quotes_line_ends_and_blank_lines() {
    let text = "\u{FEFF}\"a\",b\r\n\r\n\"x,\r\n\"\"y\"\"\",5\" nail\n\n\"\",é";
    assert_eq!(shown(Format::Csv, text), r#"[{"a": "x,\r\n\"y\"", "b": "5\" nail"}, {"a": "", "b": "é"}]"#);
    assert_eq!(shown(Format::Csv, "a,b\n"), "[]");
    assert_eq!(shown(Format::Csv, ""), "[]");
}

#[test]
fn a_column_is_numbers_only_if_all_of_it_is() {
    assert_eq!(column(&["1", "", "-2.50", "1e3", "\"7\""]), "[1, null, -2.5, 1000.0, 7]");
    assert_eq!(column(&["123456789012345678901234567890", "0.5"]), "[123456789012345678901234567890, 0.5]");
    assert_eq!(column(&["", ""]), r#"["", ""]"#);
    for odd in ["01234", "+5", "1_000", " 1", "1.", "-", "NaN", "12e4567", "2025-01-02"] {
        let cells = ["1", "", "1.50", "-0", "0", "1E+2", "-123456789012345678901234567890", odd, "2.0", ""];
        assert_eq!(column(&cells), format!("{cells:?}"));
    }
}

#[test]
fn errors_name_the_line_and_the_cause() {
    for (text, message) in [
        (&b"a,b\n\"1\n\",2\n\n3\n"[..], "in:5: the row has 1 cell, but the header has 2"),
        (b"a\n1\n\"2\n3\n", "in:3: a quote is never closed"),
        (b"a,b\n1,\"2\n3,\"x\"\n", "in:2: a quote is not closed at the end of its cell"),
        (b"\na,b,a\n", "in:2: the header repeats `a`, in columns 1 and 3"),
        (b"a\n1\ncaf\xE9\n", "in:3: the text is not valid UTF-8 at the byte 0xE9"),
        (b"a\r1\r", "in:1: a carriage return has no line feed after it"),
    ] {
        assert_eq!(error(Format::Csv, text), message);
    }
    assert_eq!(error(Format::Json, "[1,\n x]"), "in:2: invalid JSON at column 2: expected a value, but found `x`");
    let late = "1\n".repeat(100_000) + "[1,\n2]";
    assert!(error(Format::JsonLines, &late).starts_with("in:100001: invalid JSON at column 4: expected a value"));
    assert!(error(Format::Csv, &late).starts_with("in:100001: the row has 2 cells"));
    let long_row = format!("a\n1,\"{}\"\n", "\n".repeat(200_000));
    assert!(error(Format::Csv, long_row).starts_with("in:2: the row has 2 cells"));
}

#[test]
fn a_failure_to_read_is_an_error() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("it broke"))
        }
    }
    let fault = catena_data::read(Format::Csv, "in", &mut b"a\n1\n".chain(Broken)).unwrap_err();
    assert_eq!(fault.to_string(), "in:3: cannot read: it broke");
}

#[test]
fn json_inputs_may_have_a_mark_and_blank_lines() {
    assert_eq!(shown(Format::JsonLines, "\u{FEFF}{\"a\":1}\r\n \r\n\n[2]\n3"), r#"[{"a": 1}, [2], 3]"#);
    assert_eq!(shown(Format::Json, "\u{FEFF}{\n\"a\": 1}\n"), r#"{"a": 1}"#);
}

#[test]
fn rows_share_their_keys_and_long_strings() {
    let (csv, line) = ("a\n".to_owned() + &"a string that is long\n".repeat(2), "{\"a\": \"a string that is long\"}\n");
    for rows in [read(Format::Csv, csv).unwrap(), read(Format::JsonLines, line.repeat(2)).unwrap()] {
        let [first, second] = [0, 1].map(|row| rows.items().unwrap()[row].as_record().unwrap());
        assert!(first.table().is(second.table()) && first.values()[0].is(&second.values()[0]));
    }
}

#[test]
fn tables_read_back_across_blocks() {
    const PIECES: [&str; 9] = ["a", "1", ".", ",", "\"", "\n", "\r\n", "é", "\u{FEFF}"];
    let mut random = Rng::with_seed(4);
    for _ in 0..6 {
        let mut cells: Vec<String> =
            (0..30_000).map(|_| (0..random.usize(..9)).map(|_| PIECES[random.usize(..9)]).collect()).collect();
        cells[random.usize(..30_000)] = "longer than a block,\n".repeat(10_000);
        let mut text = String::from("a,b,c\n");
        for (position, cell) in cells.iter().enumerate() {
            let is_quoted = cell.contains([',', '"', '\n']) || random.bool();
            text += &if is_quoted { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell.clone() };
            text += if position % 3 < 2 { "," } else { ["\n", "\r\n", "\n\n"][random.usize(..3)] };
        }
        let table = read(Format::Csv, text).unwrap();
        let values = table.items().unwrap().iter().flat_map(|row| row.items().unwrap());
        assert!(values.map(|value| value.as_str().unwrap()).eq(&cells));
    }
}

#[test]
fn no_input_panics() {
    const PIECES: [&str; 16] = ["1", "-", ".", "e", ",", "\"", "\n", "\r", "é", "[", "]", "{", "}", ":", "\\", "\"a\""];
    let mut random = Rng::with_seed(5);
    for _ in 0..20_000 {
        let mut bytes = (0..random.usize(..12)).map(|_| PIECES[random.usize(..16)]).collect::<String>().into_bytes();
        bytes.truncate(random.usize(..24));
        for format in [Format::Csv, Format::Json, Format::JsonLines] {
            assert!(read(format, &bytes).err().is_none_or(|fault| fault.to_string().starts_with("in:")));
        }
    }
}

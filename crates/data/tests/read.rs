//! Reading whole inputs.

use catena_data::{Event, Format, Mark, Request};
use catena_values::{Result, Value};
use fastrand::Rng;
use std::io::{self, Read, Write};

fn request(format: Format) -> Request {
    Request { format: Some(format), ..Request::named("in") }
}

fn read(format: Format, input: impl AsRef<[u8]>) -> Result<Value> {
    catena_data::read(&request(format), &mut input.as_ref(), &mut Vec::new())
}

/// The value or the error, and then each warning, with their hints.
fn outcome(request: &Request, input: impl AsRef<[u8]>) -> String {
    let mut warnings = Vec::new();
    let result = catena_data::read(request, &mut input.as_ref(), &mut warnings);
    let first = result.map_or_else(|fault| format!("error {fault} {:?}", fault.hint), |value| format!("{value:?}"));
    warnings.iter().fold(first, |so_far, warning| format!("{so_far}\nwarning {} {:?}", warning.message, warning.hint))
}

#[track_caller]
fn assert_tells(input: impl AsRef<[u8]>, parts: &[&str]) {
    let outcome = outcome(&request(Format::Csv), input);
    assert!(parts.iter().all(|part| outcome.contains(part)), "{outcome}");
}

/// Gives its bytes a few at a time, as a pipe may.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.by_ref().take(3).read(buffer)
    }
}

fn streamed(request: &Request, input: &[u8]) -> String {
    let mut records = Vec::new();
    let listener = &mut |event| {
        records.extend(if let Event::Record(record, line) = event { Some(format!("{line} {record:?}")) } else { None });
        Ok(())
    };
    catena_data::each(request, &mut Trickle(input), listener).unwrap();
    records.join("; ")
}

fn shown(format: Format, input: &str) -> String {
    format!("{:?}", read(format, input).unwrap())
}

fn error(format: Format, input: impl AsRef<[u8]>) -> String {
    read(format, input).unwrap_err().to_string()
}

/// The values of a column with these cells.
fn column(cells: &[&str]) -> String {
    let table = read(Format::Csv, format!("a,b\n{},x\n", cells.join(",x\n"))).unwrap();
    format!("{:?}", table.items().unwrap().iter().map(|row| &row.items().unwrap()[0]).collect::<Vec<_>>())
}

const CLEAN: &str = "name,price,count\nZoë,1234.5,1200\n\"a\nb\",0.25,\n";

#[test]
fn ordinary_files_read_like_clean_ones() {
    let utf16 =
        |order: fn(u16) -> [u8; 2], mark: &str| format!("{mark}{CLEAN}").encode_utf16().flat_map(order).collect();
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(CLEAN.as_bytes()).unwrap();
    let latin = CLEAN.chars().map(|character| character as u8).collect();
    let encoded: [Vec<u8>; 5] = [
        utf16(u16::to_le_bytes, "\u{FEFF}"),
        utf16(u16::to_be_bytes, "\u{FEFF}"),
        utf16(u16::to_le_bytes, ""),
        gzip.finish().unwrap(),
        latin,
    ];
    let respelt = [
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', "|"),
        CLEAN.replace(',', ", "),
        CLEAN.replace(',', ";").replace('.', ","),
        CLEAN.replace(',', ";").replace('.', ",").replace("12", "1.2"),
        CLEAN.replace("1234.5", "\"1,234.5\"").replace("1200", "\"1,200\""),
        CLEAN.replace("12", " 1\u{a0}2").replace("price", " price "),
        CLEAN.replace("count\n", "count,\n").replace("00\n", "00,\n"),
        CLEAN.replace("00\n", "00\n\n,,\n"),
        format!("sep=:\n{}", CLEAN.replace(',', ":")),
        format!("Sales\n{CLEAN}"),
        format!("Sales,,\n,,\n{CLEAN}"),
        format!("Sales, first quarter\n\n{}", CLEAN.replace(',', ";")),
    ];
    let clean = r#"[{"name": "Zoë", "price": 1234.5, "count": 1200}, {"name": "a\nb", "price": 0.25, "count": null}]"#;
    for file in encoded.into_iter().chain(respelt.map(String::into_bytes)) {
        assert_eq!(outcome(&Request::named("in"), &file), clean, "{}", String::from_utf8_lossy(&file));
        let records = streamed(&Request::named("in"), &file);
        assert!(records.contains(r#"{"name": "Zoë", "price": 1234.5, "count": 1200}; "#), "{records}");
    }
}

#[test]
fn what_is_ambiguous_names_its_flag() {
    assert_tells("a;b\nx;1.234\n", &["error in:2", "`1.234`", "--decimal"]);
    assert_tells("a,b\nx,\"1,234\"\n", &["1234}", "warning in:2", "--decimal"]);
    assert_tells("a,b;c\n1,5;2\n", &["error in:1", "--delimiter"]);
    assert_tells("1,2\n3,4\n", &["warning in:1", "--no-header"]);
    assert_tells("Staff\nname,town\nAl,Ur\n", &["\"town\": \"Ur\"", "warning in:2", "--skip"]);
    assert_tells(b"a,b\n1,\xcf\xf0\xe8\xe2\xe5\xf2 \xec\xe8\xf0\n", &["error in:2", "--encoding"]);
    assert_tells(b"a,b\n1,\xc3\xa9\xc3\xa9\n2,\xe9\n", &["error in:3", "0xE9", "--encoding"]);
    let stated = Request { mark: Some(Mark::Comma), has_no_header: true, skip: Some(1), ..request(Format::Csv) };
    assert_eq!(outcome(&stated, "a;b\nx;1.234\n"), r#"[["x", 1234]]"#);
}

#[test]
fn flaws_that_lose_nothing_get_a_warning() {
    assert_tells("a,b\n1,x\nn/a,y\n3,z\n", &["\"a\": \"1\"", "warning in:3", "`n/a`", "--null"]);
    assert_tells("a,b\n$1.50,x\n$2,y\n", &["warning in:2", "`$1.50`", "currency"]);
    assert_tells("a,a,,a_2\n1,2,3,4\n", &[r#"{"a": 1, "a_3": 2, "column_3": 3, "a_2": 4}"#, "warning in:1"]);
    assert_tells("a,b\n1,2\n3\n4,5\n", &[r#"{"a": 3, "b": null}"#, "warning in:3"]);
    assert_tells("a,b\n1,x\0\n", &[r#""x\0""#]);
    assert_tells("", &["[]", "empty"]);
}

#[test]
fn a_single_column_may_have_decimal_commas() {
    assert_eq!(
        outcome(&request(Format::Csv), "price\n1,5\n2\n3,25\n"),
        r#"[{"price": 1.5}, {"price": 2}, {"price": 3.25}]"#
    );
}

#[test]
fn json_is_told_by_its_contents() {
    for format in [None, Some(Format::Json), Some(Format::JsonLines)] {
        for text in ["{\"a\": 1}\n{\"a\": [2]}\n", "[\n{\"a\": 1},\n{\"a\": [2]}\n]\n"] {
            let request = Request { format, ..Request::named("in") };
            assert_eq!(outcome(&request, text), r#"[{"a": 1}, {"a": [2]}]"#);
            assert!(streamed(&request, text.as_bytes()).ends_with(r#" {"a": [2]}"#));
        }
    }
}

#[test]
fn a_long_array_reads_as_it_parses() {
    let item = r#"{"text": "a, \"b\" ] \\", "list": [1, [2, {"c": null}]]}"#;
    let text = format!("[{}]", vec![item; 20_000].join(" ,\n"));
    assert_eq!(shown(Format::Json, &text), format!("{:?}", catena_data::json::parse(&text).unwrap()));
    assert!(error(Format::Json, text.replace("}]]}]", "}]]},]")).starts_with("in:20000: invalid JSON"));
    assert!(error(Format::Json, &text[..text.len() - 1]).contains("nothing more"));
}

#[test]
fn a_column_is_judged_across_blocks() {
    let table = read(Format::Csv, "a,b\n".to_owned() + &"1,2\n".repeat(200_000) + "01,2.5\n").unwrap();
    let rows = table.items().unwrap();
    assert!(rows.len() == 200_001 && rows.iter().all(|row| row.items().unwrap()[0].as_str().is_some()));
}

#[test]
fn csv_has_quotes_line_ends_and_blank_lines() {
    let text = "\u{FEFF}\"a\",b\r\n\r\n\"x,\r\n\"\"y\"\"\",5\" nail\n\n\"\",é";
    assert_eq!(shown(Format::Csv, text), r#"[{"a": "x,\n\"y\"", "b": "5\" nail"}, {"a": "", "b": "é"}]"#);
    assert_eq!(shown(Format::Csv, "a,b\n"), "[]");
    assert_eq!(shown(Format::Csv, ""), "[]");
}

#[test]
fn a_column_is_numbers_only_if_all_of_it_is() {
    assert_eq!(column(&["1", "", "-2.50", "1e3", "\"7\""]), "[1, null, -2.5, 1000.0, 7]");
    assert_eq!(column(&["123456789012345678901234567890", "0.5"]), "[123456789012345678901234567890, 0.5]");
    assert_eq!(column(&["", ""]), r#"["", ""]"#);
    for odd in ["01234", "+4930123456", "1_000", "1.", "-", "NaN", "12e4567", "2025-01-02"] {
        let cells = ["1", "", "1.50", "-0", "0", "1E+2", "-123456789012345678901234567890", odd, "2.0", ""];
        assert_eq!(column(&cells), format!("{cells:?}"));
    }
}

#[test]
fn errors_name_the_line_and_the_cause() {
    for (text, message) in [
        (
            &b"a,b\n\"1\n\",2\n\n3,4,5\n"[..],
            "in:5: the row is too long: it has 3 cells, but the header on line 1 has 2",
        ),
        (b"a\n1\n\"2\n3\n", "in:3: a quote is never closed"),
        (b"a,b\n1,\"2\n3,\"x\"\n", "in:2: a quote is not closed at the end of its cell"),
    ] {
        assert_eq!(error(Format::Csv, text), message);
    }
    assert_eq!(error(Format::Json, "[1,\n x]"), "in:2: invalid JSON at column 2: expected a value, but found `x`");
    let late = "1\n".repeat(100_000) + "[1,x\n2]";
    assert!(error(Format::JsonLines, &late).starts_with("in:100001: invalid JSON at column 4: expected a value"));
    assert!(error(Format::Csv, &late).starts_with("in:100001: the row is too long"));
    let long_row = format!("a\n1,\"x{}\"\n", "\n".repeat(200_000));
    assert!(error(Format::Csv, long_row).starts_with("in:2: the row is too long"));
}

#[test]
fn a_failure_to_read_is_an_error() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("it broke"))
        }
    }
    let fault = catena_data::read(&request(Format::Csv), &mut b"a\n1\n".chain(Broken), &mut Vec::new()).unwrap_err();
    assert_eq!(fault.to_string(), "cannot read in: it broke");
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
        cells.iter_mut().step_by(3).for_each(|first| first.push('x'));
        let mut text = String::from("a,b,c\n");
        for (position, cell) in cells.iter().enumerate() {
            let is_quoted = cell.contains([',', '"', '\n']) || random.bool();
            text += &if is_quoted { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell.clone() };
            text += if position % 3 < 2 { "," } else { ["\n", "\r\n", "\n\n"][random.usize(..3)] };
        }
        let plain = Request { delimiter: Some(b','), skip: Some(0), ..request(Format::Csv) };
        let table = catena_data::read(&plain, &mut text.as_bytes(), &mut Vec::new()).unwrap();
        let values = table.items().unwrap().iter().flat_map(|row| row.items().unwrap());
        assert!(values.map(|value| value.as_str().unwrap()).eq(&cells));
    }
}

#[test]
fn no_input_panics() {
    const PIECES: [&str; 16] = ["1", "-", ".", "e", ",", "\"", "\n", "\r", "é", "[", "]", "{", "}", ":", "\\", "\"a\""];
    let mut random = Rng::with_seed(5);
    for _ in 0..5_000 {
        let mut bytes = (0..random.usize(..12)).map(|_| PIECES[random.usize(..16)]).collect::<String>().into_bytes();
        bytes.truncate(random.usize(..24));
        for format in [Format::Csv, Format::Json, Format::JsonLines] {
            assert!(read(format, &bytes).err().is_none_or(|fault| fault.to_string().starts_with("in")));
        }
    }
}

#[test]
fn what_may_be_misread_is_never_silent() {
    assert_tells("code,kg\n100.200.300,1.250\n", &["warning in:2", "`1.250`", "--decimal"]);
    assert_tells("a,b\nx,990\nx,1.250\nx,2.100\nx,3.999\n", &["1.25}", "warning in:3", "--decimal"]);
    assert_tells("version;kg\n1.2;1,250\n", &["warning in:2", "`1,250`", "--decimal"]);
    assert_tells("Report,Q1\nBy,Al\n\nname,price\nx,1\n", &["warning in:4", "--skip 3"]);
    assert_tells("a,b\n\"say \\\"hi\\\"\",1\n", &["warning in:2", "backslash"]);
    let with_point = Request { mark: Some(Mark::Point), ..request(Format::Csv) };
    assert!(outcome(&with_point, "a;b\nx;2,5\n").contains("the other --decimal"));
    assert!(outcome(&request(Format::Tsv), "last, first\nDoe, Jo\n").contains("--delimiter tab"));
    assert!(outcome(&Request { skip: Some(5), ..request(Format::Csv) }, "a\n1\n").contains("after --skip"));
}

#[test]
fn addresses_commas_in_headers_and_the_end_mark_of_dos_are_understood() {
    assert_eq!(column(&["192.168.100.200"]), r#"["192.168.100.200"]"#);
    let outcome = outcome(&request(Format::Csv), "Name;Preis, EUR\nApfel;2,5\n\x1a");
    assert_eq!(outcome, r#"[{"Name": "Apfel", "Preis, EUR": 2.5}]"#);
}

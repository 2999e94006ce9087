//! JSON, in and out.

use catena_data::json::{self, Style};
use catena_values::{AtomKind, Equality, Export, List, Record, Value};
use fastrand::Rng;

static DATE: AtomKind = AtomKind { name: "date", export: |_| Export::Tagged("$date", "2020-12-20".into()) };

fn written(value: &Value, style: &Style) -> String {
    let mut out = String::new();
    json::write(value, style, &mut out).unwrap();
    out
}

fn rewritten(text: &str) -> String {
    written(&json::parse(text).unwrap(), &Style::SPACED)
}

fn record(entries: impl IntoIterator<Item = (Value, Value)>) -> Value {
    let mut record = Record::default();
    entries.into_iter().for_each(|(key, value)| record.insert(key, value, Equality::STRICT).unwrap());
    record.into()
}

#[test]
fn numbers_keep_their_kind_and_size() {
    assert_eq!(rewritten("[0,-0,-0.0,1E2,1e-7,2.50,1e999]"), "[0, 0, -0.0, 100.0, 1e-07, 2.5, Infinity]");
    let same = "[NaN, -Infinity, -9223372036854775808, 9223372036854775808, 123456789012345678901234567890]";
    assert_eq!(rewritten(same), same);
}

#[test]
fn escapes_are_read_and_written() {
    assert_eq!(rewritten(r#""\"\\\/\b\f\n\r\t\u007F é😀""#), r#""\"\\/\b\f\n\r\t\u007f \u00e9\ud83d\ude00""#);
    assert_eq!(rewritten(r#""\ud83d \ude00\ud83d\ud83d\ude00""#), r#""\ufffd \ufffd\ufffd\ud83d\ude00""#);
}

#[test]
fn a_repeated_key_keeps_its_place_and_takes_the_last_value() {
    let (repeated, distinct) = (r#"{"a":1,"b":2,"a":3,"c":4,"b":5}"#, r#"{"a": 3, "b": 5, "c": 4}"#);
    assert_eq!(rewritten(&format!("[{}]", [repeated; 3].join(","))), format!("[{}]", [distinct; 3].join(", ")));
}

#[test]
fn errors_say_what_was_expected_and_where() {
    for (text, message) in [
        ("", "line 1, column 1: expected a value, but found nothing more"),
        ("[1,\n \"é\" 2]", "line 2, column 6: expected `,` or `]`, but found `2`"),
        ("[1,]", "line 1, column 4: expected a value, but found `]`"),
        ("{\"a\":1,}", "line 1, column 8: expected a key in double quotes, but found `}`"),
        ("{\"a\" 1}", "line 1, column 6: expected `:`, but found `1`"),
        ("None", "line 1, column 1: expected a value, but found `None`"),
        ("012", "line 1, column 1: expected a number without a leading zero, but found `012`"),
        ("1.", "line 1, column 3: expected a digit, but found nothing more"),
        ("1 2", "line 1, column 3: expected nothing after the value, but found `2`"),
        ("\"a\n\"", "line 1, column 3: expected the string's closing `\"`, but found a line break"),
        ("\"\\u12é\"", "line 1, column 4: expected four hexadecimal digits, but found `12é`"),
    ] {
        assert_eq!(json::parse(text).unwrap_err().to_string(), format!("invalid JSON at {message}"));
    }
}

#[test]
fn nesting_is_bounded_but_not_by_the_native_stack() {
    let nested = |depth| "[".repeat(depth) + &"]".repeat(depth);
    assert_eq!(rewritten(&nested(json::MAX_DEPTH)), nested(json::MAX_DEPTH));
    assert!(json::parse(&nested(json::MAX_DEPTH + 1)).unwrap_err().to_string().contains("deeper than"));
    let keys_in_keys = (0..1000).fold(Value::NULL, |key, _| record([(List::from([key]).into(), Value::NULL)]));
    assert!(json::write(&keys_in_keys, &Style::TAGGED, &mut String::new()).is_err());
}

#[test]
fn records_with_the_same_keys_share_a_table() {
    let wide = (0..50).map(|key| format!("\"{key}\":0")).collect::<Vec<_>>().join(",");
    let rows = json::parse(&format!("[{{{wide}}}, {{\"0\":1}}, {{{wide}}}, {{ {wide} }}]")).unwrap();
    let table = |row: usize| rows.items().unwrap()[row].as_record().unwrap().table();
    assert!(table(0).is(table(2)) && table(0).is(table(3)) && !table(0).is(table(1)));
}

#[test]
fn large_containers_are_linear() {
    let entries = (0..100_000).map(|key| format!("\"{key}\": {{\"n\": [{key}]}}")).collect::<Vec<_>>();
    for text in [format!("{{{}}}", entries.join(", ")), format!("[{{{}}}]", entries.join("}, {"))] {
        assert!(rewritten(&text) == text);
    }
}

#[test]
fn the_indented_style_has_one_entry_a_line() {
    let text = "{\n    \"a\": [\n        1,\n        []\n    ],\n    \"b\": {}\n}";
    assert_eq!(written(&json::parse(text).unwrap(), &Style::INDENTED), text);
}

#[test]
fn only_the_tagged_style_holds_every_value() {
    let date = Value::atom(&DATE, 0);
    let value = record([(date.clone(), f64::NAN.into()), (Value::NULL, date.clone()), ("é".into(), Value::mark())]);
    let tagged = r#"{"2020-12-20": {"$number": "NaN"}, "null": {"$date": "2020-12-20"}, "é": {"$opaque": "mark"}}"#;
    assert_eq!(written(&value, &Style::TAGGED), tagged);
    let mut out = String::from("kept");
    assert!(json::write(&value, &Style::SPACED, &mut out).is_err());
    assert!(json::write(&List::from([date]).into(), &Style::INDENTED, &mut out).is_err());
    assert_eq!(out, "kept");
}

#[test]
fn a_plain_key_becomes_its_json_text() {
    for (key, text) in [("a".into(), "a"), (Value::int(1), "1"), (2.0.into(), "2.0"), (true.into(), "true")] {
        assert_eq!(json::key_text(&key).unwrap().as_str(), text);
    }
    assert!(json::key_text(&List::new().into()).is_err());
}

fn random_value(random: &mut Rng, depth: usize) -> Value {
    const PIECES: [&str; 9] = ["a", "b", "\"", "\\", "\n", "\0", "é", "😀", "a rather long piece"];
    let text = |random: &mut Rng, most| -> Value {
        (0..random.usize(..=most)).map(|_| PIECES[random.usize(..PIECES.len())]).collect::<String>().into()
    };
    match random.usize(..if depth == 0 { 5 } else { 9 }) {
        0 => Value::NULL,
        1 => random.bool().into(),
        2 => (random.i64(..) >> random.u32(..64)).into(),
        3 => f64::from_bits(random.u64(..) & !(1 << 52)).into(),
        4 => text(random, 6),
        5 | 6 => List::collect((0..random.usize(..9)).map(|_| random_value(random, depth - 1))).unwrap().into(),
        _ => record((0..random.usize(..4)).map(|_| (text(random, 1), random_value(random, depth - 1)))),
    }
}

#[test]
fn what_is_written_reads_back_and_damage_never_panics() {
    let mut random = Rng::with_seed(3);
    for _ in 0..1500 {
        let value = random_value(&mut random, 4);
        for style in [Style::SPACED, Style::INDENTED, Style::TAGGED] {
            let mut text = written(&value, &style);
            assert_eq!(format!("{:?}", json::parse(&text).unwrap()), format!("{value:?}"));
            text.remove(text.floor_char_boundary(random.usize(..text.len())));
            let _ = json::parse(&text);
            let _ = json::parse(&text[..text.floor_char_boundary(random.usize(..=text.len()))]);
        }
    }
}

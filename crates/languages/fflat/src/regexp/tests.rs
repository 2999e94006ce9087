//! The places where ECMAScript and the library differ.

use super::{Flags, Regexp};

#[test]
fn matches_are_those_of_ecmascript() {
    for (source, flags, text, expected) in [
        (r"(a)?\1b", "", "b", r#"["b", null]"#),
        (r"\1(a)", "", "a", r#"["a", "a"]"#),
        (r"(?:(a)|b)+", "", "ab", r#"["ab", null]"#),
        (r"(a*)*", "", "b", r#"["", null]"#),
        (r"(?:|a)*", "", "aa", r#"["aa"]"#),
        (r"(a){0}(b)", "", "ab", r#"["b", null, "b"]"#),
        (r"\bx", "", "éx", r#"["x"]"#),
        (r"^.$", "gm", "a\rb\u{2028}c", r#"["a", "b", "c"]"#),
        (r"[ké]", "gi", "K\u{212a}É", r#"["K", "É"]"#),
        (r"a{,2}\8\101[\d-x][^]", "", "a{,2}8A-\n", r#"["a{,2}8A-\n"]"#),
        (r"\ud83d\ude00|[]", "", "😀", r#"["😀"]"#),
        ("a", "gy", "aaba", r#"["a", "a"]"#),
    ] {
        let found = Regexp::new(source, Flags::parse(flags).unwrap()).unwrap().matches(text).unwrap();
        assert_eq!(format!("{:?}", catena_values::Value::from(found)), expected, "{source}");
    }
}

#[test]
fn empty_matches_split_only_between_characters() {
    let split = |source, text| Regexp::new(source, Flags::default()).unwrap().split(text).unwrap().len();
    assert_eq!(
        [split("", "aé"), split("", ""), split("x", ""), split("a*", "ab"), split("a*?", "ab")],
        [2, 0, 1, 2, 2]
    );
}

#[test]
fn bad_sources_are_refused() {
    for source in ["(", ")", "[a", "a**", "^*", "{1}", "a{2,1}", "[b-a]", "\\", "(?<=a)", &"(".repeat(100_000)] {
        assert!(Regexp::new(source, Flags::default()).is_err(), "{source}");
    }
}

//! What yöctọ's cases cannot show: errors, how a result is shown, and sizes.

use crate::cli::assert_prints;
use crate::harness::{self, assert_error};
use catena::Language::Yocto;
use catena_engine::Tiers;

#[test]
fn bad_input_is_reported_at_its_line_and_column() {
    assert_error(Yocto, "🡕🡔🡔+\n1λ0 2", &["`+` wants 2 values", "test:1:4", "`λ0` at test:2:2"]);
    assert_error(Yocto, "1 2ạ", &["`ạ` wants a list, but got the number 1", "test:1:4"]);
    assert_error(Yocto, "1{2 \"a}?", &["not closed", "test:1:2"]);
    assert_error(Yocto, "9 9 9 9^^^", &["too large", "test:1:9"]);
    assert_error(Yocto, "9E!", &["too large", "test:1:3"]);
    assert_error(Yocto, "3{x}R", &["`x` has not been set", "test:1:3"]);
    assert_error(Yocto, "\"1 0/\"ə", &["zero", "test:1:5"]);
    assert_error(Yocto, "0 2000{1Ḷ}R↑", &["nested more than", "test:1:12"]);
}

#[test]
fn endless_recursion_is_an_error() {
    let error = harness::run_in(Tiers::default(), Yocto, "δ0").unwrap_err();
    assert!(error.to_string().contains("nested more than"), "{error}");
}

#[test]
fn the_top_value_is_shown_after_what_was_printed() {
    for (program, shown) in [
        ("3┅4/", "[0.25, 0.5, 0.75]\n"),
        ("’c┅", "abc\n"),
        ("’b┅\"it's\"Ø3Ḷ", "[[''], \"it's\", 'ab']\n"),
        ("1 5,", "5 5\n"),
        ("", ""),
    ] {
        assert_prints(&[], &["-l", "yocto", "-e", program], "", shown);
    }
    assert_prints(
        &[("a.y", "#!/usr/bin/env catena\r\n¹²*\r\n\r\n")],
        &["a.y", "--", "-1.5", "[2, 4]"],
        "",
        "[-3, -6]\n",
    );
}

#[test]
fn number_theory_is_right_at_size() {
    let stack = harness::run_in(Tiers::default(), Yocto, "5Eṗ 4E!Σ 2 127^↓p 2 67^↓p 2 300^1 3/^2 100^=");
    assert_eq!(stack.unwrap(), "[1299709, 149346, 1, 0, 1]");
}

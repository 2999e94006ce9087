//! What patterns do where Python and the library differ. The expected results are Python 3.11's.

use super::{Patterns, Subject, replace_all};
use catena_values::Result;

fn replaced(pattern: &str, text: &str, template: &str) -> Result<String> {
    let replaced = replace_all(&mut Patterns::default(), Subject(text.into()), pattern.into(), template.into());
    replaced.map(|text| text.to_string())
}

#[test]
fn matches_are_those_of_python() {
    for (pattern, text, marked) in [
        ("x*", "axb", "<>a<x><>b<>"),
        (r"(\w+?)*", "ab", "<ab><>"),
        ("|a", "aa", "<><a><><a><>"),
        ("a*?", "aa", "<><a><><a><>"),
        ("$", "a\n", "a<>\n<>"),
        (r"\Z", "a\n", "a\n<>"),
        ("(?m)^", "a\nb", "<>a\n<>b"),
        ("a{,2}", "aaa", "<aa><a><>"),
        ("a{x}|{|a{}", "a{x}{a{}", "<a{x}><{><a{}>"),
        (r"\<a\>", "a <a>", "a <<a>>"),
        ("[[:a]&&]", "[&&]", "<[&&]>"),
        ("[]a~~]+", "]a~", "<]a~>"),
        (r"[^]\b]+", "a]b", "<a>]<b>"),
        (r"\0|\101|\x42|\u00e9", "ABé", "<A><B><é>"),
        (r"[\ud800-\udfff]|a", "a", "<a>"),
        ("(?x) a [ ] b # c", "a b", "<a b>"),
        ("a(?#c)*", "aa", "<aa><>"),
        (r"\w+", "é²e\u{301}", "<é²e>\u{301}"),
        (r"(?a)\w+", "aéb", "<a>é<b>"),
        (r"\b", "é²-e\u{301}", "<>é²<>-<>e<>\u{301}"),
        (r"\B", "", ""),
        (r"\s", "a\x1c", "a<\x1c>"),
        ("(?ai)é|k", "ÉK", "É<K>"),
        ("(?i)i", "İı", "<İ><ı>"),
        ("(?i)a(?-i:b)", "AbAB", "<Ab>AB"),
        (r"(?i)(a)\1", "aA", "<aA>"),
        ("(?P<q>a)(?P=q)", "aaa", "<aa>a"),
        ("(a)?(?(1)b|c)", "ab c b", "<ab> <c> b"),
        ("a*+a|(?>b+)c", "aabbc", "aa<bbc>"),
        ("(?<=a|b)c", "acbcc", "a<c>b<c>c"),
        ("(?=a)*b", "b", "<b>"),
        ("(|a)+", "aa", "<><a><><a><>"),
        (r"(a){0}(b)\2", "bb", "<bb>"),
    ] {
        assert_eq!(replaced(pattern, text, r"<\g<0>>").unwrap(), marked, "{pattern}");
    }
}

#[test]
fn bad_patterns_are_refused() {
    let patterns = r"( ) [a * a** ^* a{2,1} a{99999999999} \p{L} \z \x4 \400 \U00110000 [b-a] [\d-z] \1 (a\1) (?<=a+)
        (?<n>a) (?P<1>a) (?P<n>a)(?P<n>b) a(?i) (?i-i:a) (?(2)a)(b) (a)(?(1)a|b|c) (?# \";
    for pattern in patterns.split_whitespace().chain([&*"(".repeat(100_000)]) {
        assert!(replaced(pattern, "", "").unwrap_err().to_string().starts_with("bad pattern"), "{pattern}");
    }
}

#[test]
fn templates_have_their_own_escapes() {
    assert_eq!(replaced("(?P<n>a)(b)?", "a", r"\1\2\g<n>\g<1>0\101\t\\1\-$&").unwrap(), "aaa0A\t\\1\\-$&");
    for template in [r"\2", r"\10", r"\g<m>", r"\g<1", r"\g", r"\x41", r"\"] {
        assert!(replaced("(a)", "no match", template).is_err(), "{template}");
    }
}

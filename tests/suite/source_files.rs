//! Programs as people save and paste them.

use crate::cli::{call, finish, start};
use std::fs;

const PROGRAMS: [(&str, &str); 4] = [
    ("cat", "// é\n\"é\" 1\n2 add_int\n"),
    ("ff", "// é\n'é\n' 1\n2 +\n"),
    ("forthic", "# é\n\"\"\"é\n\"\"\" 1\n2 +\n"),
    ("y", "+ # é\n1 2ν0\n"),
];

fn run(name: &str, bytes: &[u8]) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), bytes).unwrap();
    finish(start(folder.path(), &["--json", name]))
}

#[test]
fn every_way_of_saving_gives_the_same_result() {
    for (extension, text) in PROGRAMS {
        let clean = run(&format!("a.{extension}"), text.as_bytes());
        assert_eq!(clean.0, 0, "{clean:?}");
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
        let wide = [utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes), utf16(text, u16::to_le_bytes)];
        for bytes in wide.into_iter().chain([marked.into(), text.replace('\n', "\r").into()]) {
            assert_eq!(run(&format!("A.{}", extension.to_uppercase()), &bytes), clean, "{extension} {bytes:?}");
        }
    }
}

#[test]
fn a_carriage_return_that_is_only_in_a_string_stays() {
    assert_eq!(run("a.forthic", b"'a\r\nb' LENGTH").1, "[4]\n");
    assert_eq!(run("a.forthic", b"'a\rb'\n").1, "[\"a\\rb\"]\n");
}

#[test]
fn what_is_no_program_is_named() {
    for (bytes, cause) in
        [(&b"1\n'\xe9'"[..], "a.ff:2:2: the byte 0xE9"), (b"\xff\xfe1\0 ", "UTF-16"), (b"PK\x03\x04", "compressed")]
    {
        let (status, _, error) = run("a.ff", bytes);
        assert!(status == 1 && error.contains(cause), "{error}");
    }
    assert!(call(&[], &["."], "").2.contains("directory"));
}

#[test]
fn pasted_quotes_and_spaces_get_a_hint() {
    for language in catena::Language::ALL {
        for (code, hint) in [("“a b”", "curly quote"), ("\"a” 1", "curly quote"), ("1\u{a0}2", "no-break space")]
        {
            let (_, output, error) = call(&[], &["--json", "-l", language.name(), "-e", code], "");
            assert!(error.contains(hint), "{language:?}: {output}{error}");
        }
    }
}

//! Program files as people save them.

use catena_values::{Fault, Result};

/// The text of a file in UTF-8 or UTF-16, with plain line ends.
pub fn decode(name: &str, bytes: &[u8]) -> Result<String> {
    let refuse = |valid: &str, flaw: &str| {
        let (line, column) =
            (valid.split('\n').count(), valid.rsplit('\n').next().unwrap_or_default().chars().count() + 1);
        Err(Fault::new(format!("{name}:{line}:{column}: {flaw}")).with_hint("save the program as text in UTF-8"))
    };
    let unit: Option<fn([u8; 2]) -> u16> = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return refuse("", "the encoding UTF-32 is not supported"),
        [0x1f, 0x8b, ..] | [b'P', b'K', 3, 4, ..] => {
            return refuse("", "this is a compressed file or a document, not text");
        }
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => Some(u16::from_be_bytes),
        _ => None,
    };
    let mut text = String::new();
    if let Some(unit) = unit {
        let (pairs, odd) = bytes.as_chunks();
        let decoded =
            char::decode_utf16(pairs.iter().copied().map(unit)).try_for_each(|next| next.map(|next| text.push(next)));
        if decoded.is_err() || !odd.is_empty() {
            return refuse(&text, "the text is not valid in the encoding UTF-16");
        }
    } else if let Some(chunk) = bytes.utf8_chunks().next() {
        text.push_str(chunk.valid());
        if let [byte, ..] = chunk.invalid() {
            return refuse(&text, &format!("the byte 0x{byte:02X} is not valid in the encoding UTF-8"));
        }
    }
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\x1a');
    // A carriage return in a string is part of it, unless the whole file was saved with such line ends.
    let is_used_throughout = |end: &&str| text.ends_with(end) && text.split(end).all(|line| !line.contains('\n'));
    Ok(["\r\n", "\r"].into_iter().find(is_used_throughout).map_or_else(|| text.into(), |end| text.replace(end, "\n")))
}

/// Advice for code that holds what a word processor puts for quotes, spaces and hyphens.
pub fn hint_for_pasted(code: &str) -> Option<&'static str> {
    code.chars().find_map(|character| match character {
        '“' | '”' | '„' | '‘' | '’' => {
            Some("this has a curly quote, as pasted from a document: write a straight one")
        }
        '\u{a0}' | '\u{202f}' | '\u{2007}' => {
            Some("this has a no-break space, as pasted from a document: write a plain space")
        }
        '\u{200b}' | '\u{2060}' | '\u{feff}' | '\u{ad}' => {
            Some("this has an invisible character, as pasted from a document: type it again")
        }
        '–' | '—' | '−' | '‑' => {
            Some("this has a typographic dash, as pasted from a document: write a plain -")
        }
        _ => None,
    })
}

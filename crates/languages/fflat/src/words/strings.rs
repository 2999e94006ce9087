//! Words for letters, character codes and Base64.

use crate::assembly::Template;
use crate::values::{Index, TRUTH};
use crate::{display, number, regexp};
use catena_engine::{Assembler, Body, native, words};
use catena_toolbox::strings;
use catena_values::{Fault, Result, Text, Value};

words! {
    pub(crate) static TOPIC = "Strings";

    /// Makes ASCII letters capitals.
    "ucase" "string -> string", "'héllo' ucase" => "'HéLLO'", native!(upper);
    /// Makes ASCII letters small.
    "lcase" "string -> string", "'HÉLLO' lcase" => "'hÉllo'", native!(lower);
    /// Moves each ASCII letter 13 places round the alphabet.
    "rot13" "string -> string", "'Hello!' rot13" => "'Uryyb!'", native!(rot13);
    /// `ucase` for one character.
    "ucase-char" "char -> char", "'q' ucase-char" => "'Q'", native!(upper);
    /// `lcase` for one character.
    "lcase-char" "char -> char", "'Q' lcase-char" => "'q'", native!(lower);
    /// `rot13` for one character.
    "rot13-char" "char -> char", "'c' rot13-char" => "'p'", native!(rot13);
    /// Whether the first character is an ASCII digit.
    "digit-char?" "string -> bool", "'7a' digit-char?" => "true", native!(|text| starts(text, u8::is_ascii_digit));
    /// Whether the first character is a small ASCII letter.
    "lcase-char?" "string -> bool", "'Q' lcase-char?" => "false", native!(|text| starts(text, u8::is_ascii_lowercase));
    /// Whether the first character is an ASCII capital.
    "ucase-char?" "string -> bool", "'Q' ucase-char?" => "true", native!(|text| starts(text, u8::is_ascii_uppercase));
    /// Whether the first character is an ASCII letter.
    "char?" "string -> bool", "'7' char?" => "false", native!(|text| starts(text, u8::is_ascii_alphabetic));
    /// Whether the first character is an ASCII letter or digit.
    "alphanumeric?" "string -> bool", "'7' alphanumeric?" => "true", native!(|text| starts(text, u8::is_ascii_alphanumeric));
    /// Whether the letters and digits are the same from either end, in any case.
    "palindrome?" "string -> bool", "'Step on no pets!' palindrome?" => "true", native!(is_palindrome);
    /// Runs a quotation on each character, and adds up the results.
    "char-map" "string p -> x", "'ab' [ dup + ] char-map" => "'aabb'", Body::template(char_map);
    /// Puts a string in place of every occurrence of a string or regular expression.
    "replace" "string what new -> string", "'a-b-c' '-' '+' replace" => "'a+b+c'", native!(replace);
    /// The code point of the first character, or NaN if there is none.
    "atoi" "string -> n", "'A' atoi" => "65",
        native!(|text: Text| text.chars().next().map_or_else(number::nan, |first| Value::int(u32::from(first).into())));
    /// The character with a code point.
    "itoa" "n -> char", "65 itoa" => "'A'", native!(character);
    /// The Base64 of a string whose characters are bytes.
    "btoa" "string -> base64", "'hi' btoa" => "'aGk='", native!(to_base64);
    /// A character for each byte that Base64 spells.
    "atob" "base64 -> string", "'aGk=' atob" => "'hi'", native!(from_base64);
    /// A sample string of several lines.
    "s-test" "-> string", "s-test 'Hello' contains" => "true", native!(|| "\n  Multi line string\n  Hello\n  World\n  ");
}

const BASE64: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

fn upper(text: Text) -> Text {
    if text.is_ascii() { strings::to_upper(&text) } else { text.to_ascii_uppercase().into() }
}

fn lower(text: Text) -> Text {
    if text.is_ascii() { strings::to_lower(&text) } else { text.to_ascii_lowercase().into() }
}

fn rot13(text: Text) -> Text {
    let rotate = |bytes: &mut [u8]| {
        for byte in bytes {
            match byte.to_ascii_lowercase() {
                b'a'..=b'm' => *byte += 13,
                b'n'..=b'z' => *byte -= 13,
                _ => {}
            }
        }
    };
    strings::map_short_ascii(&text, rotate).unwrap_or_else(|| {
        let mut bytes = text.as_bytes().to_vec();
        rotate(&mut bytes);
        Text::from(&*String::from_utf8_lossy(&bytes))
    })
}

#[inline]
fn starts(text: Text, test: impl Fn(&u8) -> bool) -> bool {
    text.as_bytes().first().is_some_and(test)
}

fn is_palindrome(text: Text) -> bool {
    let letters = text.bytes().filter(u8::is_ascii_alphanumeric).map(|letter| letter.to_ascii_lowercase());
    letters.clone().eq(letters.rev())
}

fn char_map(code: &mut Assembler) {
    code.words("map dup empty?");
    let nothing = |code: &mut Assembler| {
        code.words("drop");
        code.push("");
    };
    code.either(&TRUTH, nothing, |code| code.words("sum"));
}

fn replace(text: Text, what: Value, new: Text) -> Result<Text> {
    let pieces = match what.as_str() {
        Some("") => catena_values::List::collect(text.chars().map(Text::from))?,
        Some(old) => return strings::replace(&text, old, &new),
        None if regexp::is_regexp(&what) => regexp::split(&text, &what)?,
        None => return Err(Fault::wanted("a string or a regular expression", &what)),
    };
    let mut joined = Text::default();
    for (position, piece) in pieces.iter().enumerate() {
        joined.push_str(if position > 0 { &new } else { "" })?;
        joined.push_str(piece.as_str().unwrap_or_default())?;
    }
    Ok(joined)
}

fn character(Index(code): Index) -> Result<Text> {
    let character = u32::try_from(code).ok().and_then(display::character);
    character.map(Text::from).ok_or_else(|| Fault::wanted("a code point", &code.into()))
}

fn to_base64(text: Text) -> Result<String> {
    let bytes: Result<Vec<u8>, _> = text.chars().map(u8::try_from).collect();
    let bytes = bytes.map_err(|_| Fault::wanted("a string with no character beyond U+00FF", text.as_value()))?;
    let encode = |group: &[u8]| {
        let bits = group.iter().zip([16, 8, 0]).fold(0, |bits, (byte, shift)| bits | usize::from(*byte) << shift);
        [0, 1, 2, 3].map(|place| if place > group.len() { '=' } else { BASE64[bits >> (18 - 6 * place) & 63].into() })
    };
    Ok(bytes.chunks(3).flat_map(encode).collect())
}

fn from_base64(text: Text) -> Result<String> {
    let digits = text.trim_ascii_end().trim_end_matches('=').bytes().filter(|byte| !byte.is_ascii_whitespace());
    let digits: Option<Vec<usize>> = digits.map(|digit| BASE64.iter().position(|known| *known == digit)).collect();
    let digits =
        digits.filter(|digits| digits.len() % 4 != 1).ok_or_else(|| Fault::wanted("Base64", text.as_value()))?;
    let decode = |group: &[usize]| {
        let bits = group.iter().zip([18, 12, 6, 0]).fold(0, |bits, (digit, shift)| bits | digit << shift);
        [16, 8, 0].map(|shift| char::from((bits >> shift) as u8)).into_iter().take(group.len() - 1)
    };
    Ok(digits.chunks(4).flat_map(decode).collect())
}

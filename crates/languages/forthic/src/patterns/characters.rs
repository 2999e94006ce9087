//! The parts of a pattern that match one character: literals, escapes and classes.

use super::scanner::Scanner;
use super::translator::{Flags, Shape};
use catena_values::Result;
use std::fmt::Write;

/// A class with no members. The library has no way to write an empty one.
const NOTHING: &str = r"[^\x00-\x{10ffff}]";

/// Python folds the Turkish forms of `i` together with the usual ones, and Unicode's simple folding does not.
const FORMS_OF_I: [u32; 4] = ['i' as u32, 'I' as u32, 'ı' as u32, 'İ' as u32];

#[derive(Clone, Copy)]
pub(super) enum Member {
    /// The code points from one to another. Surrogates may be named, though no string holds one.
    Range(u32, u32),
    /// The letter of `\d`, `\s`, `\w` or one of their capitals.
    Category(char),
}

impl Member {
    pub fn single(code: impl Into<u32>) -> Member {
        let code = code.into();
        Member::Range(code, code)
    }

    /// Reads what follows a backslash.
    pub fn escaped(scanner: &mut Scanner) -> Result<Member> {
        if let Some(character) = scanner.octal_or_control()? {
            return Ok(Member::single(character));
        }
        match scanner.escaped()? {
            letter @ ('d' | 'D' | 's' | 'S' | 'w' | 'W') => Ok(Member::Category(letter)),
            'x' => hexadecimal(scanner, 2),
            'u' => hexadecimal(scanner, 4),
            'U' => hexadecimal(scanner, 8),
            'N' => Err(scanner.fault("characters cannot be given by name").with_hint("write `\\u` and the code")),
            letter if letter.is_ascii_alphanumeric() => Err(scanner.unknown_escape(letter)),
            other => Ok(Member::single(other)),
        }
    }
}

fn hexadecimal(scanner: &mut Scanner, length: usize) -> Result<Member> {
    let digits = scanner.digits(16, length);
    match u32::from_str_radix(digits, 16) {
        Ok(code) if code > char::MAX.into() => Err(scanner.fault(format!("there is no character {digits}"))),
        Ok(code) if digits.len() == length => Ok(Member::single(code)),
        _ => Err(scanner.fault(format!("the escape needs {length} hexadecimal digits"))),
    }
}

/// The characters that may stand at one place.
pub(super) struct Class {
    members: Vec<Member>,
    is_negated: bool,
}

impl Class {
    pub fn of(member: Member) -> Class {
        Class { members: vec![member], is_negated: false }
    }

    /// Reads what follows a `[`.
    pub fn parse(scanner: &mut Scanner) -> Result<Class> {
        let mut class = Class { members: Vec::new(), is_negated: scanner.eat("^") };
        while class.members.is_empty() || !scanner.eat("]") {
            let first = member(scanner)?;
            let is_range = !scanner.rest.starts_with("-]") && scanner.eat("-");
            class.members.push(match (first, is_range.then(|| member(scanner)).transpose()?) {
                (_, None) => first,
                (Member::Range(low, _), Some(Member::Range(high, _))) if low <= high => Member::Range(low, high),
                _ => return Err(scanner.fault("a range must run from a character to a later one")),
            });
        }
        Ok(class)
    }

    pub fn translate(&self, flags: Flags, shape: Shape) -> String {
        let (mut ranges, mut categories) = (Vec::new(), String::new());
        for member in &self.members {
            match *member {
                Member::Range(low, high) => ranges.push((low, high)),
                Member::Category(letter) => categories += &category(letter, flags, shape),
            }
        }
        let folds_unicode = flags.ignores_case && !flags.ascii && !ranges.is_empty();
        if flags.ignores_case {
            ranges.extend(other_cases(&ranges, flags));
        }
        let members = ranges.into_iter().map(|(low, high)| range(low, high)).collect::<String>() + &categories;
        let class = match (self.members.as_slice(), self.is_negated) {
            ([Member::Range(low, high)], false) if low == high && !flags.ignores_case => members,
            (_, false) => format!("[{members}]"),
            (_, true) => format!("[^{members}]"),
        };
        if folds_unicode { format!("(?i:{class})") } else { class }
    }
}

fn member(scanner: &mut Scanner) -> Result<Member> {
    match scanner.next() {
        Some('\\') => Member::escaped(scanner),
        Some(character) => Ok(Member::single(character)),
        None => Err(scanner.fault("`]` is missing")),
    }
}

/// What ignoring case adds to the ranges, apart from what the library's Unicode folding will.
fn other_cases(ranges: &[(u32, u32)], flags: Flags) -> Vec<(u32, u32)> {
    let has = |code: &u32| ranges.iter().any(|(low, high)| (low..=high).contains(&code));
    if flags.ascii {
        let letters = (b'A'..=b'Z').chain(b'a'..=b'z').map(u32::from);
        letters.filter(has).map(|letter| (letter ^ 0x20, letter ^ 0x20)).collect()
    } else {
        FORMS_OF_I.iter().filter(|_| FORMS_OF_I.iter().any(has)).map(|form| (*form, *form)).collect()
    }
}

fn range(low: u32, high: u32) -> String {
    let is_surrogate = |code| char::from_u32(code).is_none();
    let (low, high) = (if is_surrogate(low) { 0xe000 } else { low }, if is_surrogate(high) { 0xd7ff } else { high });
    if low > high {
        return NOTHING.into();
    }
    let mut range = format!(r"\x{{{low:x}}}");
    if low < high {
        let _ = write!(range, r"-\x{{{high:x}}}");
    }
    range
}

/// The class that an escape such as `\w` stands for. The library's own differ a little from Python's.
pub(super) fn category(letter: char, flags: Flags, shape: Shape) -> String {
    let members = match (letter.to_ascii_lowercase(), flags.ascii || shape.is_ascii) {
        ('d', true) => "0-9",
        ('d', false) => r"\p{Nd}",
        ('w', true) => "0-9A-Za-z_",
        ('w', false) => r"\p{L}\p{N}_",
        _ if flags.ascii => r"\x09-\x0d\x20",
        _ => r"\s\x1c-\x1f",
    };
    format!("[{}{members}]", if letter.is_ascii_uppercase() { "^" } else { "" })
}

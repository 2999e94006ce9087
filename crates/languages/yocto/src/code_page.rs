//! The 256 characters that have a code.

use catena_values::{Fault, Result, Text};
use foldhash::HashMap;
use std::sync::LazyLock;

const ROWS: [&str; 16] = [
    "0123456789abcdef",
    "ghijklmnopqrstuv",
    "wxyz ABCDEFGHIJK",
    "LMNOPQRSTUVWXYZ\n",
    "¹²³⁴⁵⁶⁷⁸⁹⁰⁺⁼|&¬⊻",
    "=≠<>≤≥_+-*/÷%^!?",
    ",;.:«»()[]{}’\"¨$",
    "~#§@âäêëîïôöûüÿñ",
    "αβγδλνμπρφψω∆ΦΨΩ",
    "ȧċḋėḣṁṅȯṗṙṡṫẇẋẏż",
    "ạḅḍẹḥṃṇọṛṣṭụṿẉỵẓ",
    "ȦĊḊĖḞḢṀṄȮṖṘṠṪẆẎŻ",
    "ẠḄḌẸḤḲḶṂṆỌṚṢṬẈỴẒ",
    "🡔🡕🡖🡗↑↓→←↕↔⮆⮄⮅⮇↻↺",
    "ΠΣ∧∨⊂⊃∪∩∊…┅əØ×∞½",
    "‼⁇¿¡▷∇◁¶⊢⊤⊣⊥ḷĿŀ¤",
];

struct Page {
    characters: Vec<char>,
    others: HashMap<char, u8>,
}

static PAGE: LazyLock<Page> = LazyLock::new(|| {
    let characters: Vec<char> = ROWS.iter().flat_map(|row| row.chars()).collect();
    let others: HashMap<char, u8> = characters.iter().copied().zip(0..=u8::MAX).collect();
    Page { characters, others }
});

static ASCII_CODES: [Option<u8>; 128] = {
    let (mut codes, mut row, mut code) = ([None; 128], 0, 0);
    while row < ROWS.len() {
        let mut rest = ROWS[row].as_bytes();
        while let [byte, after @ ..] = rest {
            if byte.is_ascii() {
                codes[*byte as usize] = Some(code as u8);
            }
            code += (*byte & 0xc0 != 0x80) as usize;
            rest = after;
        }
        row += 1;
    }
    codes
};

#[inline(always)]
pub(crate) fn code(character: char) -> Result<u8> {
    #[inline(never)]
    fn look_up(character: char) -> Result<u8> {
        let code = PAGE.others.get(&character).copied();
        code.ok_or_else(|| Fault::new(format!("{character:?} is not in the code page, so it has no code")))
    }
    ASCII_CODES.get(character as usize).copied().flatten().map_or_else(|| look_up(character), Ok)
}

#[inline]
pub(crate) fn character(code: u8) -> char {
    PAGE.characters[usize::from(code)]
}

#[inline]
pub(crate) fn codes(text: &str) -> impl Iterator<Item = Result<i64>> {
    text.chars().map(|character| code(character).map(i64::from))
}

/// Each character moved so far along the code page, which wraps round.
pub(crate) fn shift(text: &str, by: u8) -> Result<Text> {
    text.chars().map(|old| Ok(character(code(old)?.wrapping_add(by)))).collect::<Result<String>>().map(Text::from)
}

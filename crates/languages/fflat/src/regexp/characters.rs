//! Sets of characters. Spelling each one out keeps the library's Unicode rules away from ECMAScript's.

use std::fmt::{self, Write};
use std::sync::LazyLock;

const LAST: u32 = char::MAX as u32;

/// Ranges of code points, each with both its ends, in any order.
#[derive(Clone, Default)]
pub(super) struct Set(Vec<(u32, u32)>);

/// Each character that `i` compares as another, with that other. Nothing outside ASCII folds into it.
static FOLDS: LazyLock<Vec<(u32, u32)>> = LazyLock::new(|| {
    let fold = |small: char| {
        let mut capitals = small.to_uppercase();
        let capital = capitals.next().filter(|capital| *capital != small && capital.is_ascii() == small.is_ascii())?;
        capitals.next().is_none().then_some((small.into(), capital.into()))
    };
    ('a'..='\u{ffff}').filter_map(fold).collect()
});

impl Set {
    pub fn range(first: u32, last: u32) -> Set {
        Set(vec![(first, last)])
    }

    fn of(ranges: &[(char, char)]) -> Set {
        Set(ranges.iter().map(|&(first, last)| (first.into(), last.into())).collect())
    }

    pub fn line_ends() -> Set {
        Set::of(&[('\n', '\n'), ('\r', '\r'), ('\u{2028}', '\u{2029}')])
    }

    /// What `\d`, `\w`, `\s` or one of their capitals stands for.
    pub fn named(letter: char) -> Option<Set> {
        let set = match letter.to_ascii_lowercase() {
            'd' => Set::of(&[('0', '9')]),
            'w' => Set::of(&[('0', '9'), ('A', 'Z'), ('_', '_'), ('a', 'z')]),
            's' => {
                let singles = " \u{a0}\u{1680}\u{2028}\u{2029}\u{202f}\u{205f}\u{3000}\u{feff}".chars();
                let mut spaces = Set::of(&[('\t', '\r'), ('\u{2000}', '\u{200a}')]);
                spaces.0.extend(singles.map(|space| (space.into(), space.into())));
                spaces
            }
            _ => return None,
        };
        Some(if letter.is_ascii_uppercase() { set.complement() } else { set })
    }

    pub fn add(&mut self, other: Set) {
        self.0.extend(other.0);
    }

    pub fn complement(mut self) -> Set {
        self.0.sort_unstable();
        let (mut gaps, mut next) = (Vec::new(), 0);
        for (first, last) in self.0.into_iter().chain([(LAST + 1, LAST + 1)]) {
            if next < first {
                gaps.push((next, first - 1));
            }
            next = next.max(last + 1);
        }
        Set(gaps)
    }

    fn contains(&self, code: u32) -> bool {
        self.0.iter().any(|(first, last)| (first..=last).contains(&&code))
    }

    /// The set with every character that differs from a member only in case.
    pub fn in_any_case(self) -> Set {
        let mut set = self.complement().complement();
        let ascii: Vec<(u32, u32)> = ('a'..='z').zip('A'..='Z').map(|(a, b)| (a.into(), b.into())).collect();
        let folds = if set.0.iter().all(|(_, last)| *last < 0x80) { &ascii } else { &*FOLDS };
        // Several small letters may share a capital, so the capitals come first.
        for direction in [|pair| pair, |(small, capital)| (capital, small)] {
            let reached = folds.iter().copied().map(direction).filter(|(from, _)| set.contains(*from));
            let reached = Set(reached.map(|(_, to)| (to, to)).collect());
            set.add(reached);
            set = set.complement().complement();
        }
        set
    }
}

/// In the library's syntax, as one atom.
impl fmt::Display for Set {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        // No string holds a surrogate, and the library refuses to name one.
        let ranges = self.0.iter().flat_map(|&(first, last)| [(first, last.min(0xd7ff)), (first.max(0xe000), last)]);
        match &ranges.filter(|(first, last)| first <= last).collect::<Vec<_>>()[..] {
            [] => formatter.write_str(r"[^\x{0}-\x{10ffff}]"),
            [(first, last)] if first == last => write!(formatter, r"\x{{{first:x}}}"),
            ranges => {
                formatter.write_char('[')?;
                ranges.iter().try_for_each(|(first, last)| write!(formatter, r"\x{{{first:x}}}-\x{{{last:x}}}"))?;
                formatter.write_char(']')
            }
        }
    }
}

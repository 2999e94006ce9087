//! From Python's syntax to that of `fancy-regex`.
//!
//! The result leans on no flag and no escape that the two read differently: each piece spells out its meaning.

mod brackets;
mod piece;

pub(super) use piece::Width;

use super::characters::{Class, Member, category};
use super::groups::Groups;
use super::scanner::Scanner;
use catena_values::limits::Pace;
use catena_values::{Result, Text};
use piece::{Greed, Piece};

/// The flags `a`, `i`, `m`, `s` and `x`.
#[derive(Clone, Copy, Default)]
pub(super) struct Flags {
    pub ascii: bool,
    pub ignores_case: bool,
    pub multiline: bool,
    pub dot_matches_all: bool,
    pub verbose: bool,
}

/// What is known of the text to be searched. For most texts `$`, `\b` and `\w` have simple forms, which compile
/// sooner and need no backtracking.
#[derive(Clone, Copy, Default)]
pub(super) struct Shape {
    pub is_ascii: bool,
    ends_in_newline: bool,
    is_empty: bool,
}

impl Shape {
    pub const COUNT: usize = 8;

    pub fn of(text: &Text) -> Shape {
        Shape { is_ascii: text.is_ascii(), ends_in_newline: text.ends_with('\n'), is_empty: text.is_empty() }
    }

    pub fn index(self) -> usize {
        usize::from(self.is_ascii) | usize::from(self.ends_in_newline) << 1 | usize::from(self.is_empty) << 2
    }
}

/// The pattern in the library's syntax, and its groups.
pub(super) fn translate(source: &str, flags: Flags, shape: Shape) -> Result<(String, Groups)> {
    catena_toolbox::regex::ensure_room_for(source)?;
    let mut translator = Translator {
        scanner: Scanner::new("pattern", source),
        flags,
        shape,
        groups: Groups::default(),
        depth: 0,
        last_group_tested: 0,
        groups_before_lookbehind: None,
        pace: Pace::default(),
    };
    translator.leading_flags()?;
    let whole = translator.alternatives()?;
    if translator.scanner.eat(")") {
        return Err(translator.scanner.fault("`)` closes nothing"));
    }
    translator.groups.numbered(translator.last_group_tested).map_err(|cause| translator.scanner.fault(cause))?;
    Ok((whole.text, translator.groups))
}

struct Translator<'a> {
    scanner: Scanner<'a>,
    flags: Flags,
    shape: Shape,
    groups: Groups,
    depth: usize,
    /// A condition may name a group that comes later, so this is checked at the end.
    last_group_tested: i64,
    groups_before_lookbehind: Option<usize>,
    pace: Pace,
}

impl Translator<'_> {
    fn alternatives(&mut self) -> Result<Piece> {
        let mut choice = self.sequence()?;
        while self.scanner.eat("|") {
            choice = choice.or(self.sequence()?);
        }
        Ok(choice)
    }

    fn sequence(&mut self) -> Result<Piece> {
        let mut sequence = Piece::default();
        loop {
            self.pace.tick()?;
            self.skip_comments()?;
            if self.count()?.is_some() {
                return Err(self.scanner.fault("there is nothing to repeat"));
            }
            let piece = match self.anchor() {
                Some(anchor) => Piece::new(anchor, Width::ZERO),
                None if let Some(atom) = self.atom()? => self.repeats_of(atom)?,
                None => return Ok(sequence),
            };
            sequence = sequence.then(piece);
        }
    }

    fn skip_comments(&mut self) -> Result<()> {
        loop {
            let scanner = &mut self.scanner;
            if self.flags.verbose {
                scanner.rest = scanner.rest.trim_start_matches([' ', '\t', '\n', '\r', '\x0b', '\x0c']);
            }
            let end = match () {
                _ if scanner.eat("(?#") => ')',
                _ if self.flags.verbose && scanner.eat("#") => '\n',
                _ => return Ok(()),
            };
            loop {
                match scanner.next() {
                    Some('\\') => _ = scanner.escaped()?,
                    Some(other) if other != end => {}
                    None if end == ')' => return Err(scanner.fault("a comment is not closed")),
                    _ => break,
                }
            }
        }
    }

    /// Reads a test of the place in the text, if one comes next.
    fn anchor(&mut self) -> Option<String> {
        let anchor = ["^", "$", r"\A", r"\Z", r"\b", r"\B"].into_iter().find(|anchor| self.scanner.eat(anchor))?;
        let word = || category('w', self.flags, self.shape);
        Some(match anchor {
            "^" | "$" if self.flags.multiline => format!("(?m:{anchor})"),
            "^" | r"\A" => r"\A".into(),
            "$" if self.shape.ends_in_newline => r"(?=\n?\z)".into(),
            "$" | r"\Z" => r"\z".into(),
            // Python finds neither a boundary nor the lack of one in an empty text.
            _ if self.shape.is_empty => r"\b".into(),
            _ if self.shape.is_ascii => anchor.into(),
            r"\b" => format!("(?:(?<={0})(?!{0})|(?<!{0})(?={0}))", word()),
            _ => format!("(?:(?<={0})(?={0})|(?<!{0})(?!{0}))", word()),
        })
    }

    /// Reads something that can be repeated. `None` at the end of a sequence.
    fn atom(&mut self) -> Result<Option<Piece>> {
        if self.scanner.rest.starts_with(['|', ')']) {
            return Ok(None);
        }
        let class = match self.scanner.next() {
            None => return Ok(None),
            Some('(') => return self.bracketed().map(Some),
            Some('.') => {
                return Ok(Some(Piece::new(if self.flags.dot_matches_all { "(?s:.)" } else { "." }, Width::ONE)));
            }
            Some('\\') if let Some(number) = self.scanner.group_number() => return self.reference(number).map(Some),
            Some('\\') => Class::of(Member::escaped(&mut self.scanner)?),
            Some('[') => Class::parse(&mut self.scanner)?,
            Some(literal) => Class::of(Member::single(literal)),
        };
        Ok(Some(Piece::new(class.translate(self.flags, self.shape), Width::ONE)))
    }

    /// Matches again what a group has matched.
    fn reference(&self, number: i64) -> Result<Piece> {
        let number = self.groups.numbered(number).map_err(|cause| self.scanner.fault(cause))?;
        let flag = if self.flags.ignores_case { "i" } else { "" };
        Ok(Piece::new(format!(r"(?{flag}:\k<{number}>)"), self.width_of_closed(number)?))
    }

    fn width_of_closed(&self, group: usize) -> Result<Width> {
        if self.groups_before_lookbehind.is_some_and(|before| group > before) {
            return Err(self.scanner.fault("a look-behind cannot refer to a group of its own"));
        }
        self.groups.width(group).ok_or_else(|| self.scanner.fault(format!("group {group} is used before it is closed")))
    }

    fn repeats_of(&mut self, atom: Piece) -> Result<Piece> {
        self.skip_comments()?;
        let Some((least, most)) = self.count()? else { return Ok(atom) };
        let greed = match () {
            _ if self.scanner.eat("?") => Greed::Lazy,
            _ if self.scanner.eat("+") => Greed::Possessive,
            _ => Greed::Greedy,
        };
        Ok(atom.repeated(least, most, greed))
    }

    /// Reads how often to repeat, if that comes next. A `{` that starts no count is left to be a literal.
    fn count(&mut self) -> Result<Option<(u32, Option<u32>)>> {
        let mut ahead = self.scanner;
        let count = match ahead.next() {
            Some('*') => (0, None),
            Some('+') => (1, None),
            Some('?') => (0, Some(1)),
            Some('{') if !ahead.rest.starts_with('}') => {
                let least = ahead.digits(10, usize::MAX);
                let most = if ahead.eat(",") { ahead.digits(10, usize::MAX) } else { least };
                if !ahead.eat("}") {
                    return Ok(None);
                }
                let number = |digits: &str| (!digits.is_empty()).then(|| digits.parse()).transpose();
                match (number(least).map(Option::unwrap_or_default), number(most)) {
                    (Ok(least), Ok(most)) if most.is_none_or(|most| least <= most) => (least, most),
                    (Ok(_), Ok(_)) => return Err(ahead.fault("the least count is above the greatest")),
                    _ => return Err(ahead.fault("the count is too large")),
                }
            }
            _ => return Ok(None),
        };
        self.scanner = ahead;
        Ok(Some(count))
    }
}

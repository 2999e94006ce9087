//! ECMAScript 2017's patterns without the `u` flag, with the liberties of its annex B, read into a tree.

use super::characters::Set;
use catena_toolbox::regex::MAX_NESTING;
use catena_values::fault::shortened;
use catena_values::limits::Pace;
use catena_values::{Fault, Result};

/// Sequences, of which the first that matches wins.
pub(super) type Choice = Vec<Vec<Node>>;

pub(super) enum Node {
    Character { set: Set, is_negated: bool },
    Anchor(Anchor),
    Group(GroupKind, Choice),
    Reference(usize),
    Repeat(Box<Node>, Count),
}

#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    End,
    Boundary,
    NoBoundary,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum GroupKind {
    Capturing,
    Plain,
    Ahead,
    NotAhead,
}

#[derive(Clone, Copy)]
pub(super) struct Count {
    pub least: u32,
    pub most: Option<u32>,
    pub is_lazy: bool,
}

/// One place in a class, or what an escape stands for.
enum Member {
    Single(u32),
    Named(Set),
}

impl From<Member> for Set {
    fn from(member: Member) -> Set {
        match member {
            Member::Single(code) => Set::range(code, code),
            Member::Named(set) => set,
        }
    }
}

pub(super) fn parse(source: &str) -> Result<Choice> {
    catena_toolbox::regex::ensure_room_for(source)?;
    // Whether `\2` is a reference or an octal code depends on groups that may come later.
    let opens_group = |at: usize| source[at..].starts_with('(') && !source[at..].starts_with("(?");
    let groups = outside_classes(source).filter(|(at, _)| opens_group(*at)).count();
    let mut parser = Parser { source, rest: source, groups, pace: Pace::default() };
    let choice = parser.choice(0)?;
    if parser.rest.is_empty() { Ok(choice) } else { Err(parser.fault("`)` closes nothing")) }
}

/// The characters that are neither escaped nor in a class, with their places.
pub(super) fn outside_classes(source: &str) -> impl Iterator<Item = (usize, char)> {
    let (mut is_escaped, mut is_in_class) = (false, false);
    source.char_indices().filter(move |(_, character)| {
        match character {
            _ if is_escaped => is_escaped = false,
            '\\' => is_escaped = true,
            '[' | ']' => is_in_class = *character == '[',
            _ => return !is_in_class,
        }
        false
    })
}

struct Parser<'a> {
    source: &'a str,
    rest: &'a str,
    groups: usize,
    pace: Pace,
}

impl Parser<'_> {
    fn fault(&self, cause: &str) -> Fault {
        Fault::new(format!("bad regular expression /{}/: {cause}", shortened(self.source)))
    }

    fn take(&mut self, start: &str) -> bool {
        self.rest.strip_prefix(start).map(|rest| self.rest = rest).is_some()
    }

    fn take_if(&mut self, accepts: impl FnOnce(&char) -> bool) -> Option<char> {
        self.rest.chars().next().filter(accepts).inspect(|next| self.rest = &self.rest[next.len_utf8()..])
    }

    /// Takes nothing unless `read` succeeds.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.rest;
        read(self).or_else(|| {
            self.rest = start;
            None
        })
    }

    fn digit(&mut self, radix: u32) -> Option<u32> {
        self.take_if(|next| next.is_digit(radix))?.to_digit(radix)
    }

    fn decimal(&mut self) -> Option<u32> {
        std::iter::from_fn(|| self.digit(10)).reduce(|number, digit| number.saturating_mul(10).saturating_add(digit))
    }

    fn hexadecimal(&mut self, length: usize) -> Option<u32> {
        self.attempt(|parser| (0..length).try_fold(0, |code, _| Some(code << 4 | parser.digit(16)?)))
    }

    fn choice(&mut self, depth: usize) -> Result<Choice> {
        if depth > MAX_NESTING {
            return Err(self.fault("groups are nested too deeply"));
        }
        let mut choice = vec![self.sequence(depth)?];
        while self.take("|") {
            choice.push(self.sequence(depth)?);
        }
        Ok(choice)
    }

    fn sequence(&mut self, depth: usize) -> Result<Vec<Node>> {
        let mut nodes = Vec::new();
        loop {
            self.pace.tick()?;
            let node = match self.attempt(Parser::count) {
                Some(count) if count.most.is_some_and(|most| most < count.least) => {
                    return Err(self.fault("the counts in `{ }` are out of order"));
                }
                Some(count) => match nodes.pop() {
                    None | Some(Node::Anchor(_) | Node::Repeat(..)) => return Err(self.fault("nothing to repeat")),
                    Some(atom) => Node::Repeat(Box::new(atom), count),
                },
                None if let Some(first) = self.take_if(|next| !matches!(next, '|' | ')')) => self.atom(first, depth)?,
                None => return Ok(nodes),
            };
            nodes.push(node);
        }
    }

    fn count(&mut self) -> Option<Count> {
        let (least, most) = match self.take_if(|_| true)? {
            '*' => (0, None),
            '+' => (1, None),
            '?' => (0, Some(1)),
            '{' => {
                let least = self.decimal()?;
                let most = if self.take(",") { self.decimal() } else { Some(least) };
                self.take("}").then_some((least, most))?
            }
            _ => return None,
        };
        Some(Count { least, most, is_lazy: self.take("?") })
    }

    fn atom(&mut self, first: char, depth: usize) -> Result<Node> {
        let is_group = |number: &usize| (1..=self.groups).contains(number);
        let digits =
            &self.rest[..if first == '\\' { self.rest.bytes().take_while(u8::is_ascii_digit).count() } else { 0 }];
        if let Some(group) = digits.parse().ok().filter(is_group).filter(|_| !digits.starts_with('0')) {
            self.take(digits);
            return Ok(Node::Reference(group));
        }
        Ok(match first {
            '^' => Node::Anchor(Anchor::Start),
            '$' => Node::Anchor(Anchor::End),
            '\\' if self.take("b") => Node::Anchor(Anchor::Boundary),
            '\\' if self.take("B") => Node::Anchor(Anchor::NoBoundary),
            '.' => Node::Character { set: Set::line_ends(), is_negated: true },
            '(' => self.group(depth)?,
            '[' => self.class()?,
            '\\' => Node::Character { set: self.escape(false)?.into(), is_negated: false },
            _ => Node::Character { set: Member::Single(first.into()).into(), is_negated: false },
        })
    }

    fn group(&mut self, depth: usize) -> Result<Node> {
        let kind = match () {
            _ if !self.take("?") => GroupKind::Capturing,
            _ if self.take(":") => GroupKind::Plain,
            _ if self.take("=") => GroupKind::Ahead,
            _ if self.take("!") => GroupKind::NotAhead,
            _ => return Err(self.fault("only `:`, `=` or `!` may follow `(?`")),
        };
        let choice = self.choice(depth + 1)?;
        if self.take(")") { Ok(Node::Group(kind, choice)) } else { Err(self.fault("a group is not closed")) }
    }

    fn class(&mut self) -> Result<Node> {
        let (is_negated, mut set) = (self.take("^"), Set::default());
        while !self.take("]") {
            let first = self.member()?;
            if self.rest.starts_with("-]") || !self.take("-") {
                set.add(first.into());
                continue;
            }
            match (first, self.member()?) {
                (Member::Single(first), Member::Single(last)) if first <= last => set.add(Set::range(first, last)),
                (Member::Single(_), Member::Single(_)) => return Err(self.fault("a range is out of order")),
                (first, last) => {
                    [first, Member::Single('-'.into()), last].into_iter().for_each(|one| set.add(one.into()))
                }
            }
        }
        Ok(Node::Character { set, is_negated })
    }

    fn member(&mut self) -> Result<Member> {
        match self.take_if(|_| true) {
            None => Err(self.fault("a class is not closed")),
            Some('\\') => self.escape(true),
            Some(plain) => Ok(Member::Single(plain.into())),
        }
    }

    /// Reads what follows a backslash.
    fn escape(&mut self, is_in_class: bool) -> Result<Member> {
        if self.rest.starts_with('c') {
            let is_control = |next: &char| next.is_ascii_alphabetic() || is_in_class && matches!(next, '0'..='9' | '_');
            let control = self.attempt(|parser| parser.take_if(|_| true).and_then(|_| parser.take_if(is_control)));
            return Ok(Member::Single(control.map_or('\\'.into(), |letter| u32::from(letter) % 32)));
        }
        if let Some(first) = self.digit(8) {
            let more = std::iter::from_fn(|| self.digit(8)).take(if first < 4 { 2 } else { 1 });
            return Ok(Member::Single(more.fold(first, |code, digit| code << 3 | digit)));
        }
        let letter = self.take_if(|_| true).ok_or_else(|| self.fault("it ends in a backslash"))?;
        Ok(Member::Single(match letter {
            _ if let Some(set) = Set::named(letter) => return Ok(Member::Named(set)),
            _ if let Some(after_backspace) = "btnvfr".find(letter) => 8 + after_backspace as u32,
            'x' if let Some(code) = self.hexadecimal(2) => code,
            'u' if let Some(unit) = self.hexadecimal(4) => self.attempt(|parser| parser.pair(unit)).unwrap_or(unit),
            _ => letter.into(),
        }))
    }

    /// Strings hold code points, so two escaped surrogates stand for one character.
    fn pair(&mut self, high: u32) -> Option<u32> {
        let low = self.take(r"\u").then(|| self.hexadecimal(4))??;
        let joined = char::decode_utf16([high as u16, low as u16]).next()?.ok()?;
        (joined.len_utf16() == 2).then_some(joined.into())
    }
}

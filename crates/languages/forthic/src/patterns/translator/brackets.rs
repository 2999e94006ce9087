//! All that is written in round brackets: groups, look-arounds, conditions and flags.

use super::piece::{Piece, Width};
use super::{Flags, Translator};
use catena_toolbox::regex::MAX_NESTING;
use catena_values::Result;

impl Translator<'_> {
    /// Reads the flags, such as `(?i)`, that stand at the start and hold for the whole pattern.
    pub(super) fn leading_flags(&mut self) -> Result<()> {
        loop {
            self.skip_comments()?;
            let mut ahead = self.scanner;
            match ahead.eat("(?").then(|| ahead.until(')')) {
                Some(Ok(letters)) if are_letters(letters) && !letters.starts_with('P') => {
                    self.scanner = ahead;
                    self.flags = self.flags_with(letters, "")?;
                }
                _ => return Ok(()),
            }
        }
    }

    /// Reads from after a `(` through its `)`.
    pub(super) fn bracketed(&mut self) -> Result<Piece> {
        self.depth += 1;
        if self.depth >= MAX_NESTING {
            return Err(self.scanner.fault("it is nested too deeply"));
        }
        let piece = if self.scanner.eat("?") { self.extension()? } else { self.capture()? };
        self.depth -= 1;
        if self.scanner.eat(")") { Ok(piece) } else { Err(self.scanner.fault("`)` is missing")) }
    }

    fn capture(&mut self) -> Result<Piece> {
        let number = self.groups.open();
        let content = self.alternatives()?;
        self.groups.close(number, content.width);
        Ok(content.inside("("))
    }

    fn extension(&mut self) -> Result<Piece> {
        let signs = [":", ">", "=", "!", "<=", "<!", "P<", "P=", "("];
        let Some(sign) = signs.into_iter().find(|sign| self.scanner.eat(sign)) else { return self.flagged() };
        let opening = format!("(?{sign}");
        match sign {
            ":" | ">" => Ok(self.alternatives()?.inside(&opening)),
            "=" | "!" => Ok(Piece { width: Width::ZERO, ..self.alternatives()?.inside(&opening) }),
            "<=" | "<!" => Ok(Piece { width: Width::ZERO, ..self.lookbehind()?.inside(&opening) }),
            "P<" => {
                let name = self.scanner.until('>')?;
                self.groups.name_next(name).map_err(|cause| self.scanner.fault(cause))?;
                self.capture()
            }
            "P=" => {
                let name = { self.scanner }.until(')')?;
                self.scanner.eat(name);
                self.reference(self.number_of(name)?)
            }
            _ => self.conditional(),
        }
    }

    fn number_of(&self, name: &str) -> Result<i64> {
        self.groups.named(name).map(|number| number as i64).map_err(|cause| self.scanner.fault(cause))
    }

    fn lookbehind(&mut self) -> Result<Piece> {
        let outer = self.groups_before_lookbehind;
        self.groups_before_lookbehind = outer.or(Some(self.groups.count()));
        let content = self.alternatives()?;
        self.groups_before_lookbehind = outer;
        if content.width.is_fixed() {
            Ok(content)
        } else {
            Err(self.scanner.fault("a look-behind needs a fixed width"))
        }
    }

    fn conditional(&mut self) -> Result<Piece> {
        let name = self.scanner.until(')')?;
        let group = name.parse().ok().filter(|number| *number > 0).map_or_else(|| self.number_of(name), Ok)?;
        self.last_group_tested = self.last_group_tested.max(group);
        if self.groups_before_lookbehind.is_some() {
            self.width_of_closed(group as usize)?;
        }
        let yes = self.sequence()?;
        let no = if self.scanner.eat("|") { self.sequence()? } else { Piece::default() };
        if self.scanner.eat("|") {
            return Err(self.scanner.fault("a condition has at most two branches"));
        }
        // The library takes a condition with empty branches for an assertion.
        let yes = if yes.text.is_empty() { yes.inside("(?=") } else { yes };
        Ok(yes.or(no).inside(&format!("(?({group})")))
    }

    /// Reads a group with flags of its own, such as `(?i-s:...)`.
    fn flagged(&mut self) -> Result<Piece> {
        let rest = self.scanner.rest;
        let letters = &rest[..rest.find(|other: char| !other.is_ascii_alphabetic() && other != '-').unwrap_or(0)];
        self.scanner.eat(letters);
        let flags = match letters.split_once('-') {
            None if letters.is_empty() => return Err(self.scanner.fault("unknown kind of group after `(?`")),
            None => self.flags_with(letters, "")?,
            Some((on, off)) if are_letters(off) => self.flags_with(on, off)?,
            Some(_) => return Err(self.scanner.fault("flags must follow the `-`")),
        };
        if !self.scanner.eat(":") {
            return Err(self.scanner.fault("flags without `:` can only be turned on, at the start of the pattern"));
        }
        let outer = std::mem::replace(&mut self.flags, flags);
        let content = self.alternatives()?;
        self.flags = outer;
        Ok(content.inside("(?:"))
    }

    fn flags_with(&self, on: &str, off: &str) -> Result<Flags> {
        if off.contains(|letter| on.contains(letter)) || on.contains('a') && on.contains('u') {
            return Err(self.scanner.fault("the flags contradict each other"));
        }
        let mut flags = self.flags;
        for (letter, is_on) in on.chars().map(|letter| (letter, true)).chain(off.chars().map(|letter| (letter, false)))
        {
            match letter {
                'i' => flags.ignores_case = is_on,
                'm' => flags.multiline = is_on,
                's' => flags.dot_matches_all = is_on,
                'x' => flags.verbose = is_on,
                'a' | 'u' if is_on => flags.ascii = letter == 'a',
                'a' | 'u' => return Err(self.scanner.fault(format!("the flag `{letter}` cannot be turned off"))),
                _ => return Err(self.scanner.fault(format!("unknown flag `{letter}`"))),
            }
        }
        Ok(flags)
    }
}

fn are_letters(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphabetic())
}

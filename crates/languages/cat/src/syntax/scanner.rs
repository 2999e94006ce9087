//! Splits text into tokens.

use crate::values;
use catena_values::{Fault, Result, Source, Span, Value};
use std::rc::Rc;

pub(super) enum Token<'a> {
    Literal(Value),
    Name(&'a str),
    /// `\x.`
    Binder(&'a str),
    Metadata(&'a str),
    /// One of `[ ] { }`.
    Bracket(char),
    End,
}

pub(super) struct Scanner<'a> {
    pub source: &'a Rc<Source>,
    pub position: usize,
    /// With `--compat`, a string's escapes stay as they are written.
    decodes_strings: bool,
}

pub(super) fn is_identifier_part(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

fn is_name_part(character: char) -> bool {
    is_identifier_part(character) || "~`!@#$%^&*-+=|:;<>.?/".contains(character)
}

fn unescaped(escape: char) -> Option<char> {
    "ntr\\\"'".chars().zip("\n\t\r\\\"'".chars()).find(|(letter, _)| *letter == escape).map(|(_, meaning)| meaning)
}

impl<'a> Scanner<'a> {
    pub fn new(source: &'a Rc<Source>, compat: bool) -> Scanner<'a> {
        Scanner { source, position: source.after_shebang().start, decodes_strings: !compat }
    }

    pub fn rest(&self) -> &'a str {
        &self.source.text[self.position..]
    }

    pub fn span_from(&self, start: usize) -> Span {
        Span::new(self.source, start..self.position)
    }

    pub fn error(&self, start: usize, message: impl Into<String>) -> Fault {
        Fault::new(message).at(Span::new(self.source, start..self.position.max(start + 1)))
    }

    pub fn take(&mut self, prefix: &str) -> bool {
        let is_there = self.rest().starts_with(prefix);
        self.position += if is_there { prefix.len() } else { 0 };
        is_there
    }

    fn take_while(&mut self, accepts: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|character| !accepts(character)).unwrap_or(rest.len())];
        self.position += taken.len();
        taken
    }

    fn take_char(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|character| self.position += character.len_utf8())
    }

    /// The text up to `closer`, which is taken too.
    fn take_through(&mut self, closer: &str, start: usize, what: &str) -> Result<&'a str> {
        let unclosed = || self.error(start, format!("this {what} is never closed with `{closer}`"));
        let (inside, _) = self.rest().split_once(closer).ok_or_else(unclosed)?;
        self.position += inside.len() + closer.len();
        Ok(inside)
    }

    pub fn take_identifier(&mut self) -> Option<&'a str> {
        let starts_one = self.rest().starts_with(|first: char| is_identifier_part(first) && !first.is_ascii_digit());
        starts_one.then(|| self.take_while(is_identifier_part))
    }

    pub fn take_keyword(&mut self, keyword: &str) -> bool {
        self.rest().strip_prefix(keyword).is_some_and(|after| !after.starts_with(is_identifier_part))
            && self.take(keyword)
    }

    /// Skips blanks and comments, and gives the position of what follows.
    pub fn skip_blanks(&mut self) -> Result<usize> {
        loop {
            self.take_while(|character| matches!(character, ' ' | '\t' | '\r' | '\n'));
            let start = self.position;
            if self.take("//") {
                self.take_while(|character| !matches!(character, '\n' | '\r'));
            } else if self.take("/*") {
                self.take_through("*/", start, "comment")?;
            } else {
                return Ok(start);
            }
        }
    }

    /// The next token, and where it starts.
    pub fn next(&mut self) -> Result<(Token<'a>, usize)> {
        let start = self.skip_blanks()?;
        let token = match self.rest().chars().next() {
            None => Token::End,
            _ if self.take("{{") => Token::Metadata(self.take_through("}}", start, "metadata block")?),
            _ if self.take("\\") => match self.take_identifier() {
                Some(name) if self.take(".") => Token::Binder(name),
                _ => return Err(self.error(start, "a lambda is written `\\x.[ ... ]`")),
            },
            _ if self.take("\"") => Token::Literal(self.string(start)?),
            _ if self.take("'") => Token::Literal(self.character(start)?),
            _ if let Some(number) = self.number(start)? => Token::Literal(number),
            _ if let Some(name) = ["()", "(", ")", ","].into_iter().find(|name| self.take(name)) => Token::Name(name),
            Some(first) if is_name_part(first) => Token::Name(self.take_while(is_name_part)),
            Some(other) => {
                self.take_char();
                if !"[]{}".contains(other) {
                    return Err(self.error(start, format!("{other:?} cannot stand outside a string")));
                }
                Token::Bracket(other)
            }
        };
        Ok((token, start))
    }

    fn string(&mut self, start: usize) -> Result<Value> {
        let mut text = String::new();
        loop {
            text.push_str(self.take_while(|character| !matches!(character, '"' | '\\')));
            if self.take("\"") {
                return Ok(text.into());
            }
            let (Some(backslash), Some(escape)) = (self.take_char(), self.take_char()) else {
                return Err(Fault::new("this string is never closed").at(Span::new(self.source, start..start + 1)));
            };
            match unescaped(escape).filter(|_| self.decodes_strings) {
                Some(meaning) => text.push(meaning),
                None => text.extend([backslash, escape]),
            }
        }
    }

    fn character(&mut self, start: usize) -> Result<Value> {
        let character = if self.take("\\") { self.take_char().and_then(unescaped) } else { self.take_char() };
        match character {
            Some(character) if self.take("'") => Ok(values::Char(character).into()),
            _ => Err(self.error(start, "a char is one character or escape between single quotes")),
        }
    }

    fn number(&mut self, start: usize) -> Result<Option<Value>> {
        let too_large = |scanner: &Self| scanner.error(start, "this int does not fit in 64 bits");
        for (prefix, radix) in [("0x", 16), ("0b", 2)] {
            if self.take(prefix) {
                return match self.take_while(|digit| digit.is_digit(radix)) {
                    "" => Err(self.error(start, format!("`{prefix}` needs digits of base {radix} after it"))),
                    digits => {
                        i64::from_str_radix(digits, radix).map(|int| Some(int.into())).map_err(|_| too_large(self))
                    }
                };
            }
        }
        let take_digits = |scanner: &mut Self| !scanner.take_while(|digit| digit.is_ascii_digit()).is_empty();
        self.take("-");
        let has_digits = take_digits(self);
        if has_digits && !self.take(".") {
            return self.span_from(start).text().parse().map(|int| Some(Value::int(int))).map_err(|_| too_large(self));
        }
        if has_digits && take_digits(self) {
            return Ok(self.span_from(start).text().parse().ok().map(Value::float));
        }
        self.position = start;
        Ok(None)
    }
}

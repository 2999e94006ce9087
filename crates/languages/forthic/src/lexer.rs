//! Splits text into tokens.

use std::ops::Range;

const QUOTES: &[u8] = b"\"'^\x10";

/// What a token is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind<'a> {
    Word(&'a str),
    /// The contents, without the quotes.
    String(&'a str),
    StartDefinition {
        name: &'a str,
        is_memo: bool,
    },
    EndDefinition,
    StartArray,
    EndArray,
    StartModule(&'a str),
    EndModule,
    /// Text that is no token, and why. Nothing follows it.
    Malformed(&'static str),
}

#[derive(Clone, Debug)]
pub(crate) struct Token<'a> {
    pub kind: Kind<'a>,
    pub range: Range<usize>,
}

/// The tokens of part of a text.
pub(crate) struct Lexer<'a> {
    text: &'a str,
    position: usize,
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r' | b'(' | b')')
}

/// Why this cannot be the name of a definition, if it cannot.
pub(crate) fn flaw_in_name(name: &str) -> Option<&'static str> {
    let is_barred = |byte| QUOTES.contains(&byte) || b"[]{}".contains(&byte) || is_blank(byte);
    if name.is_empty() {
        return Some("a definition needs a name");
    }
    name.bytes().any(is_barred).then_some("the name of a definition cannot hold quotes, brackets, braces or spaces")
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, range: Range<usize>) -> Lexer<'a> {
        Lexer { text: &text[..range.end], position: range.start }
    }

    fn take_until(&mut self, ends: impl Fn(u8) -> bool) -> &'a str {
        let rest = &self.text[self.position..];
        let length = rest.bytes().position(ends).unwrap_or(rest.len());
        self.position += length;
        &rest[..length]
    }

    fn take(&mut self, prefix: &str) -> bool {
        let is_there = self.text[self.position..].starts_with(prefix);
        self.position += if is_there { prefix.len() } else { 0 };
        is_there
    }

    fn string(&mut self) -> Kind<'a> {
        let rest = &self.text[self.position..];
        let is_triple = matches!(rest.as_bytes(), [a, b, c, ..] if a == b && b == c);
        let (quotes, rest) = rest.split_at(if is_triple { 3 } else { 1 });
        self.position += quotes.len();
        let Some((contents, _)) = rest.split_once(quotes) else {
            return Kind::Malformed("this string is never closed");
        };
        self.position += contents.len() + quotes.len();
        Kind::String(contents)
    }

    fn definition(&mut self, is_memo: bool) -> Kind<'a> {
        self.take_until(|byte| !is_blank(byte));
        let name = self.take_until(is_blank);
        flaw_in_name(name).map_or(Kind::StartDefinition { name, is_memo }, Kind::Malformed)
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        self.take_until(|byte| !is_blank(byte));
        while self.take("#") {
            self.take_until(|byte| byte == b'\n');
            self.take_until(|byte| !is_blank(byte));
        }
        let start = self.position;
        let kind = match *self.text.as_bytes().get(start)? {
            b':' if self.take(":") => self.definition(false),
            b'@' if self.take("@:") => self.definition(true),
            b';' if self.take(";") => Kind::EndDefinition,
            b'[' if self.take("[") => Kind::StartArray,
            b']' if self.take("]") => Kind::EndArray,
            b'}' if self.take("}") => Kind::EndModule,
            b'{' if self.take("{") => Kind::StartModule(self.take_until(|byte| is_blank(byte) || byte == b'}')),
            first if QUOTES.contains(&first) => self.string(),
            _ => Kind::Word(self.take_until(|byte| is_blank(byte) || b";[]}".contains(&byte))),
        };
        let range = start..self.position;
        if let Kind::Malformed(_) = kind {
            self.position = self.text.len();
        }
        Some(Token { kind, range })
    }
}

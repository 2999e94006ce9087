//! Splits a body into tokens. A malformed one is a token too, since it is an error only if it is reached.

use catena_values::Span;
use catena_values::limits::Nesting;
use std::ops::Range;

/// The characters that are syntax rather than operators.
pub(crate) const SYNTAX: &str = "?⁇FGRWYəwxyzïẇẋẏżẉỵẓ¹²³⁴⁵⁶⁷⁸⁹⁰";

/// How deep blocks may nest.
pub(crate) const MAX_NESTING: usize = 400;

pub(crate) enum Token<'a> {
    /// Digits, perhaps after a `_`.
    Number(&'a str),
    String(&'a str),
    /// Where its text is.
    Block(Range<usize>),
    /// The number of parameters, and the digits of the line.
    Call(usize, &'a str),
    /// One character, which may be an operator.
    Glyph(&'a str),
    Malformed(&'static str),
}

pub(crate) struct Lexer<'a> {
    text: &'a str,
    position: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, body: Range<usize>) -> Lexer<'a> {
        Lexer { text: &text[..body.end], position: body.start }
    }

    fn take(&mut self, length: usize) -> &'a str {
        self.position += length;
        &self.text[self.position - length..self.position]
    }

    fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    fn character(&mut self) -> Option<&'a str> {
        self.rest().chars().next().map(|character| self.take(character.len_utf8()))
    }

    fn digits(&mut self) -> &'a str {
        self.take(self.rest().bytes().take_while(u8::is_ascii_digit).count())
    }

    fn string(&mut self) -> Option<&'a str> {
        let contents = self.take(self.rest().find('"')?);
        self.take(1);
        Some(contents)
    }

    /// `None` if it is not closed, and an error if it is too deep.
    fn block(&mut self) -> Option<Result<Range<usize>, &'static str>> {
        let (start, mut open) = (self.position, 1_usize);
        while open > 0 {
            match self.character()? {
                "{" if open == Nesting::MAX => return Some(Err("the program is nested more than 100000 deep")),
                "{" => open += 1,
                "}" => open -= 1,
                "\"" => _ = self.string()?,
                "’" | "¨" => _ = self.character()?,
                "#" => return None,
                _ => {}
            }
        }
        Some(Ok(start..self.position - 1))
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = (Token<'a>, Range<usize>);

    fn next(&mut self) -> Option<Self::Item> {
        let start = self.position;
        let first = self.character()?;
        let token = match first {
            "#" => return None,
            "\"" => self.string().map(Token::String).ok_or("this string is not closed on its line"),
            "{" => self.block().unwrap_or(Err("this block is not closed on its line")).map(Token::Block),
            "’" => self.character().map(Token::String).ok_or("`’` needs a character after it"),
            "¨" => self
                .character()
                .map(|only| Token::Block(self.position - only.len()..self.position))
                .ok_or("`¨` needs a character after it"),
            _ if let Some(parameters) = ["δ", "λ", "ν", "μ"].iter().position(|call| *call == first) => {
                Some(self.digits())
                    .filter(|line| !line.is_empty())
                    .map(|line| Token::Call(parameters, line))
                    .ok_or("a call needs a line number after it")
            }
            _ if first.starts_with(|first: char| first == '_' || first.is_ascii_digit()) => {
                self.digits();
                Ok(Token::Number(&self.text[start..self.position]))
            }
            _ => Ok(Token::Glyph(first)),
        };
        let range = start..if token.is_ok() { self.position } else { start + first.len() };
        if token.is_err() {
            self.position = self.text.len();
        }
        Some((token.unwrap_or_else(Token::Malformed), range))
    }
}

/// The tokens of a line and of its blocks, in order. A block comes before what is in it.
pub(crate) fn all_tokens(line: &Span) -> Vec<(Token<'_>, Range<usize>)> {
    let (mut tokens, mut open) = (Vec::new(), vec![Lexer::new(&line.source.text, line.range.clone())]);
    while let Some(lexer) = open.last_mut() {
        match lexer.next() {
            Some((Token::Block(inner), range)) if open.len() < MAX_NESTING => {
                open.push(Lexer::new(&line.source.text, inner.clone()));
                tokens.push((Token::Block(inner), range));
            }
            Some(token) => tokens.push(token),
            None => drop(open.pop()),
        }
    }
    tokens
}

//! Finds the idioms that relied on the original interpreter changing a container in place.
//!
//! It reads only the text, and only the plain spellings of each idiom, so that it seldom cries wolf.

use crate::lexer::{Kind, Lexer, Token};
use crate::literal;
use Kind::Word;
use catena_values::{Source, Span, Warning};
use std::ops::Range;
use std::rc::Rc;

/// The words that used to change their container, and how many operands lie above it.
const CHANGING: [(&str, usize); 3] = [("APPEND", 1), ("<DEL", 1), ("<REC!", 2)];

/// How far an idiom may stretch, in tokens. It keeps the search linear.
const REACH: usize = 256;

const STORE_IT: &str = "store the result, as in `x @ item APPEND x !`";

pub(crate) fn warnings(source: &Rc<Source>) -> Vec<Warning> {
    let mut found = Vec::new();
    search(source, 0..source.text.len(), &mut found);
    found
}

/// Searches some code, and the strings in it. Those nest only as deep as there are kinds of quote.
fn search(source: &Rc<Source>, range: Range<usize>, found: &mut Vec<Warning>) {
    if !CHANGING.iter().any(|(word, _)| source.text[range.clone()].contains(word)) {
        return;
    }
    let tokens: Vec<Token<'_>> = Lexer::new(&source.text, range).collect();
    let kinds: Vec<Kind<'_>> = tokens.iter().map(|token| token.kind).collect();
    for (at, Token { kind, range }) in tokens.iter().enumerate() {
        if let Kind::String(contents) = kind {
            let quotes = (range.len() - contents.len()) / 2;
            search(source, range.start + quotes..range.end - quotes, found);
        }
        let (before, after) = (&kinds[at.saturating_sub(REACH)..at], &kinds[at + 1..kinds.len().min(at + REACH)]);
        if let Word(word) = kind
            && let Some((message, hint)) =
                changed_copy(word, before, after).or_else(|| mapped_copy(word, before, after))
        {
            found.push(Warning { message, hint: Some(hint), span: Some(Span::new(source, range.clone())) });
        }
    }
}

fn changed_copy(word: &str, before: &[Kind<'_>], after: &[Kind<'_>]) -> Option<(String, String)> {
    let (_, operands) = CHANGING.iter().find(|(changing, _)| *changing == word)?;
    if after.first() == Some(&Word("POP")) {
        return Some((format!("`{word}` gives a changed copy, which `POP` throws away"), STORE_IT.into()));
    }
    let others = match (0..*operands).try_fold(before, |rest, _| without_last_operand(rest))? {
        [.., Word(copier @ ("DUP" | "N-DUP"))] => format!("what `{copier}` copied"),
        [earlier @ .., Word(variable), Word("@")] => {
            format!("the variable `{}`", twins(variable, earlier).find(|twin| is_read_next(twin, after))?)
        }
        _ => return None,
    };
    let hint = "containers are values: change first and copy afterwards, if both are meant to change";
    Some((format!("`{word}` gives a changed copy, and does not change {others}"), hint.into()))
}

fn mapped_copy(word: &str, before: &[Kind<'_>], after: &[Kind<'_>]) -> Option<(String, String)> {
    let ("MAP" | "MAP-w/KEY", [.., Word(variable), Word("@"), Kind::String(code)]) = (word, before) else {
        return None;
    };
    let Word(last) = Lexer::new(code, 0..code.len()).last()?.kind else { return None };
    let is_relied_on = after.first() == Some(&Word("POP")) || is_read_next(variable, after);
    (is_relied_on && CHANGING.iter().any(|(changing, _)| *changing == last)).then(|| {
        let message = format!("`{word}` gives changed copies, and does not change the items in `{variable}`");
        (message, format!("store the result, with `{variable} !`"))
    })
}

/// The tokens before a last operand that is a literal, an array or a variable's value.
fn without_last_operand<'a, 'b>(tokens: &'a [Kind<'b>]) -> Option<&'a [Kind<'b>]> {
    match tokens {
        [rest @ .., Kind::String(_) | Word("NULL")] | [rest @ .., Word(_), Word("@")] => Some(rest),
        [rest @ .., Word(word)] => literal::parse(word).map(|_| rest),
        [.., Kind::EndArray] => {
            let mut depth = 0;
            let is_opener = |kind: &Kind<'_>| {
                depth += i32::from(*kind == Kind::EndArray) - i32::from(*kind == Kind::StartArray);
                depth == 0
            };
            tokens.iter().rposition(is_opener).map(|start| &tokens[..start])
        }
        _ => None,
    }
}

/// The variables that were given the same value as this one.
fn twins<'a>(variable: &str, tokens: &[Kind<'a>]) -> impl Iterator<Item = &'a str> {
    (0..tokens.len()).filter_map(move |start| match tokens[start..] {
        [Word(a), Word("@" | "!@"), Word(b), Word("!"), ..]
        | [Word("DUP"), Word(a), Word("!"), Word(b), Word("!"), ..] => {
            (a != b && (a == variable || b == variable)).then_some(if a == variable { b } else { a })
        }
        _ => None,
    })
}

/// Whether the next mention of a variable reads it.
fn is_read_next(variable: &str, tokens: &[Kind<'_>]) -> bool {
    tokens.windows(2).find(|pair| pair[0] == Word(variable)).is_some_and(|pair| pair[1] == Word("@"))
}

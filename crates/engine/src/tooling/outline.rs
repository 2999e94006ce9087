//! A text as tokens, whether or not it is a program.

use catena_values::Text;
use std::ops::Range;

/// What a token is, as far as its spelling tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A comment.
    Comment,
    /// A string or a character.
    Text,
    /// A number or another constant.
    Constant,
    /// A use of a name.
    Word,
    /// The name in a definition.
    Definition,
    /// The name of a variable or parameter where it is introduced.
    Variable,
    /// Brackets, and words of the syntax.
    Keyword,
}

/// A part of a text.
#[derive(Clone, Debug)]
pub struct Token {
    /// What it is.
    pub role: Role,
    /// Its bytes.
    pub range: Range<usize>,
    /// For a name, the spelling that all its mentions share.
    pub name: Text,
}

/// The tokens of a text, in order.
#[derive(Default)]
pub struct Outline {
    /// They do not overlap.
    pub tokens: Vec<Token>,
    /// Whether a bracket, string or definition is still open at the end.
    pub is_unfinished: bool,
}

impl Outline {
    /// Adds a token that is no name.
    pub fn add(&mut self, role: Role, range: Range<usize>) {
        self.add_name(role, range, "");
    }

    /// Adds a token with the spelling by which it is known.
    pub fn add_name(&mut self, role: Role, range: Range<usize>, name: &str) {
        self.tokens.push(Token { role, range, name: name.into() });
    }

    /// Takes all that lies between the tokens for comments, but for characters that are blank.
    pub fn with_comments(self, text: &str, is_blank: fn(char) -> bool) -> Outline {
        let (mut whole, mut position) = (Outline { tokens: Vec::new(), ..self }, 0);
        for token in self.tokens.into_iter().map(Some).chain([None]) {
            let next = token.as_ref().map_or(text.len()..text.len(), |token| token.range.clone());
            for line in text.get(position..next.start).unwrap_or_default().split_inclusive(['\n', '\r']) {
                let comment = line.trim_start_matches(is_blank);
                let start = position + line.len() - comment.len();
                position += line.len();
                if !comment.trim_end().is_empty() {
                    whole.add(Role::Comment, start..start + comment.trim_end().len());
                }
            }
            position = next.end;
            whole.tokens.extend(token);
        }
        whole
    }
}

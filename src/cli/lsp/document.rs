//! An open text, and positions in it. The protocol counts columns in UTF-16 units.

use catena::Language;
use catena::tools::{Outline, Role, Token};
use serde_json::{Value as Json, json};
use std::ops::Range;

pub struct Document {
    pub uri: String,
    /// Where imports are looked for.
    pub path: String,
    pub language: Language,
    pub text: String,
    pub tokens: Vec<Token>,
    line_starts: Vec<usize>,
    /// The end of each character that is not ASCII, and how many more bytes than units the text has up to there.
    surpluses: Vec<(usize, usize)>,
}

fn path_of(uri: &str) -> String {
    let mut parts = uri.strip_prefix("file://").unwrap_or(uri).split('%');
    let mut bytes = Vec::from(parts.next().unwrap_or_default());
    for part in parts {
        match part.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].iter().chain(&part.as_bytes()[2..])),
            None => bytes.extend(b"%".iter().chain(part.as_bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into()
}

impl Document {
    pub fn new(uri: &str, language_id: Option<&str>, fallback: Option<Language>, text: &str) -> Document {
        let path = path_of(uri);
        let language = Language::from_path(path.as_ref()).or(language_id.and_then(Language::from_name)).or(fallback);
        let (language, (tokens, line_starts, surpluses)) = (language.unwrap_or(Language::Forthic), Default::default());
        let mut document =
            Document { uri: uri.into(), path, language, text: String::new(), tokens, line_starts, surpluses };
        document.change(&[json!({"text": text})]);
        document
    }

    pub fn change(&mut self, changes: &[Json]) {
        for change in changes {
            let bytes = match &change["range"] {
                Json::Null => 0..self.text.len(),
                range => self.offset(&range["start"])..self.offset(&range["end"]),
            };
            self.text
                .replace_range(bytes.start..bytes.end.max(bytes.start), change["text"].as_str().unwrap_or_default());
            self.index();
        }
        self.tokens = Outline::of(self.language, &self.text).tokens;
    }

    fn index(&mut self) {
        (self.line_starts, self.surpluses) = (vec![0], vec![(0, 0)]);
        let mut surplus = 0;
        for (start, character) in self.text.char_indices() {
            if character == '\n' || (character == '\r' && !self.text[start + 1..].starts_with('\n')) {
                self.line_starts.push(start + 1);
            } else if !character.is_ascii() {
                surplus += character.len_utf8() - character.len_utf16();
                self.surpluses.push((start + character.len_utf8(), surplus));
            }
        }
    }

    /// The text of a line, without its end.
    pub fn line(&self, number: usize) -> &str {
        let rest = self.line_starts.get(number).map_or("", |start| &self.text[*start..]);
        rest.split(['\n', '\r']).next().unwrap_or_default()
    }

    /// The byte at a position, or at the nearest that there is.
    pub fn offset(&self, position: &Json) -> usize {
        let [line, mut units] = ["line", "character"].map(|key| position[key].as_u64().unwrap_or(0) as usize);
        let is_before = |character: &char| units.checked_sub(character.len_utf16()).map(|left| units = left).is_some();
        let length: usize = self.line(line).chars().take_while(is_before).map(char::len_utf8).sum();
        self.line_starts.get(line).map_or(self.text.len(), |start| start + length)
    }

    /// The line and column of a byte.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let units =
            |offset: usize| offset - self.surpluses[self.surpluses.partition_point(|(end, _)| *end <= offset) - 1].1;
        let offset = self.text.floor_char_boundary(offset);
        let line = self.line_starts.partition_point(|start| *start <= offset) - 1;
        (line, units(offset) - units(self.line_starts[line]))
    }

    pub fn range(&self, bytes: &Range<usize>) -> Json {
        let [start, end] = [bytes.start, bytes.end].map(|offset| self.position(offset));
        json!({"start": {"line": start.0, "character": start.1}, "end": {"line": end.0, "character": end.1}})
    }

    /// The name at a byte or just before it. A string is read as code.
    pub fn name_at(&self, offset: usize) -> Option<Token> {
        let (mut token, mut start) = (token_at(&self.tokens, offset)?, 0);
        while token.role == Role::Text {
            let literal = self.text.get(start + token.bytes.start..start + token.bytes.end)?;
            let quote = literal.chars().next().filter(char::is_ascii_punctuation)?;
            start += token.bytes.start + literal.len() - literal.trim_start_matches(quote).len();
            token =
                token_at(&Outline::of(self.language, literal.trim_matches(quote)).tokens, offset.checked_sub(start)?)?;
        }
        token.bytes = start + token.bytes.start..start + token.bytes.end;
        Some(token)
    }

    pub fn definitions(&self) -> impl Iterator<Item = &Token> {
        self.tokens.iter().filter(|token| matches!(token.role, Role::Definition | Role::Variable))
    }
}

fn token_at(tokens: &[Token], offset: usize) -> Option<Token> {
    let named = || tokens.iter().filter(|token| token.role == Role::Text || !token.name.is_empty());
    named()
        .find(|token| token.bytes.contains(&offset))
        .or_else(|| named().find(|token| token.bytes.end == offset))
        .cloned()
}

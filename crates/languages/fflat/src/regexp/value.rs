//! The regular expression value, and its searches.

use super::flags::Flags;
use super::syntax::{self, Choice};
use super::translator::{self, Group};
use catena_toolbox::regex::{Found, Regex};
use catena_values::limits::Pace;
use catena_values::{Export, List, Object, Result, Text, Value};
use std::cell::OnceCell;
use std::fmt;

pub(crate) struct Regexp {
    /// As it is shown.
    pub source: Text,
    pub flags: Flags,
    pub(super) tree: Choice,
    heeds_plainness: bool,
    /// For any text, and for a plain one. Many values are only combined into others, and never compiled.
    compiled: [OnceCell<Compiled>; 2],
}

struct Compiled {
    regex: Regex,
    groups: Vec<Group>,
}

impl Compiled {
    fn push_groups(&self, found: &Found, list: &mut List) -> Result<()> {
        list.extend(self.groups.iter().map(|group| group.text(found).into()))
    }
}

impl Regexp {
    pub(super) fn new(source: &str, flags: Flags) -> Result<Regexp> {
        let tree = syntax::parse(source)?;
        let heeds_plainness = translator::heeds_plainness(&tree, flags);
        Ok(Regexp { source: shown(source), flags, tree, heeds_plainness, compiled: Default::default() })
    }

    fn compiled_for(&self, text: &str) -> Result<&Compiled> {
        let is_plain = self.heeds_plainness && translator::is_plain(text);
        let cell = &self.compiled[usize::from(is_plain)];
        if let Some(compiled) = cell.get() {
            return Ok(compiled);
        }
        let translation = translator::translate(&self.tree, self.flags, is_plain);
        let regex = Regex::new(&translation.pattern)?;
        Ok(cell.get_or_init(|| Compiled { regex, groups: translation.groups }))
    }

    fn find<'a>(&self, regex: &Regex, text: &'a str, start: usize) -> Result<Option<Found<'a>>> {
        if self.flags.has(Flags::STICKY) { regex.match_at(text, start) } else { regex.find_from(text, start) }
    }

    pub(super) fn is_found(&self, text: &str) -> Result<bool> {
        Ok(self.find(&self.compiled_for(text)?.regex, text, 0)?.is_some())
    }

    /// The first match and its groups, or with `g` all matches.
    pub(super) fn matches(&self, text: &str) -> Result<List> {
        let (compiled, mut list, mut start, mut pace) = (self.compiled_for(text)?, List::new(), 0, Pace::default());
        while start <= text.len()
            && let Some(found) = self.find(&compiled.regex, text, start)?
        {
            pace.tick()?;
            let range = found.range();
            start = if range.is_empty() { after_character(text, range.end) } else { range.end };
            list.push(text[range].into())?;
            if !self.flags.has(Flags::GLOBAL) {
                compiled.push_groups(&found, &mut list)?;
                break;
            }
        }
        Ok(list)
    }

    /// The pieces between matches, and between those the groups.
    pub(super) fn split(&self, text: &str) -> Result<List> {
        let (compiled, mut list, mut pace) = (self.compiled_for(text)?, List::new(), Pace::default());
        if text.is_empty() && self.is_found(text)? {
            return Ok(list);
        }
        let (mut piece, mut start) = (0, 0);
        while start < text.len()
            && let Some(found) = compiled.regex.find_from(text, start)?
            && found.range().start < text.len()
        {
            pace.tick()?;
            let range = found.range();
            start = if range.is_empty() { after_character(text, range.end) } else { range.end };
            if range.end > piece {
                list.push(text[piece..range.start].into())?;
                compiled.push_groups(&found, &mut list)?;
                piece = range.end;
            }
        }
        list.push(text[piece..].into())?;
        Ok(list)
    }
}

fn after_character(text: &str, at: usize) -> usize {
    at + text[at..].chars().next().map_or(1, char::len_utf8)
}

/// The source as it can stand between slashes on one line.
fn shown(source: &str) -> Text {
    let mut slashes = syntax::outside_classes(source).filter(|(_, character)| *character == '/').peekable();
    let (mut out, mut is_escaped) = (String::new(), false);
    for (at, character) in source.char_indices() {
        let escape = match character {
            '/' => slashes.next_if_eq(&(at, '/')).map(|_| "/"),
            '\n' => Some("n"),
            '\r' => Some("r"),
            '\u{2028}' => Some("u2028"),
            '\u{2029}' => Some("u2029"),
            _ => None,
        };
        match escape {
            Some(escape) => out.extend([if is_escaped { "" } else { "\\" }, escape]),
            None => out.push(character),
        }
        is_escaped = character == '\\' && !is_escaped;
    }
    if out.is_empty() { "(?:)".into() } else { out.into() }
}

impl fmt::Display for Regexp {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "/{}/{}", self.source, self.flags)
    }
}

impl Object for Regexp {
    fn kind(&self) -> &'static str {
        "regexp"
    }

    fn equals(&self, other: &dyn Object) -> bool {
        other.downcast::<Regexp>().is_some_and(|other| other.source == self.source && other.flags == self.flags)
    }

    fn hash(&self) -> Option<u64> {
        Some(catena_values::value::hash(self.source.as_value()))
    }

    fn export(&self) -> Export {
        Export::Tagged("$regex", Value::from(self.to_string()))
    }

    fn footprint(&self) -> usize {
        self.source.len() * size_of::<syntax::Node>()
    }
}

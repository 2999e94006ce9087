//! What a half-typed word may become, for the prompt and for editors.

use crate::doc;
use catena::Language;
use catena::tools::{self, Entry};

pub struct Suggestion {
    pub label: String,
    /// What takes the place of the typed part.
    pub text: String,
    pub entry: Option<Entry>,
}

/// Where the last word of a text starts, and the words that start like it in any letter case.
pub fn suggest(language: Language, compat: bool, typed: &str, defined: &[String]) -> (usize, Vec<Suggestion>) {
    if !tools::glyphs(language).is_empty() {
        return suggest_glyphs(language, typed);
    }
    let start = typed
        .trim_end_matches(|character: char| !character.is_whitespace() && !"[]{}()\"'`^,".contains(character))
        .len();
    let prefix = typed[start..].to_lowercase();
    let entries = Entry::all(language).filter(|entry| compat || !entry.needs_compat());
    let names = defined
        .iter()
        .map(|name| (name.clone(), None))
        .chain(entries.map(|entry| (doc::full_name(&entry), Some(entry))));
    let mut found: Vec<_> = names.filter(|(name, _)| name.to_lowercase().starts_with(&prefix)).collect();
    found.sort_by(|a, b| a.0.cmp(&b.0));
    found.dedup_by(|later, first| later.0 == first.0);
    (start, found.into_iter().map(|(name, entry)| Suggestion { label: name.clone(), text: name, entry }).collect())
}

/// After a backslash, the glyphs whose names start so. Elsewhere, every operator.
fn suggest_glyphs(language: Language, typed: &str) -> (usize, Vec<Suggestion>) {
    let Some(before) = typed.trim_end_matches(|character: char| character.is_ascii_alphanumeric()).strip_suffix('\\')
    else {
        let operator =
            |entry: Entry| Suggestion { label: entry.name().into(), text: entry.name().into(), entry: Some(entry) };
        return (typed.len(), Entry::all(language).map(operator).collect());
    };
    let (prefix, glyphs) = (&typed[before.len() + 1..], tools::glyphs(language));
    let is_whole = glyphs.iter().any(|(name, _)| *name == prefix);
    let found: Vec<_> =
        glyphs.iter().filter(|(name, _)| if is_whole { *name == prefix } else { name.starts_with(prefix) }).collect();
    let suggestion = |(name, glyph): &(&str, char)| Suggestion {
        label: format!("\\{name} {glyph}"),
        text: glyph.to_string(),
        entry: Entry::find(language, &glyph.to_string(), false),
    };
    (before.len(), found.into_iter().map(suggestion).collect())
}

//! The reference: one word, a search, the list by topic, and the pages in `docs/words`.

use crate::arguments::Arguments;
use crate::failure::{self, Failure};
use catena::Language;
use catena::tools::{self, Entry};
use std::fmt::Write;

const WIDTH: usize = 100;

pub fn print(call: &Arguments, word: Option<&str>, as_markdown: bool) -> Result<(), Failure> {
    let languages = call.lang.as_ref().map_or(Language::ALL, std::slice::from_ref);
    let each = |page: fn(Language) -> String| languages.iter().copied().map(page).collect::<Vec<_>>().join("\n");
    let text = match word {
        Some(word) => about(languages, word, call.compat)?,
        None if as_markdown => each(page),
        None => each(by_topic),
    };
    failure::print(text.trim_end())
}

/// The name as a program writes it.
pub fn full_name(entry: &Entry) -> String {
    entry.module().map_or(entry.name().into(), |module| format!("{module}.{}", entry.name()))
}

/// The name by which a word can be typed, if it is a glyph.
fn typed_name(language: Language, entry: &Entry) -> Option<&'static str> {
    tools::glyphs(language).iter().find(|(_, glyph)| entry.name().chars().eq([*glyph])).map(|(name, _)| *name)
}

/// The entries for a word, or else those that mention it.
pub fn about(languages: &[Language], word: &str, compat: bool) -> Result<String, Failure> {
    let exact = |language: &Language| {
        let is_meant = |entry: &Entry| {
            entry.name() == word
                || word.strip_prefix('\\').is_some_and(|name| typed_name(*language, entry) == Some(name))
        };
        let entry = Entry::find(*language, word, compat).or_else(|| Entry::all(*language).find(is_meant))?;
        Some(describe(*language, &entry))
    };
    let entries: Vec<String> = languages.iter().filter_map(exact).collect();
    if !entries.is_empty() {
        return Ok(entries.join("\n"));
    }
    let (sought, mut found) = (word.to_lowercase(), Vec::new());
    for language in languages {
        for entry in Entry::all(*language) {
            let names = format!("{} {}", full_name(&entry), typed_name(*language, &entry).unwrap_or_default());
            let rank =
                [&names, entry.summary(), entry.topic()].iter().position(|text| text.to_lowercase().contains(&sought));
            let line = format!("{:8} {:18} {}", language.name(), full_name(&entry), entry.summary());
            found.extend(rank.map(|rank| (rank, line)));
        }
    }
    found.sort_by_key(|(rank, _)| *rank);
    let lines: Vec<String> = found.into_iter().map(|(_, line)| line).collect();
    if lines.is_empty() {
        return Err(Failure::Io(format!("no word is named `{word}` or mentions it")));
    }
    Ok(format!("No word is named `{word}`. These mention it:\n\n{}", lines.join("\n")))
}

fn heading(entry: &Entry) -> String {
    format!("{}{}", entry.topic(), if entry.needs_compat() { " (with --compat)" } else { "" })
}

fn describe(language: Language, entry: &Entry) -> String {
    let (example, result) = entry.example();
    let typed = typed_name(language, entry).map(|name| format!(", typed \\{name}")).unwrap_or_default();
    let (name, place) = (full_name(entry), format!("{}: {}{typed}", language.name(), heading(entry)));
    let example = example.replace('\n', "\n    ");
    format!("{name}   {}   [{place}]\n  {}\n    {example}  ==>  {result}\n", entry.effect(), entry.summary())
}

fn topics(language: Language) -> Vec<Vec<Entry>> {
    let entries: Vec<Entry> = Entry::all(language).collect();
    entries.chunk_by(|a, b| heading(a) == heading(b)).map(<[Entry]>::to_vec).collect()
}

pub fn by_topic(language: Language) -> String {
    let mut text = String::new();
    for entries in topics(language) {
        let _ = write!(text, "{}: {}", language.name(), heading(&entries[0]));
        let mut column = WIDTH;
        for name in entries.iter().map(full_name) {
            if column + name.chars().count() >= WIDTH {
                text.push_str("\n ");
                column = 1;
            }
            column += name.chars().count() + 1;
            let _ = write!(text, " {name}");
        }
        text.push_str("\n\n");
    }
    text
}

/// Any text as code in a cell of a Markdown table.
fn code_cell(code: &str) -> String {
    let line = |line: &str| match line.replace('|', "\\|") {
        line if line.contains('`') => format!("``` {line} ```"),
        line if line.is_empty() => line,
        line => format!("`{line}`"),
    };
    code.split('\n').map(line).collect::<Vec<_>>().join("<br>")
}

fn page(language: Language) -> String {
    let name = language.name();
    let mut text = format!(
        "# Words of `{name}`\n\nMade by `catena doc --lang {name} --markdown`. Each example leaves the same stack as the code beside it.\n"
    );
    for entries in topics(language) {
        let _ = write!(text, "\n## {}\n\n", heading(&entries[0]));
        text.push_str("| word | effect | does | example | same as |\n| --- | --- | --- | --- | --- |\n");
        for entry in entries {
            let typed = typed_name(language, &entry).map(|name| format!(" `\\{name}`")).unwrap_or_default();
            let [word, effect, example, result] =
                [&full_name(&entry), entry.effect(), entry.example().0, entry.example().1].map(code_cell);
            let summary = entry.summary().replace('|', "\\|");
            let _ = writeln!(text, "| {word}{typed} | {effect} | {summary} | {example} | {result} |");
        }
    }
    text
}

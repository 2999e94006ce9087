//! The answers of the language server.

use super::document::Document;
use crate::arguments::Arguments;
use crate::completion::{self, Suggestion};
use crate::{doc, tools};
use catena::tools::{Entry, Role, Token};
use catena::{Diagnostic, Limits, Severity};
use serde_json::{Value as Json, json};
use std::collections::{HashMap, HashSet};
use std::time::Duration;

const TOKEN_TYPES: [&str; 6] = ["comment", "string", "number", "function", "variable", "keyword"];
const TOKEN_MODIFIERS: [&str; 2] = ["declaration", "defaultLibrary"];

/// An editor must not wait longer for one check.
const PATIENCE: Duration = Duration::from_secs(2);

pub fn capabilities() -> Json {
    const INCREMENTAL: u8 = 2;
    json!({
        "textDocumentSync": {"openClose": true, "change": INCREMENTAL, "save": true},
        "hoverProvider": true,
        "completionProvider": {"triggerCharacters": ["\\"]},
        "definitionProvider": true,
        "documentSymbolProvider": true,
        "semanticTokensProvider": {"legend": {"tokenTypes": TOKEN_TYPES, "tokenModifiers": TOKEN_MODIFIERS}, "full": true},
    })
}

pub fn diagnostics(document: &Document, call: &Arguments) -> Vec<Json> {
    const ERROR: u8 = 1;
    const INFORMATION: u8 = 3;
    let Ok(checker) =
        tools::checker(call, Limits::default().time(PATIENCE)).inspect_err(|failure| _ = failure.report())
    else {
        return Vec::new();
    };
    let convert = |finding: &Diagnostic| {
        // A fault in an imported file is shown at the import.
        let own = finding.place().into_iter().chain(finding.callers()).find(|place| place.file() == document.path);
        let elsewhere = finding.place().filter(|place| Some(*place) != own).map(|place| format!("{place}: "));
        let hint = finding.hint().map(|hint| format!("\n{hint}"));
        let mark = if document.text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
        json!({
            "range": document.range(&own.map_or(0..0, |place| mark + place.bytes().start..mark + place.bytes().end)),
            "severity": if finding.severity() == Severity::Error { ERROR } else { INFORMATION },
            "source": "catena",
            "message": elsewhere.unwrap_or_default() + finding.message() + &hint.unwrap_or_default(),
        })
    };
    let given = call.reading.input.len() + call.parameters.len();
    checker.check(document.language, &document.path, &document.text, given).iter().map(convert).collect()
}

/// The last definition of a name before its use, or else the first.
fn definition_of<'a>(document: &'a Document, name: &str, before: usize) -> Option<&'a Token> {
    let definitions = || document.definitions().filter(|token| token.name == name);
    definitions().take_while(|token| token.bytes.start <= before).last().or_else(|| definitions().next())
}

fn markdown(entry: &Entry) -> Json {
    let (name, (example, result)) = (doc::full_name(entry), entry.example());
    let text =
        format!("````\n{name}   {}\n````\n{}\n````\n{example}  ==>  {result}\n````", entry.effect(), entry.summary());
    json!({"kind": "markdown", "value": text})
}

pub fn hover(document: &Document, offset: usize, compat: bool) -> Option<Json> {
    let token = document.name_at(offset)?;
    let contents = match definition_of(document, &token.name, offset)
        .or_else(|| definition_of(document, token.name.rsplit_once('.')?.1, offset))
    {
        Some(definition) => {
            let line = document.position(definition.bytes.start).0;
            let above = document.tokens.iter().rev().skip_while(|other| document.position(other.bytes.start).0 >= line);
            let is_comment_on = |(other, line): &(&Token, usize)| {
                other.role == Role::Comment && document.position(other.bytes.start).0 == *line
            };
            let comments = above.zip((0..line).rev()).take_while(is_comment_on).count();
            let lines: Vec<&str> = (line - comments..=line).map(|line| document.line(line)).collect();
            json!({"kind": "markdown", "value": format!("````\n{}\n````", lines.join("\n"))})
        }
        None => markdown(&Entry::find(document.language, &token.name, compat)?),
    };
    Some(json!({"contents": contents, "range": document.range(&token.bytes)}))
}

pub fn completion(document: &Document, offset: usize, compat: bool) -> Json {
    const FUNCTION: u8 = 3;
    let defined: Vec<String> = document.definitions().map(|token| spelling(document, token).into()).collect();
    let (start, suggestions) = completion::suggest(document.language, compat, &document.text[..offset], &defined);
    let item = |Suggestion { label, text, entry }| {
        let mut item = json!({"label": label, "kind": FUNCTION, "textEdit": {"range": document.range(&(start..offset)), "newText": text}});
        if let Some(entry) = entry {
            (item["detail"], item["documentation"]) = (entry.effect().into(), markdown(&entry));
        }
        item
    };
    suggestions.into_iter().map(item).collect()
}

/// A name that its own text does not define is looked for in the others, without its module.
pub fn definition<'a>(
    document: &'a Document,
    offset: usize,
    mut others: impl Iterator<Item = &'a Document>,
) -> Option<Json> {
    let name = document.name_at(offset)?.name;
    let bare = name.rsplit_once('.').map_or(name.as_str(), |(_, bare)| bare);
    let within = |document: &'a Document, name| Some((document, definition_of(document, name, offset)?));
    let is_built_in = Entry::find(document.language, &name, true).is_some();
    let (home, token) =
        within(document, &name).or_else(|| others.find_map(|other| within(other, bare)).filter(|_| !is_built_in))?;
    Some(json!({"uri": home.uri, "range": home.range(&token.bytes)}))
}

fn spelling<'a>(document: &'a Document, token: &'a Token) -> &'a str {
    let written = document.text.get(token.bytes.clone());
    written.filter(|written| written.to_lowercase() == token.name.to_lowercase()).unwrap_or(&token.name)
}

pub fn symbols(document: &Document) -> Json {
    const FUNCTION: u8 = 12;
    const VARIABLE: u8 = 13;
    let symbol = |token: &Token| {
        let (range, kind) =
            (document.range(&token.bytes), if token.role == Role::Variable { VARIABLE } else { FUNCTION });
        let name = Some(spelling(document, token)).filter(|name| !name.trim().is_empty()).unwrap_or("main");
        json!({"name": name, "kind": kind, "range": range, "selectionRange": range})
    };
    document.definitions().map(symbol).collect()
}

pub fn colours(document: &Document, compat: bool) -> Json {
    let named = |role| document.definitions().filter(move |token| token.role == role).map(|token| token.name.as_str());
    let (words, variables): (HashSet<_>, HashSet<_>) =
        (named(Role::Definition).collect(), named(Role::Variable).collect());
    let (mut data, mut last, mut is_built_in) = (Vec::new(), (0, 0), HashMap::new());
    for token in &document.tokens {
        let name = token.name.as_str();
        let (kind, modifier) = match token.role {
            Role::Comment => ("comment", ""),
            Role::Text => ("string", ""),
            Role::Constant => ("number", ""),
            Role::Keyword => ("keyword", ""),
            Role::Definition => ("function", "declaration"),
            Role::Variable => ("variable", "declaration"),
            _ if words.contains(name) => ("function", ""),
            _ if variables.contains(name) => ("variable", ""),
            _ if *is_built_in.entry(name).or_insert_with(|| Entry::find(document.language, name, compat).is_some()) => {
                ("function", "defaultLibrary")
            }
            _ => ("function", ""),
        };
        let kind = TOKEN_TYPES.iter().position(|known| *known == kind).unwrap_or_default();
        let modifiers = TOKEN_MODIFIERS.iter().position(|known| *known == modifier).map_or(0, |bit| 1 << bit);
        // Few editors take a token of several lines.
        let mut start = token.bytes.start;
        for part in document.text.get(token.bytes.clone()).unwrap_or_default().split(['\n', '\r']) {
            let (line, column) = document.position(start);
            start += part.len() + 1;
            if !part.is_empty() && (line, column) >= last {
                let step = if line == last.0 { column - last.1 } else { column };
                data.extend([line - last.0, step, part.encode_utf16().count(), kind, modifiers]);
                last = (line, column);
            }
        }
    }
    json!({"data": data})
}

//! Help with the line that is being typed: completion, hints, colours, and open brackets.

use super::{COMMANDS, command};
use crate::completion::{self, Suggestion};
use catena::Language;
use catena::tools::{Entry, Outline, Role};
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Context, Helper, Result};
use std::borrow::Cow;

pub struct Assistant {
    language: Language,
    compat: bool,
    defined: Vec<String>,
}

impl Assistant {
    pub fn new(language: Language, compat: bool, defined: Vec<String>) -> Assistant {
        Assistant { language, compat, defined }
    }
}

impl Helper for Assistant {}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(&self, line: &str, position: usize, _: &Context<'_>) -> Result<(usize, Vec<Pair>)> {
        let typed = &line[..position];
        let among = |names: Vec<&str>, start: usize| {
            let names = names.into_iter().filter(|name| name.starts_with(&typed[start..]));
            (start, names.map(|name| Pair { display: name.into(), replacement: name.into() }).collect::<Vec<_>>())
        };
        let commands = among(COMMANDS.iter().map(|(name, ..)| *name).collect(), 0);
        if typed.starts_with(".load ") {
            return FilenameCompleter::new().complete_path(line, position);
        } else if typed.starts_with(".lang ") {
            return Ok(among(Language::ALL.iter().map(|language| language.name()).collect(), ".lang ".len()));
        } else if typed.starts_with('.') && !commands.1.is_empty() {
            return Ok(commands);
        }
        let (start, suggestions) = completion::suggest(self.language, self.compat, typed, &self.defined);
        let pair = |Suggestion { label, text, entry }| Pair {
            display: entry.map_or(label.clone(), |entry| format!("{label}  {}", entry.effect())),
            replacement: text,
        };
        Ok((start, suggestions.into_iter().map(pair).collect()))
    }
}

/// The effect of the word that has just been typed.
pub struct Effect(String);

impl Hint for Effect {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Assistant {
    type Hint = Effect;

    fn hint(&self, line: &str, position: usize, _: &Context<'_>) -> Option<Effect> {
        let last = Outline::of(self.language, line).tokens.pop()?;
        let is_built_in = last.role == Role::Word && last.bytes.end == position && !self.defined.contains(&last.name);
        // Without colour a hint would look like code.
        let is_shown = is_built_in && position == line.len() && crate::failure::wants_colour();
        Entry::find(self.language, &last.name, self.compat)
            .filter(|_| is_shown)
            .map(|entry| Effect(format!("   {}", entry.effect())))
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        if command(line).is_some() {
            return line.into();
        }
        let (mut coloured, mut position) = (String::new(), 0);
        for token in Outline::of(self.language, line).tokens {
            let colour = match token.role {
                Role::Comment => "2",
                Role::Text => "32",
                Role::Constant => "33",
                Role::Definition | Role::Variable => "1",
                Role::Keyword => "35",
                _ if Entry::find(self.language, &token.name, self.compat).is_some() => "36",
                _ => continue,
            };
            if let (Some(before), Some(text)) = (line.get(position..token.bytes.start), line.get(token.bytes.clone())) {
                coloured.extend([before, "\x1b[", colour, "m", text, "\x1b[0m"]);
                position = token.bytes.end;
            }
        }
        (coloured + &line[position..]).into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        format!("\x1b[2m{hint}\x1b[0m").into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext<'_>) -> Result<ValidationResult> {
        let is_open = command(context.input()).is_none() && Outline::of(self.language, context.input()).is_unfinished;
        Ok(if is_open { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

//! Reading programs without running them.

use crate::{Diagnostic, Engine, Language, Limits, Options, Severity};
use catena_engine::Machine;
use catena_engine::tooling::{self, Finding};
use catena_values::{Fault, Source, Span};
use std::ops::Range;
use std::rc::Rc;

const MOST_FINDINGS: usize = 200;

/// What a token is, as far as its spelling tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// A comment.
    Comment,
    /// A string or a character.
    Text,
    /// A number or another constant.
    Constant,
    /// A use of a name.
    Word,
    /// The name in a definition. It is empty where the definition has no name in the text.
    Definition,
    /// The name of a variable or parameter where it is introduced.
    Variable,
    /// A bracket, or a word of the syntax.
    Keyword,
}

/// A part of a text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Token {
    /// What it is.
    pub role: Role,
    /// Where it is.
    pub bytes: Range<usize>,
    /// For a name, the spelling that all its mentions share.
    pub name: String,
}

/// A text as tokens, whether or not it is a program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outline {
    /// They are in order, and do not overlap.
    pub tokens: Vec<Token>,
    /// Whether a bracket, string or definition is still open at the end.
    pub is_unfinished: bool,
}

impl Outline {
    /// The outline of any text, however broken.
    pub fn of(language: Language, text: &str) -> Outline {
        let source = Source::file("", text);
        let skipped = text.len() - source.text.len();
        let mut engine = Engine::with_options(Options::default().jit(false));
        let outline =
            engine.machine.accounted(|machine| language.front_end().facts().tooling.outline(machine, &source));
        let token = |tooling::Token { role, range, name }| {
            let role = match role {
                tooling::Role::Comment => Role::Comment,
                tooling::Role::Text => Role::Text,
                tooling::Role::Constant => Role::Constant,
                tooling::Role::Word => Role::Word,
                tooling::Role::Definition => Role::Definition,
                tooling::Role::Variable => Role::Variable,
                tooling::Role::Keyword => Role::Keyword,
            };
            Token { role, bytes: range.start + skipped..range.end + skipped, name: name.as_str().into() }
        };
        Outline { tokens: outline.tokens.into_iter().map(token).collect(), is_unfinished: outline.is_unfinished }
    }
}

/// Finds the faults of one program. Nothing runs, not even the files that it imports.
pub struct Checker(Engine);

impl Checker {
    /// A checker that reads imports if the options give it system access.
    pub fn new(options: Options, limits: Limits) -> Checker {
        let mut engine = Engine::with_options(options.jit(false));
        engine.set_limits(limits);
        engine.machine.linker.only_read_libraries();
        Checker(engine)
    }

    /// Makes known the names that [`Engine::use_library`] would add.
    pub fn use_library(&mut self, language: Language, name: &str, text: &str) -> Result<(), crate::Error> {
        self.0.use_library(language, name, text)
    }

    /// The errors and notes for a program that starts with `given` values on the stack, in the order of the text.
    pub fn check(mut self, language: Language, name: &str, text: &str, given: usize) -> Vec<Diagnostic> {
        let source = Source::file(name, text);
        let findings = self.0.metered(|machine| {
            machine.linker.add_file(source.clone());
            machine.linker.set_program(&source);
            let mut findings = language.front_end().facts().tooling.check(machine, &source, given);
            findings.sort_by_key(|finding| !finding.is_error);
            let left_out = findings.split_off(findings.len().min(MOST_FINDINGS)).len();
            findings.sort_by_key(|finding| finding.fault.trace.last().map_or(usize::MAX, |call| call.span.range.start));
            let gist = |finding: &Finding| {
                (finding.fault.to_string(), finding.fault.trace.first().map(|call| call.span.range.start))
            };
            findings.dedup_by(|a, b| gist(a) == gist(b));
            let rest = Fault::new(format!("{left_out} more findings are left out"));
            findings.extend((left_out > 0).then_some(Finding { fault: rest, is_error: false }));
            findings.extend(changed_by_compat(machine, language, &source));
            let diagnostic = |Finding { fault, is_error }| {
                catena_values::limits::check()?;
                Ok(Diagnostic::from_fault(&fault, if is_error { Severity::Error } else { Severity::Note }))
            };
            findings.into_iter().map(diagnostic).collect()
        });
        findings.unwrap_or_else(|error| vec![error.diagnostic().clone()])
    }
}

/// A note at the first use of each such word.
fn changed_by_compat(machine: &mut Machine, language: Language, source: &Rc<Source>) -> Vec<Finding> {
    let tooling = language.front_end().facts().tooling;
    let mut waiting: Vec<&str> = tooling.changed_by_compat().split_whitespace().collect();
    let mut tokens = tooling.outline(machine, source).tokens;
    for code in tooling.code_strings(machine, source) {
        let inner = tooling.outline(machine, &Source::fragment(source.text[code.clone()].into())).tokens;
        let moved = |token: tooling::Token| tooling::Token {
            range: code.start + token.range.start..code.start + token.range.end,
            ..token
        };
        tokens.extend(inner.into_iter().map(moved));
    }
    tokens.sort_by_key(|token| token.range.start);
    let mut notes = Vec::new();
    for token in tokens {
        let Some(position) = waiting.iter().position(|name| *name == token.name.as_str()) else { continue };
        if matches!(token.role, tooling::Role::Word | tooling::Role::Definition) {
            let name = waiting.swap_remove(position);
            if token.role == tooling::Role::Word {
                let fault = Fault::new(format!("--compat changes the meaning of `{name}`"));
                notes.push(Finding::note(fault, Span::new(source, token.range)));
            }
        }
    }
    notes
}

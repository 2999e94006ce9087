//! An engine that runs line after line, and can take lines back.

use super::glimpse::glimpse;
use crate::{Engine, Error, Language};
use catena_engine::Machine;
use catena_engine::tooling::PromptWishes;
use catena_values::{List, Result};
use std::collections::VecDeque;

/// How many lines can be taken back.
const UNDOS: usize = 100;

/// The most values of the stack that are shown.
const SHOWN: usize = 20;

/// What is behind a prompt.
pub struct Session {
    engine: Engine,
    /// The stack before each of the latest lines that changed it.
    earlier: VecDeque<List>,
}

fn replace_stack(machine: &mut Machine, values: &List) -> Result<()> {
    machine.stack.set_floor(0);
    machine.stack.truncate(0);
    machine.stack.extend(values.iter().cloned())
}

impl Session {
    /// Goes on with an engine's stack and words.
    pub fn new(mut engine: Engine, language: Language) -> Session {
        engine.language = language;
        Session { engine, earlier: VecDeque::new() }
    }

    /// The language of the lines.
    pub fn language(&self) -> Language {
        self.engine.language
    }

    /// Changes the language. The new one can call what has been defined.
    pub fn set_language(&mut self, language: Language) -> Result<(), Error> {
        let old = std::mem::replace(&mut self.engine.language, language);
        self.engine.metered(|machine| machine.share_definitions(old.front_end()))
    }

    /// Runs a line. If it fails, the stack is as it was before.
    pub fn run(&mut self, name: &str, line: &str) -> Result<(), Error> {
        let language = self.language();
        self.change_stack(|engine| {
            engine.machine.accounted(|machine| language.front_end().rewind(machine));
            engine.run(language, name, line)
        })
    }

    /// Runs a file in any language, and makes its words callable.
    pub fn load(&mut self, language: Language, name: &str, text: &str) -> Result<(), Error> {
        let own = self.language();
        self.set_language(language)?;
        let outcome = self.run(name, text);
        outcome.and(self.set_language(own))
    }

    /// Empties the stack.
    pub fn clear(&mut self) -> Result<(), Error> {
        self.change_stack(|engine| engine.metered(|machine| replace_stack(machine, &List::new())))
    }

    /// Takes back the latest change to the stack, if there is one. Definitions stay.
    pub fn undo(&mut self) -> bool {
        let Some(stack) = self.earlier.pop_back() else { return false };
        self.restore(stack);
        true
    }

    /// The stack for a person: on one line if it fits, else a line for each value, with the top last.
    pub fn show_stack(&mut self, width: usize) -> Result<String, Error> {
        let language = self.language().front_end();
        self.engine.metered(|machine| {
            machine.io.end_line()?;
            let (hidden, shown) = machine.stack.as_slice().split_at(machine.stack.depth().saturating_sub(SHOWN));
            let more = (!hidden.is_empty()).then(|| format!("({} more)", hidden.len()));
            let parts: Vec<_> = more
                .into_iter()
                .chain(shown.iter().map(|value| glimpse(language, value, width.saturating_sub(2))))
                .collect();
            let line = format!("stack: {}", if parts.is_empty() { "(empty)".into() } else { parts.join(" ") });
            Ok(if line.chars().count() <= width { line } else { format!("stack:\n  {}", parts.join("\n  ")) })
        })
    }

    /// The names that lines and libraries have defined.
    pub fn defined_names(&mut self) -> Vec<String> {
        let tooling = self.language().front_end().facts().tooling;
        self.engine.machine.accounted(|machine| {
            let own = tooling.defined_names(machine);
            own.iter()
                .chain(machine.linker.shared_words().map(|(name, _)| name))
                .map(|name| name.as_str().into())
                .collect()
        })
    }

    fn change_stack(&mut self, change: impl FnOnce(&mut Engine) -> Result<(), Error>) -> Result<(), Error> {
        let before = self.engine.metered(|machine| List::from_slice(machine.stack.as_slice()))?;
        let outcome = change(&mut self.engine);
        let wishes = self.engine.machine.state::<PromptWishes>();
        let (wants_undo, keeps_stack) = (std::mem::take(&mut wishes.undo), wishes.keeps_stack_after_error);
        if wants_undo || (outcome.is_err() && !keeps_stack) {
            self.restore(before);
            _ = outcome.is_ok() && self.undo();
            return outcome;
        }
        self.engine.machine.accounted(|machine| {
            let now = machine.stack.as_slice();
            if now.len() != before.len() || now.iter().zip(before.iter()).any(|(now, before)| !now.is(before)) {
                self.earlier.push_back(before);
                self.earlier.drain(..self.earlier.len().saturating_sub(UNDOS));
            } else {
                drop(before);
            }
        });
        outcome
    }

    fn restore(&mut self, stack: List) {
        // The stack has held these values before, and it never shrinks.
        _ = self.engine.machine.accounted(move |machine| replace_stack(machine, &stack));
    }
}

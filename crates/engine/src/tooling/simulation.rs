//! Follows the depth of the stack through straight code, by the declared effects of its words.

use super::Finding;
use catena_values::fault::{counted, shortened};
use catena_values::{Fault, Span};

/// A program that lacks one value and goes on to want one of these is taken to get it from `--input`.
const DATA: [&str; 9] = ["container", "records", "record", "rows", "array", "items", "list", "seq", "map"];

/// What a word takes and leaves.
#[derive(Clone, Default)]
pub struct Effect {
    /// A name for each value that it certainly takes, deepest first.
    pub takes: Vec<&'static str>,
    /// How many it leaves in their place, if that is certain.
    pub gives: Option<usize>,
}

impl Effect {
    /// Each of the ways that a declaration allows, such as `a b -- sum | array -- sum` or `('A int -> 'B)`.
    pub fn declared(text: &'static str) -> Vec<Effect> {
        let text = text.strip_prefix('(').and_then(|text| text.strip_suffix(')')).unwrap_or(text);
        let is_open = |name: &&str| {
            name.contains(['…', '?'])
                || name.contains("...")
                || name.strip_prefix('\'').is_some_and(|name| name.starts_with(char::is_uppercase))
        };
        let way = |way: &'static str| {
            let names = outer_parts(way);
            let arrow = names.iter().position(|name| ["--", "->", "~>", "→"].contains(name))?;
            let is_open = |name: &&str| !name.starts_with('(') && is_open(name);
            let takes = names[..arrow].iter().copied().filter(|name| !is_open(name)).collect();
            Some(Effect { takes, gives: (!names.iter().any(is_open)).then_some(names.len() - arrow - 1) })
        };
        text.split(" | ").map(|text| way(text).unwrap_or_default()).collect()
    }

    /// What is certain whichever way is taken.
    pub fn of(text: &'static str) -> Effect {
        let common = |a: Effect, b: Effect| {
            let gives = a.gives.filter(|_| a.takes.len() == b.takes.len() && a.gives == b.gives);
            Effect { takes: if a.takes.len() <= b.takes.len() { a.takes } else { b.takes }, gives }
        };
        Effect::declared(text).into_iter().reduce(common).unwrap_or_default()
    }
}

/// The parts between those spaces that are in no brackets.
fn outer_parts(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let is_between = |character| {
        depth += i32::from(matches!(character, '(' | '[')) - i32::from(matches!(character, ')' | ']'));
        character == ' ' && depth == 0
    };
    text.split(is_between).filter(|part| !part.is_empty()).collect()
}

/// A value that was not on the stack when a word wanted it.
struct Lack {
    name: &'static str,
    word: Span,
    /// How many values the word wanted in all.
    wanted: usize,
}

/// The stack as far as it is known. `Item` is what a language wants to know of a value; its default is nothing.
#[derive(Default)]
pub struct Simulation<Item> {
    /// The values that the code has pushed.
    pub stack: Vec<Item>,
    /// Each value that it has taken from beneath those, in order.
    lacking: Vec<Lack>,
    /// A word of unknown effect has run, so the depth is not known any more.
    is_lost: bool,
    /// Since a value was first lacking, something has been done that is done with data.
    treats_as_data: bool,
}

impl<Item: Default> Simulation<Item> {
    /// The most values that the effect of a definition records.
    const MOST_VALUES: usize = 64;

    /// Does a word, and gives its operands.
    pub fn apply(&mut self, effect: &Effect, span: &Span) -> Vec<Item> {
        let missing = effect.takes.len().saturating_sub(self.stack.len());
        let mut operands: Vec<Item> = std::iter::repeat_with(Item::default).take(missing).collect();
        operands.extend(self.stack.drain(self.stack.len() + missing - effect.takes.len()..));
        if !self.is_lost {
            for name in effect.takes[..missing].iter().rev() {
                self.lacking.push(Lack { name, word: span.clone(), wanted: effect.takes.len() });
            }
        }
        if effect.takes.iter().any(|name| DATA.contains(name)) {
            self.take_for_data();
        }
        match effect.gives {
            Some(count) => self.stack.extend(std::iter::repeat_with(Item::default).take(count)),
            None => self.lose(),
        }
        operands
    }

    /// Says that a value that has been lacking so far is probably an input.
    pub fn take_for_data(&mut self) {
        self.treats_as_data |= !self.lacking.is_empty();
    }

    /// Does something whose effect is not known.
    pub fn lose(&mut self) {
        self.stack.clear();
        self.is_lost = true;
    }

    /// Whether the values that it has pushed are all that there are.
    pub fn is_exact(&self, given: usize) -> bool {
        !self.is_lost && self.lacking.len() == given
    }

    /// The effect of all the code so far.
    pub fn effect(&self) -> Effect {
        let is_small = self.lacking.len().max(self.stack.len()) <= Self::MOST_VALUES;
        let takes = self.lacking.iter().take(Self::MOST_VALUES).rev().map(|lack| lack.name).collect();
        Effect { takes, gives: (is_small && !self.is_lost).then_some(self.stack.len()) }
    }

    /// The first word that finds too few values, if the code starts with so many.
    pub fn underflow(&self, given: usize) -> Option<Finding> {
        let Lack { name, word: span, wanted } = self.lacking.get(given)?;
        let had = wanted
            - self.lacking[given..].iter().take_while(|other| other.word.range == span.range).count().min(*wanted);
        let (word, name) = (shortened(span.text()), if DATA.contains(name) { name } else { "value" });
        Some(if given == 0 && self.treats_as_data && self.lacking.len() == 1 {
            Finding::note(
                Fault::new(format!("`{word}` wants its {name} from the stack, as --input would push it")),
                span.clone(),
            )
        } else {
            let fault = Fault::new(format!("`{word}` wants {}, but the stack has {had}", counted(*wanted, "value")));
            Finding::error(
                fault.with_hint("if the program gets values from --input or --push, give `check` the same options"),
                span.clone(),
            )
        })
    }
}

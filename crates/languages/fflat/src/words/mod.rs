//! The built-in words, by topic.

mod children;
mod combinators;
mod comparison;
mod control;
mod io;
mod iteration;
mod json;
mod lists;
mod maps;
pub(crate) mod modules;
pub(crate) mod names;
mod notations;
mod rewriting;
mod stack;
mod strings;
pub(crate) mod templates;
mod types;

use crate::{dates, number, operators, regexp, tasks};
use catena_engine::word::Vocabulary;
use catena_engine::{Topic, Word};

pub(crate) static VOCABULARY: Vocabulary = Vocabulary::new(&[
    &stack::TOPIC,
    &operators::TOPIC,
    &comparison::TOPIC,
    &combinators::TOPIC,
    &control::TOPIC,
    &lists::TOPIC,
    &iteration::TOPIC,
    &maps::TOPIC,
    &names::TOPIC,
    &rewriting::TOPIC,
    &modules::TOPIC,
    &children::TOPIC,
    &tasks::TOPIC,
    number::TOPICS[0],
    number::TOPICS[1],
    number::TOPICS[2],
    number::TOPICS[3],
    number::TOPICS[4],
    &strings::TOPIC,
    &templates::TOPIC,
    &regexp::TOPIC,
    &types::TOPIC,
    &json::TOPIC,
    &dates::TOPIC,
    &io::TOPIC,
]);

/// The words that hide others with `--compat`.
static COMPAT: Vocabulary = Vocabulary::new(&[&operators::COMPAT, &templates::COMPAT]);

/// The built-in word with a name in lower case.
pub(crate) fn find(name: &str, compat: bool) -> Option<&'static Word> {
    COMPAT.get(name).filter(|_| compat).or_else(|| VOCABULARY.get(name))
}

pub(crate) fn topics() -> Vec<(Option<&'static str>, &'static Topic)> {
    let compat = COMPAT.topics.iter().map(|topic| (Some("--compat"), *topic));
    let modules = modules::SEPARATE.iter().map(|(name, topic)| (Some(*name), *topic));
    VOCABULARY.topics.iter().map(|topic| (None, *topic)).chain(modules).chain(compat).collect()
}

/// The words that put off their work when they lack operands, and that act at once as `:word` in a list.
/// All others are library words.
const PRIMITIVES: &str = r"
    + - * / \ % >> << ^ ln ~ empty cmp <=> = choose @ q< q> q@ stack unstack <-> <- -> clr depth eval fork send
    drop swap dup indexof zip zipinto ( ) } template sleep undo <q match =~ _ infinity suspend throw is? sto rcl :
    expand rewrite define use delete see locals scoped words memoize set-precision get-precision & | $ bitnot
    -infinity complex re im conj abs arg sqrt exp sin cos tan asin atan atan2 gamma erf round floor ceil object
    keys vals contains? type string boolean number? complex? object? nothing? number integer array of valueof #
    base parse-json stringify regexp template-with template-parts atoi itoa btoa atob spawn await all race date
    now clock date-expand print println ? prompt args exit read exists dirname path-join resolve rand rand-u32
    set-log-level get-log-level set-auto-undo";

pub(crate) fn is_primitive(word: &Word) -> bool {
    PRIMITIVES.split_whitespace().any(|name| name == word.name)
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_primitive_is_declared() {
        super::PRIMITIVES.split_whitespace().for_each(|name| _ = super::VOCABULARY.known(name));
    }
}

//! The built-in words, by topic. A word's effect is its type.

mod aliases;
mod bytes;
mod combinators;
mod compat;
mod control;
mod conversions;
mod doubles;
mod exceptions;
mod functions;
mod generic;
mod hash_lists;
mod integers;
mod io;
mod list_loops;
mod lists;
mod meta;
mod predicates;
mod shuffles;
mod strings;

pub(crate) use functions::on_new_stack;

use catena_engine::word::Vocabulary;
use catena_engine::{Topic, Word};

pub(crate) static VOCABULARY: Vocabulary = Vocabulary::new(&[
    &shuffles::TOPIC,
    &functions::TOPIC,
    &control::TOPIC,
    &combinators::TOPIC,
    &exceptions::TOPIC,
    &predicates::TOPIC,
    &integers::TOPIC,
    &doubles::TOPIC,
    &bytes::TOPIC,
    &generic::TOPIC,
    &lists::TOPIC,
    &list_loops::TOPIC,
    &hash_lists::TOPIC,
    &strings::TOPIC,
    &conversions::TOPIC,
    &io::TOPIC,
    &crate::turtle::TOPIC,
    &meta::TOPIC,
]);

/// The words that hide others with `--compat`.
static COMPAT: Vocabulary = Vocabulary::new(&[&compat::TOPIC, &crate::turtle::COMPAT]);

/// The built-in word that a name means.
pub(crate) fn find(name: &str, compat: bool) -> Option<&'static Word> {
    let declared = |name| COMPAT.get(name).filter(|_| compat).or_else(|| VOCABULARY.get(name));
    declared(name).or_else(|| declared(aliases::meaning(name)?)).or_else(|| shuffles::spelled(name))
}

/// The names that are worth suggesting.
pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    VOCABULARY.words().map(|word| word.name).chain(aliases::names())
}

pub(crate) fn topics() -> Vec<(Option<&'static str>, &'static Topic)> {
    let compat = COMPAT.topics.iter().map(|topic| (Some("--compat"), *topic));
    VOCABULARY.topics.iter().map(|topic| (None, *topic)).chain(compat).collect()
}

//! The global words, by topic.

mod arithmetic;
mod base;
mod containers;
mod formats;
mod grouping;
mod iteration;
mod lambdas;
mod logic;
mod modules;
mod profiling;
mod records;
mod selection;
mod sets;
mod sorting;
mod strings;
mod trees;

pub(crate) use iteration::{Pushes, map_to_array};
pub(crate) use records::record_from_pairs;
pub(crate) use sorting::KeyFunction;

use catena_engine::word::Vocabulary;

pub(crate) static GLOBAL: Vocabulary = Vocabulary::new(&[
    &base::TOPIC,
    &modules::TOPIC,
    &lambdas::TOPIC,
    &records::TOPIC,
    &containers::TOPIC,
    &selection::TOPIC,
    &iteration::TOPIC,
    &grouping::TOPIC,
    &sorting::TOPIC,
    &sets::TOPIC,
    &trees::TOPIC,
    &strings::TOPIC,
    &crate::patterns::TOPIC,
    &formats::TOPIC,
    &arithmetic::TOPIC,
    &logic::TOPIC,
    &crate::time::TOPIC,
    &profiling::TOPIC,
]);

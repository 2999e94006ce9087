//! The operators, by topic. Variables, parameters, calls and the operators that take blocks are the compiler's.

mod arithmetic;
pub(crate) mod higher_order;
mod indexing;
pub(crate) mod iterators;
mod lists;
mod stack;
pub(crate) mod syntax;
mod text;
mod unary;

use catena_core::word::Vocabulary;

pub(crate) static VOCABULARY: Vocabulary = Vocabulary::new(&[
    &stack::TOPIC,
    &arithmetic::TOPIC,
    &unary::TOPIC,
    &text::TOPIC,
    &lists::TOPIC,
    &indexing::TOPIC,
    &higher_order::TOPIC,
]);

/// The [`Body`](catena_core::Body) of an operator of two operands that spreads.
macro_rules! spread {
    ($operator:expr) => {
        catena_core::native!(|machine: &mut catena_core::Machine, a, b| {
            $crate::spreading::binary(&$operator, a, b, machine.compat, 0)
        })
    };
}
use spread;

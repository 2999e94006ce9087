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

use catena_engine::word::Vocabulary;

pub(crate) static VOCABULARY: Vocabulary = Vocabulary::new(&[
    &stack::TOPIC,
    &arithmetic::TOPIC,
    &unary::TOPIC,
    &text::TOPIC,
    &lists::TOPIC,
    &indexing::TOPIC,
    &higher_order::TOPIC,
]);

/// The [`Body`](catena_engine::Body) of an operator of two operands that spreads.
macro_rules! spread {
    ($operator:expr) => {
        catena_engine::native!(|context: &mut catena_engine::Context, a, b| {
            $crate::spreading::binary(&$operator, a, b, context.compat(), 0)
        })
    };
}
use spread;

//! The words on numbers.

mod arithmetic;
mod conversions;
mod functions;
mod sequences;
mod whole;

use catena_engine::Topic;

pub(crate) const TOPICS: [&Topic; 5] =
    [&arithmetic::TOPIC, &functions::TOPIC, &whole::TOPIC, &sequences::TOPIC, &conversions::TOPIC];

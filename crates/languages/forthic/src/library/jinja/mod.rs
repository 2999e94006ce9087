//! Jinja2 templates.
//!
//! `minijinja` parses a template, and the tree is run here on Forthic's own values. The library's virtual machine
//! would need a copy of the data, has integers of 128 bits, and can be neither interrupted nor charged for memory.

mod access;
mod arguments;
mod calls;
mod expressions;
mod filters;
mod formatting;
mod methods;
mod operators;
mod predicates;
mod renderer;
mod scope;
mod syntax;
#[cfg(test)]
mod tests;
mod values;

use crate::operands::{Array, Container};
use crate::words::record_from_pairs;
use catena_engine::{native, words};
use catena_values::{Result, Text};

words! {
    pub(crate) static TOPIC = "jinja";

    /// Fills in a Jinja2 template, whose variables are the fields of a record or an array of pairs.
    "RENDER" "template record -- string", "'{{ n + 1 }} {{ who | upper }}' [['n' 2] ['who' 'ann']] RENDER" => "'3 ANN'",
        native!(render);
}

fn render(template: Text, variables: Container) -> Result<Text> {
    let variables = match variables {
        Container::Record(record) => record,
        Container::Array(pairs) => record_from_pairs(Array(pairs))?,
    };
    let source = syntax::with_line_feeds(template)?;
    renderer::render(&syntax::parse(&source)?, variables)
}

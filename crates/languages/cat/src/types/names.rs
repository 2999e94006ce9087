//! The names of the types that are no functions.

use super::graph::Node;

const NAMES: [&str; 13] =
    ["int", "bool", "dbl", "str", "char", "byte", "bit", "list", "hash_list", "type", "color", "regex", "stream"];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Name(u8);

impl Name {
    pub fn text(self) -> &'static str {
        NAMES[usize::from(self.0)]
    }
}

/// The type that a name means: `var`, if it is not known.
pub(super) fn meaning(name: &str) -> Node {
    let name = match name {
        "double" | "float" => "dbl",
        "string" => "str",
        "byte_block" => "list",
        "istream" | "ostream" => "stream",
        other => other,
    };
    NAMES.iter().position(|known| *known == name).map_or(Node::Any, |place| Node::Named(Name(place as u8)))
}

//! Reads written types.

use super::effects::{self, Outline};
use super::graph::{Function, Id, Node, Nodes};
use super::names;
use super::schemes::Template;
use crate::syntax::MAX_NESTING;
use catena_values::{Fault, Result, Source, Span};
use foldhash::HashMap;
use std::rc::Rc;

/// The type that is written for a word.
pub(crate) struct Signature {
    pub(super) template: Template,
    /// The function operands that are written without rows.
    pub(super) rowless_operands: Vec<Id>,
}

impl Signature {
    /// Reads the type at a byte offset, and gives the offset after it.
    pub fn parse(source: &Rc<Source>, start: usize) -> Result<(Signature, usize)> {
        let mut reader = Reader {
            source,
            position: start,
            nodes: Nodes::default(),
            variables: HashMap::default(),
            labels: HashMap::default(),
            unknown_names: Vec::new(),
            outlines: HashMap::default(),
        };
        if !reader.take("(")? {
            return Err(reader.error("a type is written `(inputs -> outputs)`"));
        }
        let word = reader.function(None, 0)?;
        reader.link_later_labels();
        let Reader { mut nodes, outlines, position, .. } = reader;
        effects::connect(&mut nodes, &outlines, &outlines[&word]);
        let is_rowless = |id: &Id| outlines.get(id).is_some_and(|operand| operand.is_rowless);
        let rowless_operands = outlines[&word].inputs.iter().copied().filter(is_rowless).collect();
        Ok((Signature { template: Template { nodes, schemes: Vec::new() }, rowless_operands }, position))
    }
}

struct Reader<'a> {
    source: &'a Rc<Source>,
    position: usize,
    nodes: Nodes,
    variables: HashMap<&'a str, Id>,
    labels: HashMap<&'a str, Id>,
    /// Each is `var` unless it turns out to be a label.
    unknown_names: Vec<(&'a str, Id)>,
    outlines: HashMap<Id, Outline>,
}

/// What stands before or after an arrow.
struct Side {
    row: Option<Id>,
    items: Vec<Id>,
}

impl<'a> Reader<'a> {
    /// The rest of a function type whose `(` has been read.
    fn function(&mut self, label: Option<&'a str>, depth: usize) -> Result<Id> {
        if depth == MAX_NESTING {
            return Err(self.error(format!("the type is nested more than {MAX_NESTING} deep")));
        }
        let id = self.nodes.add(Node::Any);
        self.labels.extend(label.map(|label| (label, id)));
        let before = self.side(depth)?;
        let is_marked = self.take("~>")?;
        if !is_marked && !self.take("->")? {
            return Err(self.error("a type needs `->` or `~>` here"));
        }
        let after = self.side(depth)?;
        if !self.take(")")? {
            return Err(self.error("a type needs `)` here"));
        }
        self.finish_function(id, [before, after], is_marked);
        Ok(id)
    }

    fn finish_function(&mut self, id: Id, sides: [Side; 2], is_marked: bool) {
        let implicit = self.nodes.add(Node::Row);
        let is_rowless = sides.iter().all(|side| side.row.is_none());
        let rows = sides.each_ref().map(|side| side.row.unwrap_or(implicit));
        let [input, output] = sides.each_ref().map(|side| {
            side.items.iter().fold(side.row.unwrap_or(implicit), |below, top| self.nodes.add(Node::push(below, *top)))
        });
        let effect = self.nodes.add(if is_marked { Node::Marked } else { Node::Pure });
        self.nodes[id] = Node::Function(Function { input, output, effect });
        let [inputs, outputs] = sides.map(|side| side.items);
        self.outlines.insert(id, Outline { rows, is_rowless, inputs, outputs, effect });
    }

    fn side(&mut self, depth: usize) -> Result<Side> {
        let mut side = Side { row: None, items: Vec::new() };
        loop {
            let start = self.skip_blanks()?;
            let Some(item) = self.item(depth)? else { return Ok(side) };
            if self.nodes[item] != Node::Row {
                side.items.push(item);
            } else if side.row.replace(item).is_some() || !side.items.is_empty() {
                let span = Span::new(self.source, start..self.position);
                return Err(Fault::new("a row variable must come first on its side of the arrow").at(span));
            }
        }
    }

    fn item(&mut self, depth: usize) -> Result<Option<Id>> {
        let (mut label, mut name) = (None, self.take_name());
        if name.is_some() && self.take("=")? {
            self.skip_blanks()?;
            (label, name) = (name, self.take_name());
        }
        let item = match name {
            Some(name) => self.named(name),
            None if self.take("(")? => self.function(label, depth + 1)?,
            None if self.take("'")? => self.variable()?,
            None if label.is_some() => return Err(self.error("a label needs a type after its `=`")),
            None => return Ok(None),
        };
        self.labels.extend(label.map(|label| (label, item)));
        Ok(Some(item))
    }

    fn named(&mut self, name: &'a str) -> Id {
        self.labels.get(name).copied().unwrap_or_else(|| {
            let id = self.nodes.add(names::meaning(name));
            self.unknown_names.extend((self.nodes[id] == Node::Any && name != "var").then_some((name, id)));
            id
        })
    }

    fn variable(&mut self) -> Result<Id> {
        let name = self.take_name().ok_or_else(|| self.error("a type variable needs a name after its `'`"))?;
        let node = if name.starts_with(|first: char| first.is_ascii_uppercase()) { Node::Row } else { Node::Variable };
        Ok(*self.variables.entry(name).or_insert_with(|| self.nodes.add(node)))
    }

    fn link_later_labels(&mut self) {
        for (name, id) in &self.unknown_names {
            // Links to `var` would add nothing, and could form a loop.
            if let Some(labelled) =
                self.labels.get(name).filter(|id| !matches!(self.nodes[**id], Node::Any | Node::Row))
            {
                self.nodes[*id] = Node::Link(*labelled);
            }
        }
    }

    fn rest(&self) -> &'a str {
        &self.source.text[self.position..]
    }

    /// A name starts as an identifier does. It may go on like a word's, but an arrow or a comment ends it.
    fn take_name(&mut self) -> Option<&'a str> {
        let rest = self.rest();
        let is_end = |(offset, character): &(usize, char)| {
            let is_part = character.is_ascii_alphanumeric() || "_~`!@#$%^&*-+|:;<>.?/".contains(*character);
            !is_part || ["->", "~>", "//", "/*"].iter().any(|end| rest[*offset..].starts_with(end))
        };
        rest.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_').then(|| {
            let length = rest.char_indices().find(is_end).map_or(rest.len(), |(offset, _)| offset);
            self.position += length;
            &rest[..length]
        })
    }

    fn take(&mut self, symbol: &str) -> Result<bool> {
        self.skip_blanks()?;
        Ok(self.rest().starts_with(symbol).then(|| self.position += symbol.len()).is_some())
    }

    fn skip_blanks(&mut self) -> Result<usize> {
        loop {
            let rest = self.rest().trim_start_matches([' ', '\t', '\r', '\n']);
            self.position = self.source.text.len() - rest.len();
            self.position += if rest.starts_with("//") {
                rest.find(['\n', '\r']).unwrap_or(rest.len())
            } else if let Some(comment) = rest.strip_prefix("/*") {
                "/**/".len() + comment.find("*/").ok_or_else(|| self.error("this comment is never closed with `*/`"))?
            } else {
                return Ok(self.position);
            };
        }
    }

    fn error(&self, message: impl Into<String>) -> Fault {
        let length = self.rest().chars().next().map_or(0, char::len_utf8);
        Fault::new(message).at(Span::new(self.source, self.position..self.position + length))
    }
}

//! Writes types in normal form.

use super::Outcome;
use super::graph::{Graph, Id, Node};
use foldhash::{HashMap, HashSet};

/// How much of a type a message shows.
const BRIEF_LENGTH: usize = 200;

enum Piece {
    Type(Id),
    Text(&'static str),
    /// The end of a function type.
    Close(Node),
}

/// Gives variables their names, which stay the same in all the types that it writes.
#[derive(Default)]
pub(super) struct Writer {
    rows: HashMap<Id, usize>,
    variables: HashMap<Id, usize>,
}

impl Writer {
    pub fn whole(&mut self, graph: &mut Graph<'_>, id: Id) -> Outcome<String> {
        self.write(graph, id, usize::MAX)
    }

    pub fn brief(&mut self, graph: &mut Graph<'_>, id: Id) -> Outcome<String> {
        self.write(graph, id, BRIEF_LENGTH)
    }

    fn write(&mut self, graph: &mut Graph<'_>, id: Id, longest: usize) -> Outcome<String> {
        let (mut text, mut pieces, mut enclosing) = (String::new(), vec![Piece::Type(id)], HashSet::default());
        while let Some(piece) = pieces.pop() {
            if text.len() > longest {
                return Ok(text + "...");
            }
            match piece {
                Piece::Text(part) => text.push_str(part),
                Piece::Close(function) => {
                    enclosing.remove(&function);
                    text.push(')');
                }
                Piece::Type(id) => {
                    graph.budget.spend(1)?;
                    let id = graph.nodes.resolve(id);
                    match graph.nodes[id] {
                        Node::Row => write_variable(&mut text, &mut self.rows, id, b'A'),
                        Node::Variable => write_variable(&mut text, &mut self.variables, id, b'a'),
                        Node::Named(name) => text.push_str(name.text()),
                        Node::Push { below, top, .. } => {
                            pieces.extend([Piece::Type(top), Piece::Text(" "), Piece::Type(below)])
                        }
                        node @ (Node::Function(_) | Node::Scheme(_)) if enclosing.insert(node) => {
                            let function = graph.function(id)?;
                            let arrow = if graph.is_marked(function.effect, |_| false)? { " ~> " } else { " -> " };
                            pieces.extend([Piece::Close(node), Piece::Type(function.output)]);
                            pieces.extend([Piece::Text(arrow), Piece::Type(function.input)]);
                            text.push('(');
                        }
                        Node::Function(_) | Node::Scheme(_) => text.push_str("self"),
                        _ => text.push_str("var"),
                    }
                }
            }
        }
        Ok(text)
    }
}

fn write_variable(text: &mut String, numbers: &mut HashMap<Id, usize>, id: Id, first_letter: u8) {
    let next = numbers.len();
    let number = *numbers.entry(id).or_insert(next);
    text.extend(['\'', char::from(first_letter + (number % 26) as u8)]);
    if number >= 26 {
        text.push_str(&(number / 26).to_string());
    }
}

//! Types as a graph, which may have cycles. Nothing that walks it recurses.

use super::budget::Budget;
use super::schemes::Schemes;
use super::{Outcome, names};

/// The place of a node in a graph or a template.
pub(super) type Id = u32;

/// A value type, a stack type or an effect.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Node {
    /// The same as another node, as a variable is once it is bound.
    Link(Id),
    /// Only in a template: the node at this place among those that its scheme shares with the code around it.
    Shared(u32),

    Variable,
    /// `var`.
    Any,
    Named(names::Name),
    Function(Function),
    /// A generalised function, by its place in a table of schemes.
    Scheme(u32),

    Row,
    /// `lower` is any stack under this one: a short cut to the row.
    Push {
        below: Id,
        top: Id,
        lower: Id,
    },

    /// An effect that nothing has marked yet.
    Pure,
    Marked,
    /// An effect that is marked if one of these is.
    Either(Id, Id),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Function {
    pub input: Id,
    pub output: Id,
    pub effect: Id,
}

impl Node {
    pub fn push(below: Id, top: Id) -> Node {
        Node::Push { below, top, lower: below }
    }

    /// The same node with other neighbours.
    pub fn map(self, mut change: impl FnMut(Id) -> Id) -> Node {
        match self {
            Node::Link(other) => Node::Link(change(other)),
            Node::Function(Function { input, output, effect }) => {
                Node::Function(Function { input: change(input), output: change(output), effect: change(effect) })
            }
            Node::Push { below, top, .. } => Node::push(change(below), change(top)),
            Node::Either(first, second) => Node::Either(change(first), change(second)),
            leaf => leaf,
        }
    }

    pub fn is_effect(self) -> bool {
        matches!(self, Node::Pure | Node::Marked | Node::Either(..))
    }
}

#[derive(Default)]
pub(super) struct Nodes(Vec<Node>);

impl std::ops::Index<Id> for Nodes {
    type Output = Node;

    fn index(&self, id: Id) -> &Node {
        &self.0[id as usize]
    }
}

impl std::ops::IndexMut<Id> for Nodes {
    fn index_mut(&mut self, id: Id) -> &mut Node {
        &mut self.0[id as usize]
    }
}

impl Nodes {
    pub fn count(&self) -> Id {
        self.0.len() as Id
    }

    pub fn add(&mut self, node: Node) -> Id {
        self.0.push(node);
        self.count() - 1
    }

    /// The node at the end of any links.
    pub fn resolve(&mut self, mut id: Id) -> Id {
        let mut end = id;
        while let Node::Link(next) = self[end] {
            end = next;
        }
        while let Node::Link(next) = &mut self[id] {
            id = std::mem::replace(next, end);
        }
        end
    }

    pub fn get(&mut self, id: Id) -> Node {
        let id = self.resolve(id);
        self[id]
    }

    /// The row at the bottom of a stack, in about constant time.
    pub fn row(&mut self, stack: Id) -> Id {
        let mut stack = self.resolve(stack);
        let mut row = stack;
        while let Node::Push { lower, .. } = self[row] {
            row = self.resolve(lower);
        }
        while let Node::Push { lower, .. } = &mut self[stack] {
            let next = std::mem::replace(lower, row);
            stack = self.resolve(next);
        }
        row
    }

    /// The values on a stack, top first.
    pub fn items(&mut self, mut stack: Id) -> Vec<Id> {
        let mut items = Vec::new();
        while let Node::Push { below, top, .. } = self.get(stack) {
            items.push(top);
            stack = below;
        }
        items
    }

    /// Makes a mark on one effect, now or later, count for another. It does not pass the other way.
    pub fn pass_mark(&mut self, from: Id, to: Id) {
        let to = self.resolve(to);
        self[to] = match self[to] {
            Node::Marked => Node::Marked,
            Node::Pure => Node::Either(from, from),
            earlier => Node::Either(self.add(earlier), from),
        };
    }
}

/// The types of one piece of code while they are inferred.
pub(super) struct Graph<'a> {
    pub nodes: Nodes,
    pub schemes: Schemes<'a>,
    pub budget: Budget,
}

impl Graph<'_> {
    /// Whether a mark reaches an effect. The search does not go past an effect that `stops_at` accepts.
    pub fn is_marked(&mut self, effect: Id, mut stops_at: impl FnMut(Id) -> bool) -> Outcome<bool> {
        let effect = self.nodes.resolve(effect);
        let Node::Either(first, second) = self.nodes[effect] else { return Ok(self.nodes[effect] == Node::Marked) };
        let (mut pending, mut seen) = (vec![first, second], foldhash::HashSet::from_iter([effect]));
        while let Some(source) = pending.pop() {
            self.budget.spend(1)?;
            let source = self.nodes.resolve(source);
            match self.nodes[source] {
                Node::Marked => return Ok(true),
                _ if !seen.insert(source) || stops_at(source) => {}
                Node::Either(first, second) => pending.extend([first, second]),
                _ => {}
            }
        }
        Ok(false)
    }
}

//! Making two types equal.

use super::graph::{Graph, Id, Node};
use super::{Failure, Outcome};
use foldhash::HashSet;

enum Task {
    Unify(Id, Id),
    /// Two schemes have met, and `wanted` becomes what they have in common: `copy`, generalised again.
    Narrow {
        wanted: Id,
        copy: Id,
        shared: Vec<Id>,
    },
}

impl Graph<'_> {
    /// Stacks are unified from the top down, and the inputs of functions before their outputs.
    pub fn unify(&mut self, wanted: Id, found: Id) -> Outcome<()> {
        let (mut tasks, mut compared) = (vec![Task::Unify(wanted, found)], HashSet::default());
        while let Some(task) = tasks.pop() {
            self.budget.spend(1)?;
            match task {
                Task::Unify(wanted, found) => self.unify_nodes(wanted, found, &mut tasks, &mut compared)?,
                Task::Narrow { wanted, copy, shared } => {
                    let common = self.generalise(copy, shared)?;
                    self.nodes[wanted] = self.schemes.node(common);
                }
            }
        }
        Ok(())
    }

    /// Functions are remembered in `compared` and not merged, since two that differ by a `var` stay different.
    fn unify_nodes(
        &mut self,
        wanted: Id,
        found: Id,
        tasks: &mut Vec<Task>,
        compared: &mut HashSet<(Node, Node)>,
    ) -> Outcome<()> {
        let (wanted, found) = (self.nodes.resolve(wanted), self.nodes.resolve(found));
        match (self.nodes[wanted], self.nodes[found]) {
            _ if wanted == found => {}
            (Node::Row, _) if self.nodes.row(found) != wanted => self.nodes[wanted] = Node::Link(found),
            (_, Node::Row) if self.nodes.row(wanted) != found => self.nodes[found] = Node::Link(wanted),
            (Node::Push { below, top, .. }, Node::Push { below: found_below, top: found_top, .. }) => {
                tasks.extend([Task::Unify(below, found_below), Task::Unify(top, found_top)]);
            }
            (Node::Variable, _) => self.bind(wanted, found),
            (_, Node::Variable) => self.bind(found, wanted),
            (Node::Any, _) | (_, Node::Any) => {}
            (first @ (Node::Named(_) | Node::Scheme(_)), second) if first == second => {}
            pair @ (Node::Function(_) | Node::Scheme(_), Node::Function(_) | Node::Scheme(_)) => {
                if compared.insert(pair) {
                    self.unify_functions(wanted, found, tasks)?;
                }
            }
            _ => return Err(Failure::Clash { wanted, found }),
        }
        Ok(())
    }

    /// A variable gets a scheme of its own, so that narrowing it leaves the other as it is.
    fn bind(&mut self, variable: Id, value: Id) {
        self.nodes[variable] =
            if let scheme @ Node::Scheme(_) = self.nodes[value] { scheme } else { Node::Link(value) };
    }

    fn unify_functions(&mut self, wanted: Id, found: Id, tasks: &mut Vec<Task>) -> Outcome<()> {
        let (first, second) = (self.function(wanted)?, self.function(found)?);
        if let (Node::Scheme(one), Node::Scheme(other)) = (self.nodes[wanted], self.nodes[found]) {
            let shared = [self.schemes.get(one).shared, self.schemes.get(other).shared].concat();
            tasks.push(Task::Narrow { wanted, copy: self.nodes.add(Node::Function(first)), shared });
        }
        tasks.extend([Task::Unify(first.output, second.output), Task::Unify(first.input, second.input)]);
        self.unify_effects(first.effect, second.effect);
        Ok(())
    }

    fn unify_effects(&mut self, first: Id, second: Id) {
        let (first, second) = (self.nodes.resolve(first), self.nodes.resolve(second));
        if first != second {
            let sources = std::mem::replace(&mut self.nodes[first], Node::Link(second));
            if sources != Node::Pure {
                let sources = self.nodes.add(sources);
                self.nodes.pass_mark(sources, second);
            }
        }
    }
}

//! Generalised types: making them, and copying them afresh.

use super::Outcome;
use super::graph::{Function, Graph, Id, Node, Nodes};
use foldhash::{HashMap, HashSet};
use std::rc::Rc;

/// A function type to copy, which is its first node. It belongs to no graph.
#[derive(Default)]
pub(super) struct Template {
    pub nodes: Nodes,
    /// The schemes inside it, whose shared nodes are among its own.
    pub schemes: Vec<Scheme>,
}

/// A template, and the nodes that all its copies share.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Scheme {
    /// A place in a list and not a pointer, so that freeing templates does not recurse.
    pub template: usize,
    pub shared: Rc<[Id]>,
}

/// The schemes of a graph, each listed once so that a cycle through them can be recognised.
pub(super) struct Schemes<'a> {
    templates: &'a mut Vec<Rc<Template>>,
    listed: Vec<Scheme>,
    places: HashMap<Scheme, u32>,
}

impl<'a> Schemes<'a> {
    pub fn new(templates: &'a mut Vec<Rc<Template>>) -> Schemes<'a> {
        Schemes { templates, listed: Vec::new(), places: HashMap::default() }
    }

    pub fn get(&self, place: u32) -> Scheme {
        self.listed[place as usize].clone()
    }

    pub fn node(&mut self, scheme: Scheme) -> Node {
        Node::Scheme(*self.places.entry(scheme).or_insert_with_key(|scheme| {
            self.listed.push(scheme.clone());
            self.listed.len() as u32 - 1
        }))
    }
}

/// The nodes of a graph that go into a template, in the template's order.
#[derive(Default)]
struct Selection {
    originals: Vec<Id>,
    places: HashMap<Id, Id>,
}

impl Selection {
    fn place(&mut self, original: Id) -> Id {
        *self.places.entry(original).or_insert_with(|| {
            self.originals.push(original);
            self.originals.len() as Id - 1
        })
    }
}

impl Graph<'_> {
    /// Copies a template, keeping the order of its nodes, and gives the first.
    pub fn copy(&mut self, template: &Template, shared: &[Id]) -> Outcome<Id> {
        self.budget.spend(template.nodes.count() as usize)?;
        let first = self.nodes.count();
        for id in 0..template.nodes.count() {
            let node = match template.nodes[id] {
                Node::Shared(place) => Node::Link(shared[place as usize]),
                Node::Scheme(place) => {
                    let Scheme { template, shared } = &template.schemes[place as usize];
                    self.budget.spend(shared.len())?;
                    self.schemes
                        .node(Scheme { template: *template, shared: shared.iter().map(|id| first + id).collect() })
                }
                node => node.map(|id| first + id),
            };
            self.nodes.add(node);
        }
        Ok(first)
    }

    pub fn instantiate(&mut self, scheme: &Scheme) -> Outcome<Id> {
        self.copy(&self.schemes.templates[scheme.template].clone(), &scheme.shared)
    }

    /// The parts of a function type, or of a fresh copy of a scheme.
    pub fn function(&mut self, mut id: Id) -> Outcome<Function> {
        loop {
            match self.nodes.get(id) {
                Node::Function(function) => return Ok(function),
                Node::Scheme(place) => id = self.instantiate(&self.schemes.get(place))?,
                _ => unreachable!("code and templates have function types"),
            }
        }
    }

    /// Generalises a function type over all that does not occur in the `enclosing` types.
    pub fn generalise(&mut self, function: Id, enclosing: Vec<Id>) -> Outcome<Scheme> {
        let fixed = self.parts_of(enclosing)?;
        let (mut template, mut shared, mut selection) = (Template::default(), Vec::new(), Selection::default());
        let mut share = |original| {
            shared.push(original);
            Node::Shared(shared.len() as u32 - 1)
        };
        let mut effects = Vec::new();
        selection.place(self.nodes.resolve(function));
        while let Some(&original) = selection.originals.get(template.nodes.count() as usize) {
            self.budget.spend(1)?;
            let node = match self.nodes[original] {
                _ if fixed.contains(&original) => share(original),
                Node::Scheme(place) => {
                    let inner = self.schemes.get(place);
                    self.budget.spend(inner.shared.len())?;
                    let shared = inner.shared.iter().map(|id| selection.place(self.nodes.resolve(*id))).collect();
                    template.schemes.push(Scheme { shared, ..inner });
                    Node::Scheme(template.schemes.len() as u32 - 1)
                }
                node if node.is_effect() => {
                    effects.push((original, template.nodes.count()));
                    Node::Pure
                }
                node => node.map(|id| selection.place(self.nodes.resolve(id))),
            };
            template.nodes.add(node);
        }
        // Only the effects of arrows that can still be seen are kept, or a type would grow with its code.
        for (original, place) in effects {
            let mut sources = Vec::new();
            let is_kept = |source| {
                let is_kept = selection.places.contains_key(&source) || fixed.contains(&source);
                sources.extend(is_kept.then_some(source));
                is_kept
            };
            if self.is_marked(original, is_kept)? {
                template.nodes[place] = Node::Marked;
                continue;
            }
            for source in sources {
                let from = *selection.places.entry(source).or_insert_with(|| template.nodes.add(share(source)));
                template.nodes.pass_mark(from, place);
            }
        }
        self.schemes.templates.push(Rc::new(template));
        Ok(Scheme { template: self.schemes.templates.len() - 1, shared: shared.into() })
    }

    /// All the nodes that some types are made of.
    fn parts_of(&mut self, mut pending: Vec<Id>) -> Outcome<HashSet<Id>> {
        let mut parts = HashSet::default();
        while let Some(id) = pending.pop() {
            self.budget.spend(1)?;
            let id = self.nodes.resolve(id);
            match self.nodes[id] {
                _ if !parts.insert(id) => {}
                Node::Function(Function { input, output, effect }) => pending.extend([input, output, effect]),
                Node::Push { below, top, .. } => pending.extend([below, top]),
                Node::Scheme(place) => pending.extend_from_slice(&self.schemes.get(place).shared),
                _ => {}
            }
        }
        Ok(parts)
    }
}

//! Infers the type of one piece of code, with its quotations and local definitions.

use super::graph::{Function, Graph, Id, Node};
use super::notation::Writer;
use super::schemes::Scheme;
use super::{Failure, Known, Outcome, Signature, budget, names};
use crate::syntax::{Block, DefinitionId, Kind, Library, Parameter, Term};
use crate::values;
use catena_engine::Word;
use catena_values::fault::shortened;
use catena_values::{Source, Span};
use foldhash::{HashMap, HashSet};
use std::collections::BTreeSet;
use std::collections::hash_map::Entry;

/// How often the body of a recursive definition is inferred before it is given up.
const MAX_ROUNDS: usize = 6;

pub(super) struct Inference<'a> {
    pub graph: Graph<'a>,
    library: &'a Library,
    known: &'a mut Known,
    used_locals: &'a BTreeSet<DefinitionId>,
    parameters: HashMap<Parameter, Id>,
    /// The types of local definitions, and the assumed types of those that are being inferred.
    in_scope: HashMap<DefinitionId, Scheme>,
    /// Those of them that have been called since their types were last set.
    called: HashSet<DefinitionId>,
}

impl<'a> Inference<'a> {
    pub fn new(
        graph: Graph<'a>,
        library: &'a Library,
        known: &'a mut Known,
        used_locals: &'a BTreeSet<DefinitionId>,
    ) -> Self {
        let (parameters, in_scope, called) = Default::default();
        Inference { graph, library, known, used_locals, parameters, in_scope, called }
    }

    /// The type of a definition that has none declared.
    pub fn definition(&mut self, id: DefinitionId) -> Outcome<Scheme> {
        let definition = &self.library.definitions[id];
        let Some(body) = &definition.body else {
            return Err(Failure::untyped("the definition is unfinished", &definition.name));
        };
        let mut assumed = self.any_function()?;
        for _ in 0..MAX_ROUNDS {
            self.in_scope.insert(id, assumed.clone());
            self.called.remove(&id);
            let inferred = self.generalised(body, Some(id))?;
            if !self.called.contains(&id) || self.text(&assumed)? == self.text(&inferred)? {
                self.in_scope.insert(id, inferred.clone());
                return Ok(inferred);
            }
            assumed = inferred;
        }
        Err(unsettled(&definition.name))
    }

    /// `('A -> 'B)`.
    fn any_function(&mut self) -> Outcome<Scheme> {
        let [input, output, effect] = [Node::Row, Node::Row, Node::Pure].map(|node| self.graph.nodes.add(node));
        let function = self.graph.nodes.add(Node::Function(Function { input, output, effect }));
        self.graph.generalise(function, Vec::new())
    }

    fn text(&mut self, scheme: &Scheme) -> Outcome<String> {
        let function = self.graph.instantiate(scheme)?;
        Writer::default().whole(&mut self.graph, function)
    }

    fn generalised(&mut self, block: &Block, owner: Option<DefinitionId>) -> Outcome<Scheme> {
        let function = self.block(block, owner)?;
        self.graph.budget.spend(block.captures.len())?;
        let enclosing = block.captures.iter().filter_map(|parameter| self.parameters.get(parameter).copied());
        self.graph.generalise(function, enclosing.collect())
    }

    /// The type of a block by itself. `owner` is the definition whose body it is.
    pub fn block(&mut self, block: &Block, owner: Option<DefinitionId>) -> Outcome<Id> {
        let input = self.graph.nodes.add(Node::Row);
        let function = self.block_on(input, block, owner)?;
        Ok(self.graph.nodes.add(Node::Function(function)))
    }

    /// The type of a block that starts on a given stack.
    pub fn block_on(&mut self, input: Id, block: &Block, owner: Option<DefinitionId>) -> Outcome<Function> {
        let mut code = Function { input, output: input, effect: self.graph.nodes.add(Node::Pure) };
        for parameter in block.parameters.iter().rev() {
            let value = self.pop(&mut code)?;
            self.parameters.insert(*parameter, value);
        }
        if let Some(owner) = owner {
            self.local_definitions(owner)?;
        }
        for term in &block.terms {
            self.term(&mut code, term).map_err(|failure| self.explain(failure, &term.span))?;
        }
        for parameter in &block.parameters {
            self.parameters.remove(parameter);
        }
        Ok(code)
    }

    /// Infers them in the order written, so that a long chain of them does not recurse.
    fn local_definitions(&mut self, owner: DefinitionId) -> Outcome<()> {
        let (mut next, end) = (owner + 1, self.library.definitions[owner].ended);
        while let Some(&local) = self.used_locals.range(next..).next().filter(|id| **id < end) {
            self.definition(local)?;
            next = self.library.definitions[local].ended.max(local + 1);
        }
        Ok(())
    }

    fn pop(&mut self, code: &mut Function) -> Outcome<Id> {
        let [below, top] = [Node::Row, Node::Variable].map(|node| self.graph.nodes.add(node));
        let wanted = self.graph.nodes.add(Node::push(below, top));
        self.graph.unify(wanted, std::mem::replace(&mut code.output, below))?;
        Ok(top)
    }

    fn term(&mut self, code: &mut Function, term: &Term) -> Outcome<()> {
        self.graph.budget.spend(1)?;
        let pushed = match &term.kind {
            Kind::Literal(value) => names::meaning(values::type_name(value)),
            Kind::Parameter(parameter) => self.parameters.get(parameter).map_or(Node::Any, |value| Node::Link(*value)),
            Kind::Function(block) => self.generalised(block, None).map(|scheme| self.graph.schemes.node(scheme))?,
            Kind::Builtin(word) => return self.builtin(word, &term.span).and_then(|word| self.run(code, word)),
            Kind::Defined(id) => return self.defined(*id).and_then(|word| self.run(code, word)),
        };
        let top = self.graph.nodes.add(pushed);
        code.output = self.graph.nodes.add(Node::push(code.output, top));
        Ok(())
    }

    fn run(&mut self, code: &mut Function, word: Id) -> Outcome<()> {
        let word = self.graph.function(word)?;
        self.graph.unify(word.input, std::mem::replace(&mut code.output, word.output))?;
        if self.graph.nodes.get(word.effect) != Node::Pure {
            self.graph.nodes.pass_mark(word.effect, code.effect);
        }
        Ok(())
    }

    fn builtin(&mut self, word: &'static Word, span: &Span) -> Outcome<Id> {
        let signature = match self.known.builtins.entry(word.effect) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => match Signature::parse(&Source::fragment(word.effect.into()), 0) {
                Ok((signature, _)) => entry.insert(signature),
                Err(_) => return Err(Failure::untyped(format!("`{}` has no type", word.name), span)),
            },
        };
        self.graph.copy(&signature.template, &[])
    }

    fn defined(&mut self, id: DefinitionId) -> Outcome<Id> {
        let definition = &self.library.definitions[id];
        if let Some((signature, _)) = &definition.declared {
            return self.graph.copy(&signature.template, &[]);
        }
        if let Some(scheme) = self.in_scope.get(&id) {
            self.called.insert(id);
            return self.graph.instantiate(scheme);
        }
        match self.known.definitions.get(&id) {
            Some(Ok(scheme)) => self.graph.instantiate(scheme),
            Some(Err(cause)) => Err(Failure::Untyped(cause.clone())),
            None if definition.foreign.is_some() => {
                Err(Failure::untyped("a word from another file has no type", &definition.name))
            }
            None => Err(Failure::untyped("the definition is unfinished", &definition.name)),
        }
    }

    /// Puts a failure into words, and gives it a place if it has none.
    #[cold]
    pub fn explain(&mut self, failure: Failure, span: &Span) -> Failure {
        let message = match failure {
            Failure::Clash { wanted, found } => self.clash(wanted, found, span),
            other => Err(other),
        };
        match message {
            Ok(message) => {
                Failure::Untyped(std::rc::Rc::new(super::Cause { message, span: span.clone(), is_clash: true }))
            }
            Err(Failure::OverBudget) => Failure::untyped(budget::exceeded(), span),
            Err(other) => other,
        }
    }

    fn clash(&mut self, wanted: Id, found: Id, span: &Span) -> Outcome<String> {
        let what =
            if matches!(self.graph.nodes.get(wanted), Node::Row | Node::Push { .. }) { "the stack " } else { "" };
        let mut writer = Writer::default();
        let (wanted, found) = (writer.brief(&mut self.graph, wanted)?, writer.brief(&mut self.graph, found)?);
        Ok(format!("types clash at `{}`: {what}`{wanted}` does not match `{found}`", shortened(span.text())))
    }
}

#[cold]
fn unsettled(name: &Span) -> Failure {
    let word = shortened(name.text());
    Failure::untyped(format!("the type of the recursive `{word}` does not settle in {MAX_ROUNDS} rounds"), name)
}

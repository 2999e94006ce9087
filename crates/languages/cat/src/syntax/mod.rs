//! Programs as trees whose names are resolved.

mod metadata;
mod outline;
mod parser;
mod scanner;

pub(crate) use outline::outline;
pub(crate) use parser::parse;

use crate::types::Signature;
use catena_engine::{Code, Word};
use catena_values::{Source, Span, Text, Value};
use foldhash::HashMap;
use std::rc::Rc;

/// How deep quotations, definitions and loaded files may nest. Code that walks a tree may recurse this far.
pub(crate) const MAX_NESTING: usize = 400;

/// A parameter of a definition or lambda, distinct from every other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Parameter(u32);

/// The place of a definition in its [`Library`].
pub(crate) type DefinitionId = usize;

pub(crate) struct Term {
    pub kind: Kind,
    pub span: Span,
}

impl Term {
    /// The parameters whose values it needs.
    pub fn needs<'a>(&'a self, library: &'a Library) -> &'a [Parameter] {
        match &self.kind {
            Kind::Parameter(parameter) => std::slice::from_ref(parameter),
            Kind::Function(block) => &block.captures,
            Kind::Defined(id) => &library.definitions[*id].captures,
            Kind::Literal(_) | Kind::Builtin(_) => &[],
        }
    }
}

pub(crate) enum Kind {
    /// Pushes a value that is no function.
    Literal(Value),
    /// Pushes a function: a quotation, or a lambda if the block has parameters.
    Function(Rc<Block>),
    Parameter(Parameter),
    /// The word's `effect` is its type.
    Builtin(&'static Word),
    Defined(DefinitionId),
}

/// Code that pops a value for each parameter, the last from the top, and then runs its terms.
pub(crate) struct Block {
    pub parameters: Vec<Parameter>,
    pub terms: Vec<Term>,
    /// The parameters of enclosing blocks that it needs.
    pub captures: Vec<Parameter>,
    pub span: Span,
}

pub(crate) struct Definition {
    pub name: Span,
    /// The parameters of the definitions that it is written in.
    pub captures: Vec<Parameter>,
    /// The declared type, and where it is written.
    pub declared: Option<(Signature, Span)>,
    pub tests: Vec<Test>,
    /// `None` until the closing brace has been read, and for a word from another file.
    pub body: Option<Rc<Block>>,
    /// How many definitions had begun when its body ended.
    pub ended: usize,
    /// The code of a word from another file.
    pub foreign: Option<Rc<Code>>,
}

/// Two programs that must leave equal stacks.
pub(crate) struct Test {
    pub input: Text,
    pub output: Text,
}

/// All the definitions that a machine has read. A local one comes after the one that it is written in.
#[derive(Default)]
pub(crate) struct Library {
    pub definitions: Vec<Definition>,
    /// What each name means at the top level.
    pub visible: HashMap<Text, DefinitionId>,
    /// The same before any program has defined anything: the words that all languages see.
    pub shared: HashMap<Text, DefinitionId>,
    /// A file in another language that a `#load` has found not to be loaded yet.
    pub wanted: Option<(Rc<Source>, Span)>,
    parameters: u32,
}

impl Library {
    /// Makes a word from another file visible.
    pub fn add_foreign(&mut self, name: &Text, code: &Rc<Code>) -> DefinitionId {
        let (id, span) = (self.definitions.len(), Span::new(&Source::fragment(name.clone()), 0..name.len()));
        let (captures, tests, foreign) = (Vec::new(), Vec::new(), Some(code.clone()));
        self.definitions.push(Definition {
            name: span,
            captures,
            declared: None,
            tests,
            body: None,
            ended: id + 1,
            foreign,
        });
        self.visible.insert(name.clone(), id);
        id
    }
}

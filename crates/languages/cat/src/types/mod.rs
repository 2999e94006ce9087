//! Type inference. It is done only when a type is declared or asked for.

mod budget;
mod declarations;
mod effects;
mod graph;
mod inference;
mod names;
mod notation;
mod schemes;
mod signature;
mod survey;
#[cfg(test)]
mod tests;
mod unify;

pub(crate) use signature::Signature;

use crate::syntax::{Block, DefinitionId, Library};
use budget::Budget;
use catena_values::fault::shortened;
use catena_values::limits::Pace;
use catena_values::{Fault, Result, Span};
use declarations::Contradiction;
use foldhash::HashMap;
use graph::{Graph, Id, Nodes};
use inference::Inference;
use notation::Writer;
use schemes::{Scheme, Schemes, Template};
use std::collections::BTreeMap;
use std::rc::Rc;
use survey::Survey;

/// Fails if a definition's declared type contradicts its body.
pub(crate) fn check_declaration(library: &Library, cache: &mut Cache, id: DefinitionId) -> Result<()> {
    let definition = &library.definitions[id];
    let (Some((signature, span)), Some(body)) = (&definition.declared, &definition.body) else { return Ok(()) };
    match cache.answer(library, body, Some(id), |inference| inference.contradiction(signature, body, id))? {
        Ok(Some(Contradiction { declared, inferred })) => {
            let name = shortened(definition.name.text());
            Err(Fault::new(format!("`{name}` is declared as {declared}, but its body has the type {inferred}"))
                .at(span.clone()))
        }
        Ok(None) | Err(_) => Ok(()),
    }
}

/// The type of a block, in normal form.
pub(crate) fn normal_form(library: &Library, cache: &mut Cache, block: &Block) -> Result<String> {
    cache.drawn_from_reserve = 0;
    let text = cache.answer(library, block, None, |inference| {
        let function = inference.block(block, None)?;
        Writer::default().whole(&mut inference.graph, function)
    });
    text?.map_err(|cause| Fault::new(cause.message.as_str()).at(cause.span.clone()))
}

/// The first clash of types in a block. Code that merely has no type has none.
pub(crate) fn clash(library: &Library, cache: &mut Cache, block: &Block, owner: Option<DefinitionId>) -> Option<Fault> {
    let undeclared = owner.filter(|id| library.definitions[*id].declared.is_none());
    let answer = cache.answer(library, block, owner, |inference| match undeclared {
        Some(id) => inference.definition(id).map(drop),
        None => inference.block(block, owner).map(drop),
    });
    let cause = answer.ok()?.err().filter(|cause| cause.is_clash)?;
    Some(Fault::new(cause.message.as_str()).at(cause.span.clone()))
}

/// The types that have been needed so far.
#[derive(Default)]
pub(crate) struct Cache {
    known: Known,
    templates: Vec<Rc<Template>>,
    drawn_from_reserve: usize,
}

#[derive(Default)]
struct Known {
    /// By their text, which many words share.
    builtins: HashMap<&'static str, Signature>,
    /// Those with no declared type. For a local one, the parameters around it are taken as `var`.
    definitions: HashMap<DefinitionId, Typed<Scheme>>,
}

/// Why some code has no type.
struct Cause {
    message: String,
    span: Span,
    is_clash: bool,
}

type Typed<T> = Result<T, Rc<Cause>>;

enum Failure {
    Clash {
        wanted: Id,
        found: Id,
    },
    OverBudget,
    /// Either of those once it has been explained, or another cause.
    Untyped(Rc<Cause>),
    /// The run has reached one of its limits.
    Stopped(Fault),
}

type Outcome<T> = Result<T, Failure>;

impl Failure {
    fn untyped(message: impl Into<String>, span: &Span) -> Failure {
        Failure::Untyped(Rc::new(Cause { message: message.into(), span: span.clone(), is_clash: false }))
    }
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Failure {
        Failure::Stopped(fault)
    }
}

impl Cache {
    /// Answers a question about a block, and keeps only the types of the definitions that it uses.
    fn answer<T>(
        &mut self,
        library: &Library,
        block: &Block,
        owner: Option<DefinitionId>,
        question: impl FnOnce(&mut Inference<'_>) -> Outcome<T>,
    ) -> Result<Typed<T>> {
        let survey = Survey::of(library, block, owner, &mut Pace::default())?;
        self.learn(library, survey.outer.clone())?;
        let kept = self.templates.len();
        let answer = self.infer(library, &survey, &block.span, question);
        self.templates.truncate(kept);
        answer
    }

    /// Infers definitions and all that they use, earliest first, so that none has to wait for another.
    fn learn(&mut self, library: &Library, mut wanted: Vec<DefinitionId>) -> Result<()> {
        let (mut surveys, mut pace) = (BTreeMap::new(), Pace::default());
        while let Some(id) = wanted.pop() {
            let is_new = !self.known.definitions.contains_key(&id) && !surveys.contains_key(&id);
            if let Some(body) = library.definitions[id].body.as_ref().filter(|_| is_new) {
                let survey = Survey::of(library, body, Some(id), &mut pace)?;
                wanted.extend(&survey.outer);
                surveys.insert(id, survey);
            }
        }
        for (id, survey) in surveys {
            let scheme =
                self.infer(library, &survey, &library.definitions[id].name, |inference| inference.definition(id))?;
            self.known.definitions.insert(id, scheme);
        }
        Ok(())
    }

    fn infer<T>(
        &mut self,
        library: &Library,
        survey: &Survey,
        span: &Span,
        work: impl FnOnce(&mut Inference<'_>) -> Outcome<T>,
    ) -> Result<Typed<T>> {
        catena_values::limits::check()?;
        let budget = Budget::new(survey.terms, self.drawn_from_reserve);
        let graph = Graph { nodes: Nodes::default(), schemes: Schemes::new(&mut self.templates), budget };
        let mut inference = Inference::new(graph, library, &mut self.known, &survey.locals);
        let outcome = work(&mut inference).map_err(|failure| inference.explain(failure, span));
        self.drawn_from_reserve = inference.graph.budget.drawn_from_reserve();
        match outcome {
            Ok(answer) => Ok(Ok(answer)),
            Err(Failure::Untyped(cause)) => Ok(Err(cause)),
            Err(Failure::Stopped(fault)) => Err(fault),
            Err(Failure::Clash { .. } | Failure::OverBudget) => unreachable!("the failure has been explained"),
        }
    }
}

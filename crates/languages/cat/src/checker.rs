//! Finds faults in a program without running it: those that reading finds, clashes of types, and too few values.

use crate::compiler::{self, with_programs};
use crate::functions::Origin;
use crate::syntax::{Block, DefinitionId, Kind};
use crate::types;
use catena_engine::Machine;
use catena_engine::tooling::{Effect, Finding, Simulation};
use catena_values::{Fault, Source, Span, Text};
use foldhash::HashMap;
use std::rc::Rc;

pub(crate) fn check(machine: &mut Machine, source: &Rc<Source>, given: usize) -> Vec<Finding> {
    let code = match compiler::compile_program(machine, source) {
        Ok(code) => code,
        Err(fault) => return vec![Finding { fault, is_error: true }],
    };
    let Some(Origin::Written(main)) = code.origin.as_ref().and_then(|origin| origin.downcast_ref()) else {
        return Vec::new();
    };
    let (mut findings, strings) = with_programs(machine, |_, programs| {
        let (library, mut effects, mut strings, mut findings) =
            (&programs.library, HashMap::default(), Vec::new(), Vec::new());
        for (id, definition) in library.definitions.iter().enumerate() {
            let Some(body) = &definition.body else { continue };
            effects.insert(id, simulate(body, &effects, &mut strings).effect());
            if library.visible.get(definition.name.text()) == Some(&id) {
                findings.extend(types::clash(library, &mut programs.types, body, Some(id)));
            }
        }
        findings.extend(types::clash(library, &mut programs.types, main, None));
        let errors = findings.into_iter().map(|fault| Finding { fault, is_error: true });
        (errors.chain(simulate(main, &effects, &mut strings).underflow(given)).collect::<Vec<_>>(), strings)
    });
    for (text, span) in strings {
        let fault = compiler::compile_text(machine, &text).err();
        let here = fault.map(|fault| fault.hint.iter().fold(Fault::new(fault.to_string()), Fault::with_hint));
        findings.extend(here.map(|fault| Finding::error(fault, span)));
    }
    findings
}

/// Also gathers the literal strings that are given to `eval`.
fn simulate(
    block: &Block,
    effects: &HashMap<DefinitionId, Effect>,
    strings: &mut Vec<(Text, Span)>,
) -> Simulation<Option<(Text, Span)>> {
    let mut simulation = Simulation::default();
    simulation.apply(&Effect { takes: vec!["value"; block.parameters.len()], gives: Some(0) }, &block.span);
    for term in &block.terms {
        match &term.kind {
            Kind::Literal(value) => {
                simulation.stack.push(value.as_text().map(|text| (text.clone(), term.span.clone())))
            }
            Kind::Parameter(_) => simulation.stack.push(None),
            Kind::Function(inner) => {
                simulate(inner, effects, strings);
                simulation.stack.push(None);
            }
            Kind::Builtin(word) => {
                let effect = Effect::of(word.effect);
                // Nothing holds a function to the type that a word declares for it.
                let runs_function = effect.takes.iter().any(|name| name.starts_with('(') || *name == "fxn");
                let operands =
                    simulation.apply(&Effect { gives: effect.gives.filter(|_| !runs_function), ..effect }, &term.span);
                strings.extend(operands.into_iter().flatten().filter(|_| word.name == "eval"));
            }
            Kind::Defined(id) => drop(simulation.apply(&effects.get(id).cloned().unwrap_or_default(), &term.span)),
        }
    }
    simulation
}

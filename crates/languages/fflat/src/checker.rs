//! Finds faults in the text of a program. Any list may be data and any string a name, so little is certain.

use crate::values::WordValue;
use crate::{dictionary, lexer, words};
use catena_engine::Machine;
use catena_engine::tooling::{Effect, Finding, Simulation};
use catena_values::{Fault, Source, Span, Value};
use foldhash::HashSet;
use std::rc::Rc;

/// The words that bring in names that the text does not show.
const IMPORTERS: [&str; 6] = ["use", "load", "if-exists-load", "define", "import", "eval"];

/// The words that make a name of any value.
const DEFINERS: [&str; 4] = ["sto", ";", ";;", "=>"];

/// The words after which the rest of the text may never run.
const QUEUE_WORDS: [&str; 9] = ["q>", "q@", "<q", "q<", "->", "suspend", "yield", "undo", "exit"];

/// A suggestion costs a look at every name.
const SUGGESTIONS: usize = 100;

fn name_of(word: &WordValue) -> String {
    word.text()[usize::from(word.is_immediate())..].to_lowercase()
}

pub(crate) fn check(machine: &mut Machine, source: &Rc<Source>, given: usize) -> Vec<Finding> {
    let items = match lexer::read(machine, source) {
        Ok(items) => items,
        Err(fault) => return vec![Finding { fault, is_error: true }],
    };
    let words = || items.iter().filter_map(Value::as_object::<WordValue>);
    let in_strings =
        items.iter().filter_map(Value::as_str).flat_map(|text| text.split(|character| !lexer::is_name_char(character)));
    let keys = words().filter(|word| word.is_key()).map(|word| word.text().split('.').next().unwrap_or_default());
    let defined: HashSet<String> = keys.chain(in_strings).map(str::to_lowercase).collect();
    let uses = |names: &[&str]| words().any(|word| names.contains(&name_of(word).as_str()));
    let definers = words().filter(|word| DEFINERS.contains(&word.text())).count();
    let is_certain =
        !uses(&IMPORTERS) && !uses(&QUEUE_WORDS) && definers <= words().filter(|word| word.is_key()).count();

    let (mut findings, mut open, mut simulation) = (Vec::new(), Vec::<&Span>::new(), Simulation::<()>::default());
    for item in &items {
        let word = item.as_object::<WordValue>().filter(|word| !word.is_key());
        let Some((name, span)) = word.and_then(|word| Some((name_of(word), word.span.as_ref()?))) else {
            simulation.stack.extend(open.is_empty().then_some(()));
            continue;
        };
        let first = name.split('.').next().filter(|_| dictionary::is_path(&name)).unwrap_or(&name);
        match name.as_str() {
            "[" => open.push(span),
            "]" if open.pop().is_some() => simulation.stack.extend(open.is_empty().then_some(())),
            "]" => findings.push(Finding {
                fault: Fault::new("`]` closes no `[`").at(span.clone()),
                is_error: is_certain && !simulation.stack.is_empty(),
            }),
            "{" | "}" | "(" | ")" if open.is_empty() => simulation.lose(),
            "{" | "}" | "(" | ")" => {}
            _ if !defined.contains(first) && dictionary::find(machine, &name).is_none() => {
                let fault = if findings.len() < SUGGESTIONS {
                    dictionary::undefined(machine, &name)
                } else {
                    Fault::unknown("word", &name, [])
                };
                findings.push(Finding { fault: fault.at(span.clone()), is_error: is_certain && open.is_empty() });
                simulation.lose();
            }
            _ if !open.is_empty() && !word.is_some_and(WordValue::is_immediate) => {}
            _ => {
                follow(machine, &name, span, open.is_empty() && is_certain && !defined.contains(first), &mut simulation)
            }
        }
    }
    findings
        .extend(open.first().map(|span| Finding::note(Fault::new("this bracket is never closed"), (*span).clone())));
    findings.into_iter().chain(simulation.underflow(given)).collect()
}

fn follow(machine: &mut Machine, name: &str, span: &Span, is_built_in: bool, simulation: &mut Simulation<()>) {
    let is_shared = machine.linker.shared_words().any(|(shared, _)| shared.eq_ignore_ascii_case(name));
    let Some(word) = words::find(name, machine.settings.compat).filter(|_| is_built_in && !is_shared) else {
        return simulation.lose();
    };
    let effect = Effect::of(word.effect);
    // A primitive that lacks operands makes a list of itself, which is no fault.
    if words::is_primitive(word) && simulation.stack.len() < effect.takes.len() {
        return simulation.lose();
    }
    simulation.apply(&effect, span);
    if word.body.runs_code() || name == "@" {
        simulation.lose();
    }
}

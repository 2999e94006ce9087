//! Runs the tests that are written in a file.

use super::glimpse::glimpse_of_stack;
use crate::{Diagnostic, Engine, Error, Language, Severity};
use catena_engine::tooling::{Role, Test};
use catena_engine::{Machine, Stack};
use catena_values::{Cause, Fault, List, Result, Source, Span, Warning};
use std::rc::Rc;

/// How wide a stack may be in a failure.
const WIDTH: usize = 400;

/// How a test ended.
pub type TestOutcome = Result<(), Diagnostic>;

/// Runs Cat's `test:` entries, and the comments of the form `test: CODE ==> CODE`, whose sides must leave equal stacks.
///
/// Each side runs on an empty stack, with the file's definitions. Where those are made by running, the file runs once first,
/// as far as it gets with the values that are on the stack.
pub fn run_tests(engine: &mut Engine, language: Language, name: &str, text: &str) -> Result<Vec<TestOutcome>, Error> {
    let (program, front_end) = (engine.compile(language, name, text)?, language.front_end());
    let mut early_end = None;
    let tests = engine.metered(|machine| {
        let mut tests = front_end.facts().tooling.declared_tests(machine, &program.source);
        tests.extend(in_comments(machine, language, &program.source));
        tests.sort_by_key(|test| test.span.range.start);
        if front_end.facts().tooling.defines_by_running() && !tests.is_empty() {
            match program.run_on(machine) {
                // A report has its definitions first, and then wants its data.
                Err(fault) if matches!(fault.cause, Cause::Underflow { .. } | Cause::Exit(_)) => {
                    front_end.recover(machine);
                    early_end = Some(format!("the file ran only as far as {}", Error::from_fault(&fault)));
                }
                outcome => outcome?,
            }
        }
        Ok(tests)
    })?;
    let mut outcomes = Vec::new();
    for test in &tests {
        outcomes.push(match engine.metered(|machine| run_test(machine, language, test)) {
            Err(error) if error.kind() == crate::ErrorKind::Cancelled => return Err(error),
            Err(error) => Err(failure(test, [error.to_string()].into_iter().chain(early_end.clone()))),
            Ok(outcome) => outcome,
        });
    }
    Ok(outcomes)
}

fn in_comments(machine: &mut Machine, language: Language, source: &Rc<Source>) -> Vec<Test> {
    let tooling = language.front_end().facts().tooling;
    let comments = tooling.outline(machine, source).tokens.into_iter().filter(|token| token.role == Role::Comment);
    let mut tests = Vec::new();
    for comment in comments {
        let mut start = comment.range.start;
        for line in source.text[comment.range].split_inclusive('\n') {
            let rest = line.trim_start_matches(|character: char| !character.is_alphanumeric());
            let offset = start + line.len() - rest.len();
            start += line.len();
            let rest = rest.trim_end().trim_end_matches("*/").trim_end();
            let Some(sides) = rest.strip_prefix("test:") else { continue };
            // An arrow in a string or in brackets is part of the code.
            let splits: Vec<_> = sides.match_indices("==>").map(|(at, _)| [&sides[..at], &sides[at + 3..]]).collect();
            if splits.is_empty() && !sides.is_empty() && !sides.contains("in:") {
                let (message, hint) =
                    ("this is no test".into(), Some("write `test: CODE ==> CODE` on one line".into()));
                machine.io.host.warn(Warning {
                    message,
                    hint,
                    span: Some(Span::new(source, offset..offset + rest.len())),
                });
            }
            let is_whole =
                |[left, _]: &&[&str; 2]| !tooling.outline(machine, &Source::fragment((*left).into())).is_unfinished;
            tests.extend(splits.iter().find(is_whole).or(splits.first()).map(|sides| Test {
                span: Span::new(source, offset..offset + rest.len()),
                sides: sides.map(|side| side.trim().into()),
            }));
        }
    }
    tests
}

fn run_test(machine: &mut Machine, language: Language, test: &Test) -> Result<TestOutcome> {
    let (front_end, file) = (language.front_end(), &test.span.source);
    let mut stacks = Vec::new();
    for side in &test.sides {
        let name = format!("{} (test)", file.name.as_deref().unwrap_or_default());
        let source = Source::file(name, &front_end.facts().tooling.test_program(file, side));
        machine.stack = Stack::default();
        machine.linker.set_program(&source);
        front_end.rewind(machine);
        let code = front_end.compile(machine, &source)?;
        machine.run(code)?;
        stacks.push(List::from_slice(machine.stack.as_slice())?);
    }
    if front_end.facts().tooling.equality().equal(stacks[0].as_value(), stacks[1].as_value()) {
        return Ok(Ok(()));
    }
    let shown = |(side, stack): (&str, &List)| format!("{side} {}", glimpse_of_stack(front_end, stack, WIDTH));
    Ok(Err(failure(test, ["   got:", "wanted:"].into_iter().zip(&stacks).map(shown))))
}

fn failure(Test { span, sides: [left, right] }: &Test, details: impl IntoIterator<Item = String>) -> Diagnostic {
    let code = (!span.text().contains("==>")).then(|| format!("  test: {left} ==> {right}"));
    let diagnostic = Diagnostic::from_fault(&Fault::new("the test failed").at(span.clone()), Severity::Error);
    diagnostic.with_details(code.into_iter().chain(details))
}

//! The small tools: `check`, `test`, `type` and `completions`.

use crate::arguments::Arguments;
use crate::failure::{self, Failure};
use crate::run::Job;
use crate::source::Source;
use crate::stopping;
use catena::tools::{self, Checker};
use catena::{Diagnostic, ErrorKind, Limits, Severity};
use clap::CommandFactory;
use std::time::Duration;

/// A checker that knows the call's libraries.
pub fn checker(call: &Arguments, limits: Limits) -> Result<Checker, Failure> {
    let mut checker = Checker::new(call.options().on_warning(|_| {}), limits);
    for file in &call.libraries {
        let library = Source::of_library(file)?;
        checker.use_library(library.language, library.name, &library.text)?;
    }
    Ok(checker)
}

/// Does every file, whatever becomes of the others. `work` gives whether all is well.
fn for_each_file(
    call: &Arguments,
    files: &[String],
    mut work: impl FnMut(&Source<'_>) -> Result<bool, Failure>,
) -> Result<(), Failure> {
    let mut status = 0;
    let sources = call.code.iter().map(|code| Ok(Source::of_code(call, code)));
    for source in sources.chain(files.iter().map(|file| Source::named(call, file))) {
        status = status.max(match source.and_then(|source| work(&source)) {
            Ok(is_well) => i32::from(!is_well),
            Err(Failure::Engine(error)) if error.kind() == ErrorKind::Cancelled => return Err(error.into()),
            Err(failure) => failure.report(),
        });
    }
    if status == 0 { Ok(()) } else { Err(Failure::Told(status)) }
}

pub fn check(call: &Arguments, files: &[String]) -> Result<(), Failure> {
    let given = call.reading.inputs()?.len() + call.parameters.len();
    for_each_file(call, files, |source| {
        let checker = checker(call, call.limits(Duration::ZERO))?;
        let findings = checker.check(source.language, source.name, &source.text, given);
        for finding in &findings {
            match finding.place() {
                None if files.len() > 1 => failure::say(&format!("{}: {}", source.name, finding.render(false))),
                _ => failure::show(finding),
            }
        }
        Ok(findings.iter().all(|finding| finding.severity() != Severity::Error))
    })
}

pub fn test(call: &Arguments, files: &[String]) -> Result<(), Failure> {
    for_each_file(call, files, |source| {
        let mut job = Job::new(call, call.options());
        stopping::on_interrupt(job.engine.canceller());
        job.use_libraries()?;
        job.push_values(source.language)?;
        let outcomes = tools::run_tests(job.in_time(), source.language, source.name, &source.text)?;
        let failures: Vec<&Diagnostic> = outcomes.iter().filter_map(|outcome| outcome.as_ref().err()).collect();
        failures.iter().copied().for_each(failure::show);
        let tally = format!("{} passed, {} failed", outcomes.len() - failures.len(), failures.len());
        failure::print(&format!("{}: {}", source.name, if outcomes.is_empty() { "no tests" } else { &tally }))?;
        Ok(failures.is_empty())
    })
}

pub fn print_type(call: &Arguments, expression: &str) -> Result<(), Failure> {
    let mut job = Job::new(call, call.options());
    job.use_libraries()?;
    failure::print(&job.in_time().cat_type(expression)?)
}

pub fn print_completions(shell: clap_complete::Shell) -> Result<(), Failure> {
    // The generator panics if it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "catena", &mut script);
    failure::print(String::from_utf8_lossy(&script).trim_end())
}

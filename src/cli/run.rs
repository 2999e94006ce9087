//! Runs a program on its data, and writes the result.

use crate::arguments::{Arguments, Parameter};
use crate::failure::{self, Failure};
use crate::source::Source;
use crate::{pipes, stopping};
use catena::tools::Watcher;
use catena::{Engine, Format, Input, Language, Output};
use std::io::{self, IsTerminal, Write};
use std::mem::ManuallyDrop;
use std::time::Instant;

/// An engine that is being set up as a call says. All its stages share one time limit.
pub struct Job<'a> {
    call: &'a Arguments,
    pub engine: Engine,
    start: Instant,
}

impl<'a> Job<'a> {
    pub fn new(call: &'a Arguments, options: catena::Options) -> Job<'a> {
        Job { call, engine: Engine::with_options(options), start: Instant::now() }
    }

    /// A terminal gets each line as it is printed, and has a user who can close a window. Anything else gets large blocks.
    pub fn with_console(call: &'a Arguments) -> Job<'a> {
        let options = call.options().input(io::BufReader::new(io::stdin()));
        if io::stdout().is_terminal() {
            Job::new(call, options.output(io::stdout()).window(true))
        } else if call.writing.has_file() {
            Job::new(call, options.output(io::BufWriter::new(pipes::BesideFile)))
        } else {
            Job::new(call, options.output(io::BufWriter::new(io::stdout())))
        }
    }

    /// The engine, with the time that is left.
    pub fn in_time(&mut self) -> &mut Engine {
        self.engine.set_limits(self.call.limits(self.start.elapsed()));
        &mut self.engine
    }

    pub fn use_libraries(&mut self) -> Result<(), Failure> {
        self.call.libraries.iter().try_for_each(|file| {
            let library = Source::of_library(file)?;
            Ok(self.in_time().use_library(library.language, library.name, &library.text)?)
        })
    }

    /// Pushes the inputs, unless they are for `--each`, and then the parameters.
    pub fn push_values(&mut self, language: Language) -> Result<(), Failure> {
        let call = self.call;
        for (path, input) in call.reading.inputs()?.iter().filter(|_| !call.reading.each) {
            self.in_time().read(language, input, call.reading.open(path)?)?;
        }
        let json = Input::named("--push-json").format(Format::Json);
        Ok(call.parameters.iter().try_for_each(|parameter| match parameter {
            Parameter::Text(text) => self.engine.push(text),
            Parameter::Json(text) => self.engine.read(language, &json, text.as_bytes()),
        })?)
    }

    /// Starts `--trace` and `--profile`. Gives the watcher if it has a profile to report.
    pub fn watch(&mut self) -> Option<Watcher> {
        let trace = self.call.trace.then(|| Box::new(pipes::Trace(self.engine.canceller())) as Box<dyn Write>);
        let watcher = (self.call.trace || self.call.profile).then(|| Watcher::attach(&mut self.engine, trace));
        watcher.filter(|_| self.call.profile)
    }
}

pub fn run(call: &Arguments) -> Result<(), Failure> {
    let inputs = call.reading.inputs()?;
    call.timeout.into_iter().for_each(stopping::when_overdue);
    let source = Source::load(call)?;
    let mut output = call.writing.output(call.reading.each)?;
    // The process is about to end, and freeing a million rows one by one takes time.
    let mut job = ManuallyDrop::new(Job::with_console(call));
    job.engine.set_arguments(source.arguments);
    stopping::on_interrupt(job.engine.canceller());

    job.use_libraries()?;
    let program = job.in_time().compile(source.language, source.name, &source.text)?;
    job.push_values(source.language)?;
    let watcher = job.watch();
    let outcome = match &mut output {
        Some(output) if call.reading.each => inputs.iter().try_for_each(|(path, input)| {
            Ok(job.in_time().execute_for_each(&program, input, call.reading.open(path)?, output)?)
        }),
        output => job.in_time().execute(&program).map_err(Failure::from).and_then(|()| {
            Ok(match output {
                Some(output) => job.in_time().write(output),
                None if call.writing.json => job.in_time().print_stack_as_json(),
                None => job.in_time().print_stack(),
            }?)
        }),
    };
    watcher.inspect(|watcher| failure::say(&watcher.profile()));
    outcome?;
    output.map(Output::finish).transpose()?;
    Ok(job.in_time().wait_for_window()?)
}

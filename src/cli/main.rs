//! The `catena` command. It uses nothing but the package's public API.

mod arguments;
mod data;
mod failure;
mod progress;
mod source;

use arguments::{Arguments, Parameter, Tool};
use catena::{Canceller, Engine, Format, Input, Limits, Options};
use failure::{Failure, INTERRUPTED};
use source::Source;
use std::io::{self, IsTerminal, Write};
use std::mem::ManuallyDrop;
use std::time::{Duration, Instant};
use std::{process, thread};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// How long the engine gets to stop by itself. It cannot while it waits for input.
const GRACE: Duration = Duration::from_millis(250);

fn main() {
    let call = Arguments::of_process();
    let outcome = match &call.tool {
        Some(Tool::Type { expression }) => print_type(&call, expression),
        None => run(&call),
    };
    process::exit(outcome.map_or_else(|failure| failure.report(), |()| 0));
}

fn run(call: &Arguments) -> Result<(), Failure> {
    let inputs = call.reading.inputs()?;
    let source = Source::load(call)?;
    let mut output = call.writing.output(call.reading.each)?;
    let options = Options::default().compat(call.compat).system_access(!call.sandbox).on_warning(failure::show);
    // The process is about to end, and freeing a million rows one by one takes time.
    let mut engine = ManuallyDrop::new(Engine::with_options(with_console(options.jit(!call.no_jit))));
    engine.set_arguments(source.arguments);
    stop_on_interrupt(engine.canceller());
    if let Some(timeout) = call.timeout {
        stop_when_overdue(timeout);
    }
    let start = Instant::now();

    for file in &call.libraries {
        let library = Source::of_file(file, None)?;
        in_time(&mut engine, call, start).use_library(library.language, library.name, &library.text)?;
    }
    let program = in_time(&mut engine, call, start).compile(source.language, source.name, &source.text)?;
    for (path, input) in inputs.iter().filter(|_| !call.reading.each) {
        in_time(&mut engine, call, start).read(source.language, input, call.reading.open(path)?)?;
    }
    for parameter in &call.parameters {
        match parameter {
            Parameter::Text(text) => engine.push(text)?,
            Parameter::Json(json) => {
                engine.read(source.language, &Input::named("--push-json").format(Format::Json), json.as_bytes())?;
            }
        }
    }
    let outcome = match &mut output {
        Some(output) if call.reading.each => inputs.iter().try_for_each(|(path, input)| {
            Ok(in_time(&mut engine, call, start).execute_for_each(&program, input, call.reading.open(path)?, output)?)
        }),
        output => in_time(&mut engine, call, start).execute(&program).map_err(Failure::from).and_then(|()| {
            let engine = in_time(&mut engine, call, start);
            Ok(match output {
                Some(output) => engine.write(output),
                None if call.writing.json => engine.print_stack_as_json(),
                None => engine.print_stack(),
            }?)
        }),
    };
    outcome?;
    output.map(catena::Output::finish).transpose()?;
    Ok(in_time(&mut engine, call, start).wait_for_window()?)
}

fn in_time<'a>(engine: &'a mut Engine, call: &Arguments, start: Instant) -> &'a mut Engine {
    engine.set_limits(limits_left(call, start));
    engine
}

/// The limits for the next stage. All the stages share one time limit.
fn limits_left(call: &Arguments, start: Instant) -> Limits {
    let limits = Limits::default();
    let limits = call.timeout.map_or(limits, |time| limits.time(time.saturating_sub(start.elapsed())));
    let limits = call.max_steps.map_or(limits, |steps| limits.steps(steps));
    call.max_memory.map_or(limits, |bytes| limits.memory(bytes))
}

fn stop_on_interrupt(canceller: Canceller) {
    // Without the handler, the system's own ends the process, with the same status.
    let _ = ctrlc::set_handler(move || {
        canceller.cancel();
        thread::sleep(GRACE);
        process::exit(INTERRUPTED);
    });
}

fn stop_when_overdue(timeout: Duration) {
    let _ = thread::Builder::new().spawn(move || {
        thread::sleep(timeout.saturating_add(GRACE));
        failure::say("error: the time limit was reached");
        process::exit(1);
    });
}

/// A terminal gets each line as it is printed, and has a user who can close a window. Anything else gets large blocks.
fn with_console(options: Options) -> Options {
    let options = options.input(io::BufReader::new(io::stdin()));
    if io::stdout().is_terminal() {
        options.output(io::stdout()).window(true)
    } else {
        options.output(io::BufWriter::new(io::stdout()))
    }
}

fn print_type(call: &Arguments, expression: &str) -> Result<(), Failure> {
    let mut engine = Engine::with_options(Options::default().compat(call.compat).system_access(!call.sandbox));
    engine.set_limits(limits_left(call, Instant::now()));
    // Nobody may be listening, and that is no fault.
    let _ = writeln!(io::stdout(), "{}", engine.cat_type(expression)?);
    Ok(())
}

//! The `catena` command. It uses nothing but the package's public API.

mod arguments;
mod failure;
mod program;

use arguments::{Arguments, Parameter, Tool};
use catena::{Canceller, Engine, Format, Limits, Options};
use failure::{Failure, INTERRUPTED};
use program::Program;
use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::mem::ManuallyDrop;
use std::path::Path;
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
    let formats: Vec<Format> = call.input.iter().map(|path| format_of(call, path)).collect::<Result<_, _>>()?;
    let program = Program::load(call)?;
    let options = Options::default().compat(call.compat).system_access(true).on_warning(failure::show);
    // The process is about to end, and freeing a million rows one by one takes time.
    let mut engine = ManuallyDrop::new(Engine::with_options(with_console(options.jit(!call.no_jit))));
    engine.set_arguments(program.arguments);
    stop_on_interrupt(engine.canceller());
    if let Some(timeout) = call.timeout {
        stop_when_overdue(timeout);
    }
    let start = Instant::now();

    for (path, format) in call.input.iter().zip(formats) {
        engine.set_limits(limits_left(call, start));
        push_input(&mut engine, path, format)?;
    }
    for parameter in &call.parameters {
        match parameter {
            Parameter::Text(text) => engine.push_text(text)?,
            Parameter::Json(json) => engine.push_data(Format::Json, "--push-json", json.as_bytes())?,
        }
    }
    engine.set_limits(limits_left(call, start));
    engine.run(program.language, program.name, &program.text)?;
    engine.set_limits(limits_left(call, start));
    if call.json { engine.print_stack_as_json() } else { engine.print_stack() }?;
    engine.set_limits(limits_left(call, start));
    Ok(engine.wait_for_window()?)
}

fn format_of(call: &Arguments, path: &Path) -> Result<Format, Failure> {
    let unknown =
        || Failure::WrongCall(format!("cannot tell the format of {}: give --from csv, json or jsonl", path.display()));
    call.from.or_else(|| Format::from_path(path)).ok_or_else(unknown)
}

fn push_input(engine: &mut Engine, path: &Path, format: Format) -> Result<(), Failure> {
    if path == "-" {
        return Ok(engine.push_data(format, "(standard input)", io::stdin().lock())?);
    }
    let name = path.display().to_string();
    let file = File::open(path).map_err(|error| program::unreadable(&name, &error))?;
    Ok(engine.push_data(format, &name, file)?)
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
    let mut engine = Engine::with_options(Options::default().compat(call.compat).system_access(true));
    engine.set_limits(limits_left(call, Instant::now()));
    // Nobody may be listening, and that is no fault.
    let _ = writeln!(io::stdout(), "{}", engine.cat_type(expression)?);
    Ok(())
}

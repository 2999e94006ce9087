//! What the fuzz targets do. Any error is fine; a panic, a hang or unbounded memory is a finding.

use catena::tools::{Checker, Outline};
use catena::{Engine, Error, Format, Input, Language, Limits, Options, Output};
use catena_engine::Tiers;
use std::time::Duration;

fn limits() -> Limits {
    Limits::default().steps(3000).memory(2 << 20).time(Duration::from_millis(30))
}

/// An engine in the sandbox, which optimises early.
fn engine(options: Options) -> Engine {
    let mut engine = Engine::with_options(options.on_warning(|warning| drop(warning.render(false))));
    engine.set_limits(limits());
    engine.internals().settings.tiers = Tiers { calls: 1, rounds: 2, native: 40 };
    engine
}

fn render<T>(outcome: Result<T, Error>) -> Option<T> {
    outcome.inspect_err(|error| drop(error.diagnostic().render(false))).ok()
}

fn run_and_show(engine: &mut Engine, language: Language, text: &str) {
    render(engine.run(language, "fuzz", text));
    render(engine.print_stack());
    render(engine.stack_as_json());
}

/// Outlines a text, checks it, and runs it.
pub fn program(language: Language, text: &str) {
    for token in Outline::of(language, text).tokens {
        assert!(text.get(token.bytes).is_some());
    }
    let options = || Options::default().compat(text.len() % 4 == 3).jit(false);
    for finding in Checker::new(options(), limits()).check(language, "fuzz", text, 0).iter().take(3) {
        finding.render(false);
    }
    run_and_show(&mut engine(options()), language, text);
}

/// Runs the parts of a text on one engine with its native tier. Each starts with `§` and a character that picks its language.
pub fn programs_on_one_stack(text: &str) {
    let mut engine = engine(Options::default());
    for (number, part) in text.split('§').take(5).enumerate() {
        let mut characters = part.chars();
        let Some(choice) = characters.next().map(|choice| choice as usize) else { continue };
        let language = Language::ALL[choice % Language::ALL.len()];
        if choice & 8 == 0 {
            run_and_show(&mut engine, language, characters.as_str());
        } else {
            render(engine.use_library(language, &format!("f{number}"), characters.as_str()));
        }
    }
    render(engine.write(&mut Output::new(Format::Table)));
}

/// Reads data as its first two bytes say, and writes it again.
pub fn data(bytes: &[u8]) {
    let [kind, flags, data @ ..] = bytes else { return };
    let (kind, is_set) = (usize::from(*kind), |bit: u8| flags >> bit & 1 == 1);
    let name = ["a.csv", "a.tsv", "a.json", "a.jsonl", "a"][kind % 5];
    let mut input = Input::named(name).header(!is_set(0)).text(is_set(1));
    input = if is_set(2) { input.skip(1) } else { input };
    input = if is_set(3) { input.decimal(',').delimiter(';').null("n/a") } else { input };
    input = if is_set(4) { input.encoding("utf-16") } else { input };
    let (language, mut engine) = (Language::ALL[kind / 5 % 4], engine(Options::default().jit(false)));
    if is_set(6) {
        // Into columns, however short it is.
        let store = engine.internals().meter.store();
        let mut tuning = store.tuning();
        (tuning.least_lanes, tuning.page_lanes, tuning.block_bytes) = (0, 4, 64);
        store.tune(tuning);
    }
    let format =
        [Format::Csv, Format::Tsv, Format::JsonLines, Format::Json, Format::Table, Format::Markdown][kind / 20 % 6];
    if !is_set(5) {
        render(engine.read(language, &input, data).and_then(|()| engine.write(&mut Output::new(format))));
    } else if let Some(program) = render(engine.compile(language, "fuzz", "")) {
        render(engine.execute_for_each(&program, &input, data, &mut Output::new(format)));
    }
}

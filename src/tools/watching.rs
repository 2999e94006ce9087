//! Tracing and profiling.

use super::glimpse::{glimpse, glimpse_of_stack};
use crate::Engine;
use catena_engine::Step;
use catena_values::fault::shortened_to;
use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt::Write as _;
use std::io::Write;
use std::rc::Rc;
use std::time::Duration;

const WORD_WIDTH: usize = 24;
const STACK_WIDTH: usize = 90;
const DEEPEST_INDENT: usize = 20;

#[derive(Clone, Copy, Default)]
struct Tally {
    calls: u64,
    total: Duration,
    own: Duration,
}

/// Sees each word of an engine's programs as it is written. They run unoptimised meanwhile, and so much more slowly.
pub struct Watcher(Rc<RefCell<HashMap<String, Tally>>>);

impl Watcher {
    /// Starts to watch. When a word ends, `trace` gets a line with the word and the stack.
    pub fn attach(engine: &mut Engine, mut trace: Option<Box<dyn Write>>) -> Watcher {
        let tallies = Rc::new(RefCell::new(HashMap::<String, Tally>::new()));
        let watcher = Watcher(tallies.clone());
        engine.machine.watch(move |step| {
            trace.take_if(|trace| trace.write_all(trace_line(step).as_bytes()).is_err());
            let (Ok(span), false) = (step.word, step.is_literal) else { return };
            let (mut tallies, time) = (tallies.borrow_mut(), step.time);
            let tally = match tallies.get_mut(span.text()) {
                Some(tally) => tally,
                None => tallies.entry(span.text().into()).or_default(),
            };
            tally.calls += 1;
            tally.own += time.saturating_sub(step.time_in_others);
            tally.total += if step.is_recursive { Duration::ZERO } else { time };
        });
        watcher
    }

    /// A table of the calls and the time of each word so far, the slowest first.
    pub fn profile(&self) -> String {
        let tallies = self.0.borrow();
        let mut rows: Vec<_> = tallies.iter().collect();
        rows.sort_by_key(|(word, tally)| (std::cmp::Reverse(tally.total), *word));
        let mut table = format!("{:>12} {:>12} {:>12}  word", "calls", "total ms", "own ms");
        for (word, Tally { calls, total, own }) in rows {
            let [total, own] = [total, own].map(|time| time.as_secs_f64() * 1e3);
            let _ = write!(table, "\n{calls:>12} {total:>12.3} {own:>12.3}  {}", on_one_line(word));
        }
        table
    }
}

fn on_one_line(word: &str) -> String {
    shortened_to(word, 60).replace(char::is_control, " ")
}

fn trace_line(step: &Step<'_>) -> String {
    let word =
        step.word.map_or_else(|value| glimpse(step.language, value, WORD_WIDTH), |span| on_one_line(span.text()));
    let word = "  ".repeat(step.nesting.min(DEEPEST_INDENT)) + &word;
    format!("{word:WORD_WIDTH$} │ {}\n", glimpse_of_stack(step.language, step.stack, STACK_WIDTH))
}

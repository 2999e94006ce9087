//! Follows plain code word by word, for tracing and profiling.

use super::Machine;
use crate::{Code, Language, Op};
use catena_values::{Span, Value};
use std::rc::Rc;
use std::time::{Duration, Instant};

/// A word or literal of the program's text that has just ended.
pub struct Step<'a> {
    /// Where it is written, or else the literal's value.
    pub word: Result<&'a Span, &'a Value>,
    /// Whose it is.
    pub language: &'static dyn Language,
    /// Whether it only pushed a constant.
    pub is_literal: bool,
    /// How many words it is running within.
    pub nesting: usize,
    /// The stack after it.
    pub stack: &'a [Value],
    /// The time since it started.
    pub time: Duration,
    /// How much of that was spent in other words.
    pub time_in_others: Duration,
    /// Whether it is running within a word of the same spelling.
    pub is_recursive: bool,
}

/// Hears the name of each word that a program calls.
pub type Observer = fn(&mut Machine, &str);

/// Those who follow the run. Only plain code runs while there is an observer or a watch.
#[derive(Default)]
pub(super) struct Watchers {
    /// A program's own profiler.
    pub(super) observer: Option<Observer>,
    /// The user's tracer or profiler.
    pub(super) watch: Option<Box<Watch>>,
    /// Gets the listing of all code that moves up a tier.
    pub(super) lister: Option<fn(&str)>,
}

impl Watchers {
    /// Lists plain code, and what has been made of it.
    pub(super) fn list(&self, plain: &Code, optimised: &Code) {
        if let Some(lister) = self.lister {
            lister(&plain.listing());
            lister(&optimised.listing());
        }
    }

    /// After a fault, the words that were running never end.
    pub(super) fn forget_running_words(&mut self) {
        if let Some(watch) = &mut self.watch {
            watch.running.clear();
            watch.spellings.clear();
        }
    }
}

struct Running {
    word: Result<Span, Value>,
    language: &'static dyn Language,
    /// The number of frames beneath its own.
    depth: usize,
    is_literal: bool,
    /// Its frame has nothing left to do after it, and may have made way for a tail call.
    is_last: bool,
    has_lost_frame: bool,
    start: Instant,
    in_others: Duration,
}

pub(super) struct Watch {
    running: Vec<Running>,
    /// How many of them have each spelling.
    spellings: foldhash::HashMap<catena_values::Text, usize>,
    listener: Box<dyn FnMut(&Step<'_>)>,
}

impl Watch {
    fn end_while(&mut self, stack: &[Value], has_ended: impl Fn(&Running) -> bool) {
        while self.running.last().is_some_and(&has_ended) {
            self.end_innermost(stack);
        }
    }

    fn end_innermost(&mut self, stack: &[Value]) {
        let Some(Running { word, language, is_literal, start, in_others, .. }) = self.running.pop() else { return };
        let time = start.elapsed();
        if let Some(outer) = self.running.last_mut() {
            outer.in_others += time;
        }
        let mut is_recursive = false;
        if let Ok(span) = &word
            && let Some(count) = self.spellings.get_mut(span.text())
        {
            *count -= 1;
            is_recursive = *count > 0;
        }
        let nesting = self.running.len();
        (self.listener)(&Step {
            word: word.as_ref(),
            language,
            is_literal,
            nesting,
            stack,
            time,
            time_in_others: in_others,
            is_recursive,
        });
    }

    /// Sees the instruction that is about to run in a frame with so many beneath it.
    fn see(&mut self, code: &Code, pc: usize, depth: usize, stack: &[Value]) {
        if pc == 0 {
            self.note_tail_call(depth, stack);
        }
        self.end_while(stack, |top| top.depth > depth);
        let Some(site) = code.plain().filter(|_| !code.is_template).map(|plain| &plain.sites[pc]) else { return };
        let op = &code.ops[pc];
        let is_own = |top: &Running| top.depth == depth && !top.has_lost_frame;
        let word = match (op, &site.span) {
            (Op::Return { .. }, _) => return self.end_while(stack, |top| top.depth == depth),
            (Op::Push(value), _) if !code.language.facts().tooling.has_literal_spans() => Err(value.clone()),
            (_, Some(span)) => Ok(span),
            (_, None) => return,
        };
        let is_same = |top: &Running| match (&top.word, &word) {
            (Ok(a), Ok(b)) => a.range == b.range && Rc::ptr_eq(&a.source, &b.source),
            _ => false,
        };
        self.end_while(stack, |top| is_own(top) && !is_same(top));
        if !self.running.last().is_some_and(is_own) {
            if let Ok(span) = word {
                *self.spellings.entry(span.text().into()).or_default() += 1;
            }
            self.running.push(Running {
                word: word.cloned(),
                language: code.language,
                depth,
                is_literal: true,
                is_last: false,
                has_lost_frame: false,
                start: Instant::now(),
                in_others: Duration::ZERO,
            });
        }
        if let Some(top) = self.running.last_mut() {
            top.is_literal &= matches!(op, Op::Push(_));
            top.is_last = code.is_finished_at(pc + 1) && !top.is_literal;
        }
    }

    /// A frame is starting at this depth. Words whose frames it has replaced go on until it ends. Only the first
    /// is kept, so that a loop of tail calls needs no more memory.
    fn note_tail_call(&mut self, depth: usize, stack: &[Value]) {
        let replaced = self.running.iter().rev().take_while(|word| word.depth >= depth && word.is_last).count();
        if replaced == 0 {
            return;
        }
        for _ in 1..replaced {
            self.end_innermost(stack);
        }
        if let Some(first) = self.running.last_mut() {
            first.depth = depth;
            first.has_lost_frame = true;
        }
    }
}

impl Machine {
    /// Has each word told of when it ends. From now on only plain code runs.
    pub fn watch(&mut self, listener: impl FnMut(&Step<'_>) + 'static) {
        self.watchers.watch =
            Some(Box::new(Watch { running: Vec::new(), spellings: Default::default(), listener: Box::new(listener) }));
        self.settings.tiers = super::Tiers::PLAIN;
        self.invalidate();
    }

    /// Has the listing of all code that is optimised or compiled from now on given to `lister`.
    pub fn list_code(&mut self, lister: fn(&str)) {
        self.watchers.lister = Some(lister);
    }

    pub(super) fn show_instruction(&mut self, code: &Code, pc: usize) {
        let depth = self.calls.frames.len() + self.versions.outer_runs as usize * catena_values::limits::MAX_DEPTH;
        if let Some(watch) = &mut self.watchers.watch {
            watch.see(code, pc, depth, self.stack.as_slice());
        }
    }

    /// Tells of the words that are still running when a run ends.
    pub(super) fn end_watched_run(&mut self) {
        let depth = self.versions.outer_runs as usize * catena_values::limits::MAX_DEPTH;
        if let Some(watch) = &mut self.watchers.watch {
            watch.end_while(self.stack.as_slice(), |top| top.depth >= depth);
        }
    }
}

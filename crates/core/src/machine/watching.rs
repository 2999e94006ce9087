//! Follows plain code word by word, for tracing and profiling.

use super::Machine;
use crate::{Code, Language, Op, Span, Value};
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
    /// The time since it started, and how much of that was spent in other words.
    pub time: (Duration, Duration),
    /// Whether it is running within a word of the same spelling.
    pub is_recursive: bool,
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
    spellings: foldhash::HashMap<crate::Text, usize>,
    listener: Box<dyn FnMut(&Step<'_>)>,
}

impl Watch {
    fn end_while(&mut self, stack: &[Value], has_ended: impl Fn(&Running) -> bool) {
        while let Some(Running { word, language, is_literal, start, in_others, .. }) =
            self.running.pop_if(|top| has_ended(top))
        {
            let (time, nesting) = (start.elapsed(), self.running.len());
            self.running.last_mut().into_iter().for_each(|outer| outer.in_others += time);
            let count = word.as_ref().ok().and_then(|span| self.spellings.get_mut(span.text()));
            let is_recursive = count.is_some_and(|count| std::mem::replace(count, *count - 1) > 1);
            (self.listener)(&Step {
                word: word.as_ref(),
                language,
                is_literal,
                nesting,
                stack,
                time: (time, in_others),
                is_recursive,
            });
        }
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
            (Op::Push(value), _) if !code.language.tooling().has_literal_spans() => Err(value.clone()),
            (_, Some(span)) => Ok(span),
            (_, None) => return,
        };
        let is_same = |top: &Running| matches!((&top.word, &word), (Ok(a), Ok(b)) if a.range == b.range && Rc::ptr_eq(&a.source, &b.source));
        self.end_while(stack, |top| is_own(top) && !is_same(top));
        if !self.running.last().is_some_and(is_own) {
            word.iter().for_each(|span| *self.spellings.entry(span.text().into()).or_default() += 1);
            let (word, language, start, in_others) = (word.cloned(), code.language, Instant::now(), Duration::ZERO);
            self.running.push(Running {
                word,
                language,
                depth,
                is_literal: true,
                is_last: false,
                has_lost_frame: false,
                start,
                in_others,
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
        let kept = self.running.len() - replaced.saturating_sub(1);
        let surplus = std::cell::Cell::new(self.running.len() - kept);
        self.end_while(stack, |_| surplus.replace(surplus.get().saturating_sub(1)) > 0);
        if let Some(first) = self.running.last_mut().filter(|_| replaced > 0) {
            (first.depth, first.has_lost_frame) = (depth, true);
        }
    }
}

impl Machine {
    /// Has each word told of when it ends. From now on only plain code runs.
    pub fn watch(&mut self, listener: impl FnMut(&Step<'_>) + 'static) {
        self.watch =
            Some(Box::new(Watch { running: Vec::new(), spellings: Default::default(), listener: Box::new(listener) }));
        self.tiers = super::Tiers::PLAIN;
        self.invalidate();
    }

    pub(super) fn show_instruction(&mut self, code: &Code, pc: usize) {
        let depth = self.frames.len() + self.versions.outer_runs as usize * crate::limits::MAX_DEPTH;
        self.watch.iter_mut().for_each(|watch| watch.see(code, pc, depth, self.stack.as_slice()));
    }

    /// Tells of the words that are still running when a run ends, unless it has failed.
    pub(super) fn end_watched_run(&mut self, has_failed: bool) {
        let depth = self.versions.outer_runs as usize * crate::limits::MAX_DEPTH;
        if let Some(watch) = &mut self.watch {
            if has_failed {
                watch.running.clear();
                watch.spellings.clear();
            }
            watch.end_while(self.stack.as_slice(), |top| top.depth >= depth);
        }
    }
}

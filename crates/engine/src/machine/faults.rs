//! What the machine does with a fault: it finds the place, and then a handler.

use super::{Frame, Frames, Machine};
use crate::Language;
use catena_values::fault::{Call, shortened};
use catena_values::{Cause, Fault, Result, Span};

/// A trace keeps this many of the innermost frames, and as many of the outermost.
const TRACED_FRAMES: usize = 24;

impl Machine {
    /// The frame of the nearest handler that catches the fault. The frame that failed is on top of the others.
    pub(super) fn unwind(&mut self, mut fault: Fault) -> Result<Frame> {
        self.calls.request = None;
        self.locate(&mut fault);
        if let (Cause::Underflow { .. }, Some(language)) = (&fault.cause, self.running_language())
            && language.make_up_for_underflow(&mut Frames(self))?
        {
            return Ok(self.resume_top());
        }
        while let Some(handler) = self.calls.handlers.pop() {
            if !matches!(fault.cause, Cause::Limit(_) | Cause::Exit(_))
                && let Some(caught) = (handler.catch)(self, &fault)
            {
                self.abandon_frames(handler.frames, Some(handler.frame.code.language));
                self.calls.held.truncate(handler.held);
                self.stack.set_floor(handler.floor);
                self.stack.push(caught);
                self.calls.request = None;
                return Ok(handler.frame);
            }
        }
        if let (Cause::Thrown(value), Some(language)) = (&fault.cause, self.running_language()) {
            fault.cause = Cause::Message(format!("{} was thrown, and nothing caught it", language.describe(value)));
        }
        Err(fault)
    }

    /// Drops all but so many frames. Each language but the one that has caught the fault hears of its own.
    pub(super) fn abandon_frames(&mut self, kept: usize, catcher: Option<&'static dyn Language>) {
        let may_be_mixed = self.linker.has_libraries() || self.versions.outer_runs > 0;
        while may_be_mixed && self.calls.frames.len() > kept {
            for frame in self.calls.frames.pop().iter().flat_map(Frame::plain_frames) {
                if catcher != Some(frame.code.language) {
                    frame.code.language.abandon(self, &frame.code);
                }
            }
        }
        self.calls.frames.truncate(kept);
    }

    fn running_language(&self) -> Option<&'static dyn Language> {
        self.calls.frames.last().map(|top| top.plain_frames()[0].code.language)
    }

    fn locate(&self, fault: &mut Fault) {
        if fault.is_from_inner_run {
            fault.is_from_inner_run = false;
            fault.trace.extend(self.trace());
            return;
        }
        if fault.is_located {
            return;
        }
        fault.is_located = true;
        let (calls, language) = (self.trace(), self.running_language());
        // A fault that names its own place is more exact than the running word.
        let own_places = fault.trace.len();
        fault.trace.extend(calls.into_iter().skip(own_places));
        let mut caller = None;
        for call in fault.trace.iter_mut().rev() {
            call.span = self.in_file(&call.span, caller.as_ref());
            if call.span.source.name.is_some() {
                caller = Some(call.span.clone());
            }
        }
        if let (Cause::Operand { wanted, got }, Some(language)) = (&fault.cause, language) {
            let word = shortened(fault.trace.first().map_or("this", |call| call.span.text()));
            fault.cause = Cause::Message(format!("`{word}` wants {wanted}, but got {}", language.describe(got)));
        }
    }

    /// The words that are running, innermost first.
    fn trace(&self) -> Vec<Call> {
        let omitted = self.calls.frames.len().saturating_sub(2 * TRACED_FRAMES);
        let (outer, inner) = self.calls.frames.split_at(if omitted > 0 { TRACED_FRAMES } else { 0 });
        let mut calls: Vec<Call> = Vec::new();
        let mut is_below_gate = false;
        for (frames, omitted) in [(&inner[omitted..], omitted), (outer, 0)] {
            for frame in frames.iter().rev().flat_map(Frame::plain_frames) {
                let site = frame.code.plain().and_then(|plain| plain.sites.get(frame.pc.checked_sub(1)?));
                // Plain code drops a finished caller and optimised code need not, so none is shown
                // but that of a gate, which both keep.
                if let Some(span) = site.and_then(|site| site.span.clone())
                    && (calls.is_empty() || is_below_gate || !frame.is_finished())
                {
                    calls.push(Call { span, inside: frame.code.name.clone(), omitted: 0 });
                }
                let is_gate = frame.code.is_template && frame.code.name.is_some();
                is_below_gate = is_gate || (is_below_gate && frame.code.is_template);
            }
            if let Some(last) = calls.last_mut() {
                last.omitted += omitted;
            }
        }
        calls
    }

    /// For a place in a code string, the same place in the literal that the string came from, if there is one.
    fn in_file(&self, span: &Span, caller: Option<&Span>) -> Span {
        if span.source.name.is_some() {
            return span.clone();
        }
        let near_caller = || caller.and_then(|caller| span.within(&caller.source, caller.range.start));
        let anywhere = || self.linker.files.iter().rev().find_map(|file| span.within(file, 0));
        near_caller().or_else(anywhere).unwrap_or_else(|| span.clone())
    }
}

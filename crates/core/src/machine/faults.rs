//! What the machine does with a fault: it finds the place, and then a handler.

use super::{Frame, Frames, Machine};
use crate::code::Catcher;
use crate::fault::{Call, shortened};
use crate::{Cause, Fault, Language, Result, Span};

/// A trace keeps this many of the innermost frames, and as many of the outermost.
const TRACED_FRAMES: usize = 24;

/// A `Try` that has not ended.
pub(super) struct Handler {
    pub(super) frame: Frame,
    pub(super) catch: Catcher,
    pub(super) frames: usize,
    pub(super) held: usize,
    pub(super) floor: usize,
}

impl Machine {
    /// The frame of the nearest handler that catches the fault. The frame that failed is on top of the others.
    pub(super) fn unwind(&mut self, mut fault: Fault) -> Result<Frame> {
        self.request = None;
        self.locate(&mut fault);
        if let (Cause::Underflow { .. }, Some(language)) = (&fault.cause, self.running_language())
            && language.make_up_for_underflow(&mut Frames(self))?
        {
            return Ok(self.resume_top());
        }
        while let Some(handler) = self.handlers.pop() {
            if !matches!(fault.cause, Cause::Limit(_) | Cause::Exit(_))
                && let Some(caught) = (handler.catch)(self, &fault)
            {
                self.abandon_frames(handler.frames, Some(handler.frame.code.language));
                self.held.truncate(handler.held);
                self.stack.set_floor(handler.floor);
                self.stack.push(caught);
                self.request = None;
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
        while may_be_mixed && self.frames.len() > kept {
            for frame in self.frames.pop().iter().flat_map(Frame::plain_frames) {
                if catcher.is_none_or(|catcher| catcher.name() != frame.code.language.name()) {
                    frame.code.language.abandon(self, &frame.code);
                }
            }
        }
        self.frames.truncate(kept);
    }

    fn running_language(&self) -> Option<&'static dyn Language> {
        self.frames.last().map(|top| top.plain_frames()[0].code.language)
    }

    fn locate(&self, fault: &mut Fault) {
        if std::mem::take(&mut fault.is_from_inner_run) {
            return fault.trace.extend(self.calls());
        } else if fault.is_located {
            return;
        }
        fault.is_located = true;
        let (calls, language) = (self.calls(), self.running_language());
        // A fault that names its own place is more exact than the running word.
        let own_places = fault.trace.len();
        fault.trace.extend(calls.into_iter().skip(own_places));
        let mut caller = None;
        for call in fault.trace.iter_mut().rev() {
            call.span = self.in_file(&call.span, caller.as_ref());
            caller = Some(call.span.clone()).filter(|span| span.source.name.is_some()).or(caller);
        }
        if let (Cause::Operand { wanted, got }, Some(language)) = (&fault.cause, language) {
            let word = shortened(fault.trace.first().map_or("this", |call| call.span.text()));
            fault.cause = Cause::Message(format!("`{word}` wants {wanted}, but got {}", language.describe(got)));
        }
    }

    /// The words that are running, innermost first.
    fn calls(&self) -> Vec<Call> {
        let omitted = self.frames.len().saturating_sub(2 * TRACED_FRAMES);
        let (outer, inner) = self.frames.split_at(if omitted > 0 { TRACED_FRAMES } else { 0 });
        let (mut calls, mut is_below_gate): (Vec<Call>, _) = (Vec::new(), false);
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
        let near_caller = || caller.and_then(|caller| span.within(&caller.source, caller.range.start));
        let anywhere = || self.files.iter().rev().find_map(|file| span.within(file, 0));
        span.source.name.is_none().then(|| near_caller().or_else(anywhere)).flatten().unwrap_or_else(|| span.clone())
    }
}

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
                self.frames.truncate(handler.frames);
                self.held.truncate(handler.held);
                self.stack.set_floor(handler.floor);
                self.stack.push(caught);
                return Ok(handler.frame);
            }
        }
        if let (Cause::Thrown(value), Some(language)) = (&fault.cause, self.running_language()) {
            fault.cause = Cause::Message(format!("{} was thrown, and nothing caught it", language.describe(value)));
        }
        Err(fault)
    }

    fn running_language(&self) -> Option<&'static dyn Language> {
        self.frames.last().map(|top| top.plain_frames()[0].code.language)
    }

    fn locate(&self, fault: &mut Fault) {
        if fault.is_located {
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
        let mut calls: Vec<Call> = Vec::new();
        for (frames, omitted) in [(&inner[omitted..], omitted), (outer, 0)] {
            for frame in frames.iter().rev().flat_map(Frame::plain_frames) {
                let site = frame.code.plain().and_then(|plain| plain.sites.get(frame.pc.checked_sub(1)?));
                // Plain code drops a finished caller and optimised code need not, so none is shown.
                if let Some(span) = site.and_then(|site| site.span.clone())
                    && (calls.is_empty() || !frame.is_finished())
                {
                    calls.push(Call { span, inside: frame.code.name.clone(), omitted: 0 });
                }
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

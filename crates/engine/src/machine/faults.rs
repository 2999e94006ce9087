//! What the machine does with a fault: it looks for a handler, and works out a trace only if that is going to be shown.

use super::{Frame, Frames, Machine};
use crate::Language;
use crate::code::{Form, Handler};
use catena_values::fault::{Call, Misspelt, shortened};
use catena_values::{Cause, Fault, Result, Span, Value};

/// A trace keeps this many of the innermost frames, and as many of the outermost.
const TRACED_FRAMES: usize = 24;

impl Machine {
    /// The frame of the nearest handler that catches the fault. The frame that failed is on top of the others.
    pub(super) fn unwind(&mut self, mut fault: Fault) -> Result<Frame> {
        self.calls.request = None;
        if let Some(Frame { code, pc }) = self.calls.frames.last()
            && let Form::Optimised(way_back) = &code.form
        {
            way_back.restore_stack(*pc, &self.calls.held, &mut self.stack);
        }
        if let (Cause::Underflow { .. }, Some(language)) = (&fault.cause, self.running_language()) {
            self.locate(&mut fault);
            if language.make_up_for_underflow(&mut Frames(self))? {
                return Ok(self.resume_top());
            }
        }
        if !matches!(fault.cause, Cause::Limit(_) | Cause::Exit(_)) {
            for depth in (0..self.calls.frames.len()).rev() {
                let Frame { code, pc } = self.calls.frames[depth].clone();
                for handler in code.handlers(pc) {
                    if let Some(caught) = (handler.catch)(self, &mut fault) {
                        return Ok(self.enter_handler(depth, &handler, caught));
                    }
                }
            }
        }
        self.prepare_to_show(&mut fault);
        Err(fault)
    }

    /// Cuts the calls back to a handler in the frame with so many beneath it.
    fn enter_handler(&mut self, depth: usize, handler: &Handler, caught: Value) -> Frame {
        let slots: usize = self.calls.frames[depth..].iter().map(|frame| frame.code.slots_before(frame.pc)).sum();
        let (own, beneath) = (self.calls.frames[depth].clone(), self.calls.held.depth().saturating_sub(slots));
        let kept = own.code.slots_before(own.pc).min(handler.slots);
        self.calls.held.truncate(beneath + kept);
        // Optimised code lets go of a slot as soon as neither it nor the handler needs it.
        for _ in kept..handler.slots {
            self.calls.held.push(Value::NULL);
        }
        self.abandon_frames(depth + 1, Some(handler.language));
        if self.may_be_mixed() {
            let mut inlined = own.plain_frames();
            inlined.truncate(inlined.len() - 1 - handler.depth);
            self.abandon(inlined, Some(handler.language));
        }
        self.calls.frames.pop();
        self.stack.push(caught);
        self.calls.request = None;
        self.resume(Frame { code: own.code, pc: handler.pc })
    }

    fn may_be_mixed(&self) -> bool {
        self.linker.has_libraries() || self.versions.outer_runs > 0
    }

    fn abandon(&mut self, frames: Vec<Frame>, catcher: Option<&'static dyn Language>) {
        for Frame { code, .. } in frames {
            if catcher != Some(code.language) {
                code.language.abandon(self, &code);
            }
        }
    }

    /// Drops all but so many frames. Each language but the one that has caught the fault hears of its own.
    pub(super) fn abandon_frames(&mut self, kept: usize, catcher: Option<&'static dyn Language>) {
        while self.may_be_mixed()
            && self.calls.frames.len() > kept
            && let Some(frame) = self.calls.frames.pop()
        {
            self.abandon(frame.plain_frames(), catcher);
        }
        self.calls.frames.truncate(kept);
    }

    fn running_language(&self) -> Option<&'static dyn Language> {
        self.calls.frames.last().map(|top| top.innermost_language())
    }

    /// Puts a fault into words, for a [catcher](crate::code::Catcher) that keeps it but will not raise it again.
    pub fn describe(&self, fault: &mut Fault) {
        let needs_word = matches!(fault.cause, Cause::Operand { .. } | Cause::Underflow { .. } | Cause::Refused(_));
        if needs_word && fault.trace.is_empty() {
            let innermost = self.calls.frames.iter().rev().flat_map(Frame::plain_frames).find_map(|frame| frame.span());
            fault.trace.extend(innermost.map(|span| Call { span, inside: None, omitted: 0 }));
        }
        if let (Cause::Operand { wanted, got }, Some(language)) = (&fault.cause, self.running_language()) {
            let word = shortened(fault.trace.first().map_or("this", |call| call.span.text()));
            fault.cause = Cause::Message(format!("`{word}` wants {wanted}, but got {}", language.describe(got)));
        }
    }

    /// Gives a fault its words, its trace and its hint, while the frames and names are as it met them.
    pub fn locate(&mut self, fault: &mut Fault) {
        if std::mem::take(&mut fault.is_from_inner_run) {
            fault.trace.extend(self.trace());
        } else if !std::mem::replace(&mut fault.is_located, true) {
            // A fault that names its own place is more exact than the running word.
            let own_places = fault.trace.len();
            fault.trace.extend(self.trace().into_iter().skip(own_places));
            self.describe(fault);
        }
        if let Some(Misspelt { name, known }) = fault.misspelt.take() {
            fault.hint = match (known, self.running_language()) {
                (Some(known), _) => Fault::unknown("", &name, known.iter().filter_map(Value::as_str)).hint.take(),
                (None, Some(language)) => language.hint_for_unknown(self, &name),
                (None, None) => None,
            };
        }
    }

    fn prepare_to_show(&mut self, fault: &mut Fault) {
        self.locate(fault);
        let mut caller = None;
        for call in fault.trace.iter_mut().rev() {
            call.span = self.in_file(&call.span, caller.as_ref());
            if call.span.source.name.is_some() {
                caller = Some(call.span.clone());
            }
        }
        if let (Cause::Thrown(value), Some(language)) = (&fault.cause, self.running_language()) {
            fault.cause = Cause::Message(format!("{} was thrown, and nothing caught it", language.describe(value)));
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
                // Plain code drops a finished caller and optimised code need not, so none is shown
                // but that of a gate, which both keep.
                if let Some(span) = frame.span()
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

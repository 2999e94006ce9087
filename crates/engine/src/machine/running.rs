//! Running code: calls and returns, and what plain code does for a word or a name.

use super::{Frame, Machine, Request};
use crate::word::Action;
use crate::{Code, Language, Meaning, Name, Quotation, Word};
use catena_values::{Fault, Result, Value, limits};
use std::rc::Rc;

impl Machine {
    /// Runs code to its end. After an error the frames are gone, and the machine can run again.
    pub fn run(&mut self, code: Rc<Code>) -> Result<()> {
        let level = self.stack.level();
        self.calls.request = None;
        self.versions.last_run = None;
        let mut frame = Frame { code: self.version_of(&code), pc: 0 };
        while let Err(fault) = self.interpret(frame) {
            match self.unwind(fault) {
                Ok(handler) => frame = handler,
                Err(fault) => {
                    self.abandon_frames(0, None);
                    self.calls.held.truncate(0);
                    self.stack.return_to(level);
                    self.watchers.forget_running_words();
                    return Err(fault);
                }
            }
        }
        self.end_watched_run();
        Ok(())
    }

    /// Leaves `caller` waiting, unless it is finished, and gives the frame that starts `callee`.
    #[inline(always)]
    pub(super) fn enter(&mut self, caller: Frame, callee: Rc<Code>) -> Result<Frame> {
        if let Err(fault) = self.meter.step().and_then(|()| self.calls.make_room_for_frame()) {
            self.calls.frames.push(caller);
            return Err(fault);
        }
        self.calls.suspend(caller, &callee);
        Ok(Frame { code: callee, pc: 0 })
    }

    /// The frame to go on with: this one, or its plain form if it was optimised under other assumptions.
    #[inline(always)]
    pub(super) fn resume(&mut self, frame: Frame) -> Frame {
        if frame.code.sure_stamp == self.versions.stamp || frame.code.stamp == 0 || self.is_in_expected_scope(&frame) {
            frame
        } else {
            self.calls.go_back(frame)
        }
    }

    #[inline(never)]
    fn is_in_expected_scope(&self, Frame { code, pc }: &Frame) -> bool {
        self.versions.is_of_this_epoch(code) && code.scope_at(pc.saturating_sub(1)) == self.scope()
    }

    /// Does what the word that has just run asked for.
    pub(super) fn serve_request(&mut self, frame: Frame) -> Result<Frame> {
        match self.calls.request.take() {
            Some(Request::Call(callee)) => {
                let callee = self.version_of(&callee);
                self.enter(frame, callee)
            }
            Some(Request::Enter(callee)) => self.enter(frame, callee),
            Some(Request::Batch) => self.run_template_as_batch(frame),
            Some(Request::Frames(work)) => self.work_on_frames(frame, work),
            Some(Request::Recheck) | None => Ok(self.resume(frame)),
        }
    }

    /// Performs a word as plain code does.
    pub(super) fn perform(&mut self, word: &'static Word, caller: &Code) -> Result<()> {
        self.announce(word.name, caller);
        self.perform_builtin(word, caller.language)
    }

    /// Performs a word of a language. If it runs code, that happens once the running word returns.
    pub fn perform_builtin(&mut self, word: &'static Word, language: &'static dyn Language) -> Result<()> {
        match word.body.action {
            Action::Native(_) => return self.native(word),
            Action::Shuffle(shuffle) => return self.stack.shuffle(&shuffle),
            Action::Template(assemble) => {
                let template = self.template(word, assemble, language);
                self.call(template);
            }
            Action::Run(resolver) => {
                let value = self.stack.pop()?;
                let quotation = resolver(self, &value)?;
                self.call_quotation(quotation);
            }
        }
        Ok(())
    }

    /// What a pure word makes of these values, unless it fails.
    pub(crate) fn try_pure(
        &mut self,
        word: &'static Word,
        operands: impl IntoIterator<Item = Value>,
    ) -> Option<Vec<Value>> {
        let floor = self.stack.raise_floor();
        for operand in operands {
            self.stack.push(operand);
        }
        // Work that was cut short may have a wrong result, which would outlive the run.
        let has_succeeded = self.native(word).and_then(|()| limits::still_running()).is_ok();
        let results = self.stack.pop_vec(self.stack.depth());
        self.stack.set_floor(floor);
        has_succeeded.then_some(results)
    }

    /// Looks a name up and does what it means.
    pub(super) fn perform_name(&mut self, name: &Name, caller: &Code) -> Result<()> {
        match name.language.meaning(self, name) {
            Some(Meaning::Value(value)) => self.stack.push(value),
            Some(Meaning::Word(word)) => {
                self.announce(word.name, caller);
                self.perform_builtin(word, name.language)?;
            }
            Some(Meaning::Code(code)) => {
                self.announce(code.name.as_deref().unwrap_or_default(), caller);
                self.call(code);
            }
            None => return Err(name.language.undefined(self, name)),
        }
        Ok(())
    }

    /// Makes a quotation of the top values and the code.
    pub(super) fn close(&mut self, count: u32, code: &Rc<Code>) -> Result<()> {
        // Optimised code takes the values one by one, and must fail in the same words.
        if self.stack.depth() < count as usize {
            return Err(Fault::underflow(1, 0));
        }
        let captured = self.stack.pop_list(count as usize)?;
        self.stack.push(Value::object(Quotation { captured, code: code.clone() }));
        Ok(())
    }

    /// Has a quotation run as soon as the running word returns.
    pub fn call_quotation(&mut self, quotation: Quotation) {
        self.stack.push_copies(&quotation.captured);
        self.call(quotation.code);
    }

    #[inline]
    pub(super) fn announce(&mut self, name: &str, caller: &Code) {
        if let Some(observer) = self.watchers.observer
            && !name.is_empty()
            && !caller.is_template
        {
            observer(self, name);
        }
    }
}

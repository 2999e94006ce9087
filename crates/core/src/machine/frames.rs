//! Calls and returns. Frames live on the heap, so no program recurses on the native stack.

use super::{Machine, Request};
use crate::code::Form;
use crate::limits::MAX_DEPTH;
use crate::word::Action;
use crate::{Code, Fault, Language, Meaning, Name, Quotation, Result, Value, Word, memory};
use std::rc::Rc;

/// Code, and the instruction at which it goes on.
#[derive(Clone)]
pub(crate) struct Frame {
    pub(crate) code: Rc<Code>,
    pub(crate) pc: usize,
}

impl Frame {
    #[inline]
    pub(super) fn is_finished(&self) -> bool {
        self.code.is_finished_at(self.pc)
    }

    /// The plain frames that this one stands for, innermost first.
    pub(super) fn plain_frames(&self) -> Vec<Frame> {
        match &self.code.form {
            Form::Plain(_) => vec![self.clone()],
            Form::Optimised(way_back) => way_back.frames(self.pc).map(|(code, pc)| Frame { code, pc }).collect(),
        }
    }
}

impl Machine {
    /// Runs code to its end. After an error the frames are gone, and the machine can run again.
    pub fn run(&mut self, code: Rc<Code>) -> Result<()> {
        let floor = self.stack.floor();
        (self.request, self.versions.last_run) = (None, None);
        let mut frame = Frame { code: self.version_of(&code), pc: 0 };
        while let Err(fault) = self.interpret(frame) {
            frame = self.unwind(fault).inspect_err(|_| {
                self.abandon_frames(0, None);
                self.held.truncate(0);
                self.stack.set_floor(floor);
                self.end_watched_run(true);
            })?;
        }
        self.end_watched_run(false);
        Ok(())
    }

    /// Leaves `caller` waiting, unless it is finished, and gives the frame that starts `callee`.
    #[inline(always)]
    pub(super) fn enter(&mut self, caller: Frame, callee: Rc<Code>) -> Result<Frame> {
        if let Err(fault) = self.step().and_then(|()| self.make_room_for_frame()) {
            self.frames.push(caller);
            return Err(fault);
        }
        self.suspend(caller, &callee);
        Ok(Frame { code: callee, pc: 0 })
    }

    /// Puts a caller on the heap, or for a tail call takes all the finished frames off it.
    #[inline(always)]
    pub(super) fn suspend(&mut self, caller: Frame, callee: &Code) {
        // A template leaves its caller in place, since an error in it is reported at the caller's word.
        if caller.is_finished() && !callee.is_template {
            while self.frames.pop_if(|frame| frame.is_finished()).is_some() {}
        } else {
            self.frames.push(caller);
        }
    }

    #[inline(always)]
    pub(super) fn make_room_for_frame(&mut self) -> Result<()> {
        if self.frames.len() < self.frames.capacity() { Ok(()) } else { self.grow_frames() }
    }

    #[cold]
    fn grow_frames(&mut self) -> Result<()> {
        let more = self.frames.len().max(4).min(MAX_DEPTH.saturating_sub(self.frames.len()));
        if more == 0 {
            return Err(Fault::too_deep());
        }
        memory::ensure(more * size_of::<Frame>())?;
        memory::charge(more * size_of::<Frame>());
        self.frames.reserve_exact(more);
        Ok(())
    }

    /// The frame to go on with: this one, or its plain form if it was optimised under other assumptions.
    #[inline(always)]
    pub(super) fn resume(&mut self, frame: Frame) -> Frame {
        if frame.code.stamp == self.versions.stamp || frame.code.stamp == 0 { frame } else { self.go_back(frame) }
    }

    /// Replaces an optimised frame, which is the running one, by the plain frames that it stands for.
    #[cold]
    pub(super) fn go_back(&mut self, frame: Frame) -> Frame {
        if let Form::Optimised(way_back) = &frame.code.form {
            way_back.restore_held(frame.pc, &mut self.held);
        }
        self.frames.extend(frame.plain_frames().into_iter().rev());
        self.frames.pop().unwrap_or(frame)
    }

    /// Does what the word that has just run asked for.
    pub(super) fn serve_request(&mut self, frame: Frame) -> Result<Frame> {
        match self.request.take() {
            Some(Request::Call(callee)) => {
                let callee = self.version_of(&callee);
                self.enter(frame, callee)
            }
            Some(Request::Enter(callee)) => self.enter(frame, callee),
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
            Action::Native(run) => return run(self),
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
        let captured = (self.stack.depth() >= count as usize).then(|| self.stack.pop_list(count as usize));
        let captured = captured.ok_or_else(|| Fault::underflow(1, 0))??;
        self.stack.push(Value::object(Quotation { captured, code: code.clone() }));
        Ok(())
    }

    /// Has a quotation run as soon as the running word returns.
    pub fn call_quotation(&mut self, quotation: Quotation) {
        quotation.captured.iter().for_each(|value| self.stack.push(value.clone()));
        self.call(quotation.code);
    }

    #[inline]
    pub(super) fn announce(&mut self, name: &str, caller: &Code) {
        if let Some(observer) = self.observer
            && !name.is_empty()
            && !caller.is_template
        {
            observer(self, name);
        }
    }
}

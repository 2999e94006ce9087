//! The calls that are under way. Frames live on the heap, so no program recurses on the native stack.

use super::Stack;
use super::continuations::FrameWork;
use crate::code::Form;
use crate::{Code, Language};
use catena_values::limits::MAX_DEPTH;
use catena_values::{Fault, Result, Span, memory};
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

    /// Where the word is written that a plain frame is running.
    pub(super) fn span(&self) -> Option<Span> {
        self.code.plain()?.sites.get(self.pc.checked_sub(1)?)?.span.clone()
    }

    pub(super) fn innermost_language(&self) -> &'static dyn Language {
        self.find_plain(|_| true).map_or(self.code.language, |code| code.language)
    }

    /// Whether the outermost plain frame that this one stands for is a template's, and has more to do.
    pub(super) fn is_within_template(&self) -> bool {
        let outermost = match &self.code.form {
            Form::Plain(_) => Some((&self.code, self.pc)),
            Form::Optimised(way_back) => way_back.frames(self.pc).last(),
        };
        outermost.is_some_and(|(code, pc)| code.is_template && !matches!(code.ops[pc], crate::Op::Return { .. }))
    }

    /// The code of the first plain frame that passes a test, among those that this one stands for from the innermost.
    #[inline]
    pub(super) fn find_plain(&self, test: impl Fn(&Code) -> bool) -> Option<&Code> {
        match &self.code.form {
            Form::Plain(_) => Some(&*self.code).filter(|code| test(code)),
            Form::Optimised(way_back) => way_back.frames(self.pc).map(|(code, _)| &**code).find(|code| test(code)),
        }
    }

    /// The plain frames that this one stands for, innermost first.
    pub(super) fn plain_frames(&self) -> Vec<Frame> {
        match &self.code.form {
            Form::Plain(_) => vec![self.clone()],
            Form::Optimised(way_back) => {
                way_back.frames(self.pc).map(|(code, pc)| Frame { code: code.clone(), pc }).collect()
            }
        }
    }
}

/// What a word wants done once it has returned. Words never touch the frames themselves.
pub(super) enum Request {
    Call(Rc<Code>),
    /// A call for which the version has been chosen.
    Enter(Rc<Code>),
    Frames(FrameWork),
    /// The running template has a table, and may be done by its kernel.
    Batch,
    /// The stamp has changed, so the running code may no longer be valid.
    Recheck,
}

/// All that belongs to one run, but for its data stack.
#[derive(Default)]
pub(super) struct Calls {
    /// The frames that wait. The running one is here only while the interpreter's loop does not have it.
    pub(super) frames: Vec<Frame>,
    /// The slots of all the frames.
    pub(super) held: Stack,

    pub(super) request: Option<Request>,
}

impl Calls {
    /// Puts a caller on the heap, or for a tail call takes all the finished frames off it.
    #[inline(always)]
    pub(super) fn suspend(&mut self, caller: Frame, callee: &Code) {
        // A template leaves its caller in place, since an error in it is reported at the caller's word.
        if caller.is_finished() && !callee.is_template {
            while self.frames.last().is_some_and(Frame::is_finished) {
                self.frames.pop();
            }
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

    /// Makes room for frames beyond the limits, in a run that is about to fail.
    pub(super) fn overdraw(&mut self, frames: usize) {
        let before = self.frames.capacity();
        self.frames.reserve_exact(frames);
        memory::charge((self.frames.capacity() - before) * size_of::<Frame>());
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

    /// Has the running code checked for validity, unless there is a request that leads to that anyway.
    pub(super) fn request_recheck(&mut self) {
        if self.request.is_none() {
            self.request = Some(Request::Recheck);
        }
    }
}

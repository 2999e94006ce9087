//! The calls that are under way. Frames live on the heap, so no program recurses on the native stack.

use super::Stack;
use super::continuations::FrameWork;
use crate::Code;
use crate::code::{Catcher, Form};
use catena_values::limits::MAX_DEPTH;
use catena_values::{Fault, Result, Variable, memory};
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

/// A `Try` that has not ended: where to go on after a fault, and how far to cut the stacks back.
pub(super) struct Handler {
    pub(super) frame: Frame,
    pub(super) catch: Catcher,
    pub(super) frames: usize,
    pub(super) held: usize,
    pub(super) floor: usize,
}

/// What a word wants done once it has returned. Words never touch the frames themselves.
pub(super) enum Request {
    Call(Rc<Code>),
    /// A call for which the version has been chosen.
    Enter(Rc<Code>),
    Frames(FrameWork),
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
    pub(super) handlers: Vec<Handler>,
    pub(super) request: Option<Request>,
    /// The variable that is about to get the running word's result.
    pub(super) destination: Option<Variable>,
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

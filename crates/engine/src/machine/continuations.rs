//! Frames as data, for languages whose programs can reach into what is still to run, or run several things by turns.

use super::{Frame, Machine, Request, Stack};
use crate::Code;
use catena_values::{List, Result, Value};
use std::mem;
use std::rc::Rc;

/// One frame, taken off the machine. It is plain, unless it comes from [`Frames::pop_whole`].
#[derive(Clone)]
pub struct Continuation {
    /// What it runs.
    pub code: Rc<Code>,
    pc: usize,
    /// Its slots, oldest first.
    pub held: List,
}

impl Continuation {
    /// A frame that has not started.
    pub fn start(code: Rc<Code>) -> Continuation {
        Continuation { code, pc: 0, held: List::new() }
    }

    /// Where it goes on, as [`Assembler::position`](crate::Assembler::position) counts.
    pub fn position(&self) -> usize {
        self.pc
    }

    /// Whether it has nothing left to do.
    pub fn is_finished(&self) -> bool {
        matches!(self.code.ops[self.pc], crate::Op::Return { .. })
    }
}

/// All the frames of something that is not running.
#[derive(Default)]
pub struct Fiber {
    frames: Vec<Frame>,
    held: Stack,
}

/// A machine between two instructions, with all its frames at hand. It goes on with whichever is then on top.
pub struct Frames<'a>(pub &'a mut Machine);

impl Frames<'_> {
    /// Takes the top frame, which goes back to plain code first.
    pub fn pop(&mut self) -> Result<Option<Continuation>> {
        let Some(top) = self.0.calls.frames.pop() else { return Ok(None) };
        let Frame { code, pc } = self.0.calls.go_back(top);
        let count = code.plain().map_or(0, |plain| plain.sites[pc].held);
        Ok(Some(Continuation { code, pc, held: self.0.calls.held.pop_list(count as usize)? }))
    }

    /// The plain code that the top frame is running.
    #[inline]
    pub fn running_code(&self) -> Option<&Code> {
        self.0.calls.frames.last()?.find_plain(|_| true)
    }

    /// Whether that passes a test, or any code that the top frame has inlined it into.
    #[inline]
    pub fn is_within(&self, test: impl Fn(&Code) -> bool) -> bool {
        self.0.calls.frames.last().is_some_and(|top| top.find_plain(test).is_some())
    }

    /// Takes the top frame as it is, if it is finished or all of it is within a template that is not. It can only be
    /// put back.
    pub fn pop_whole(&mut self) -> Result<Option<Continuation>> {
        let Some(Frame { code, pc }) = self.0.calls.frames.pop_if(|top| top.is_finished() || top.is_within_template())
        else {
            return Ok(None);
        };
        let count = code.plain().map_or_else(|| code.slots_before(pc), |plain| plain.sites[pc].held as usize);
        Ok(Some(Continuation { code, pc, held: self.0.calls.held.pop_list(count)? }))
    }

    /// Puts a frame on top.
    pub fn push(&mut self, Continuation { code, pc, held }: Continuation) -> Result<()> {
        self.0.calls.make_room_for_frame()?;
        self.0.calls.held.push_copies(&held);
        self.0.calls.frames.push(Frame { code, pc });
        Ok(())
    }

    /// Exchanges all the frames for others.
    pub fn swap(&mut self, fiber: &mut Fiber) {
        mem::swap(&mut self.0.calls.frames, &mut fiber.frames);
        mem::swap(&mut self.0.calls.held, &mut fiber.held);
    }
}

impl Drop for Fiber {
    fn drop(&mut self) {
        catena_values::memory::credit(self.frames.capacity() * size_of::<Frame>());
    }
}

pub(super) type FrameWork = Box<dyn FnOnce(&mut Frames<'_>) -> Result<()>>;

impl Machine {
    /// Has some work done on the frames as soon as the running word returns. It must leave at least one.
    pub fn with_frames(&mut self, work: impl FnOnce(&mut Frames<'_>) -> Result<()> + 'static) {
        self.calls.request = Some(Request::Frames(Box::new(work)));
    }

    pub(super) fn work_on_frames(&mut self, running: Frame, work: FrameWork) -> Result<Frame> {
        self.calls.frames.push(running.clone());
        if let Err(fault) = self.meter.step().and_then(|()| work(&mut Frames(self))) {
            // The work may have taken the frame whose word the error belongs to.
            if !self.calls.frames.last().is_some_and(|top| Rc::ptr_eq(&top.code, &running.code)) {
                for _ in 0..running.code.slots_before(running.pc) {
                    self.calls.held.push(Value::NULL);
                }
                self.calls.frames.push(running);
            }
            return Err(fault);
        }
        self.calls.request = None;
        Ok(self.resume_top())
    }

    pub(super) fn resume_top(&mut self) -> Frame {
        let top = self.calls.frames.pop().expect("work on the frames leaves at least one");
        self.resume(top)
    }
}

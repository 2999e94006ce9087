//! The loop that gives each frame to the interpreter or to machine code, and deals with how it stops.

use super::registers::Registers;
use super::{Frame, Machine};
use crate::Code;
use catena_values::{Fault, Result};
use std::mem;
use std::rc::Rc;

/// Why a frame stopped running.
pub(super) enum Exit {
    Call(Rc<Code>),
    Return,
    /// A word has left a request.
    Request,
    /// A slow path has left a request, which the optimiser assumed it would not.
    UnexpectedRequest,
    HotLoop,
    Fault(Fault),
}

impl Machine {
    /// Runs until no frame is left. After an error, the frame that failed is on top of the others.
    pub(super) fn interpret(&mut self, frame: Frame) -> Result<()> {
        const WATCHED: bool = true;
        const UNWATCHED: bool = false;
        match self.watchers.watch {
            Some(_) => self.interpret_frames::<WATCHED>(frame),
            None => self.interpret_frames::<UNWATCHED>(frame),
        }
    }

    #[inline(never)]
    fn interpret_frames<const IS_WATCHED: bool>(&mut self, mut frame: Frame) -> Result<()> {
        let mut is_native_due = frame.pc == 0 && frame.code.stamp != 0 && self.is_native_due(&frame.code);
        loop {
            let mut native_exit = None;
            if mem::take(&mut is_native_due) {
                (frame, native_exit) = self.run_natively(frame);
            }
            let exit = if let Some(exit) = native_exit {
                exit
            } else {
                let mut registers = Registers::new(self, &frame.code, frame.pc);
                let exit = registers.execute::<IS_WATCHED>(&frame.code);
                frame.pc = registers.finish();
                exit
            };
            frame = match exit {
                Exit::Call(callee) => {
                    is_native_due = callee.stamp != 0 && self.is_native_due(&callee);
                    self.enter(frame, callee)?
                }
                Exit::Return => match self.calls.frames.pop() {
                    Some(caller) => self.resume(caller),
                    None => return Ok(()),
                },
                Exit::Request => {
                    let next = self.serve_request(frame)?;
                    is_native_due = next.pc == 0 && next.code.stamp != 0 && self.is_native_due(&next.code);
                    next
                }
                Exit::UnexpectedRequest => {
                    let plain = self.calls.go_back(frame);
                    self.serve_request(plain)?
                }
                Exit::HotLoop if frame.code.stamp == 0 => self.optimise_running(frame),
                Exit::HotLoop => {
                    is_native_due = true;
                    frame
                }
                Exit::Fault(fault) => {
                    self.calls.frames.push(frame);
                    return Err(fault);
                }
            };
        }
    }
}

//! What a run may use, and the alarm that stops it.
//!
//! The machine counts a step at each call and loop edge and compares the count with one threshold.
//! A time-out, a cancel or an overdrawn memory account sets that threshold to zero.

use crate::{Fault, Result, memory};
use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU64, Ordering};
use std::sync::{Arc, mpsc};
use std::thread::{self, JoinHandle};
use std::time::Duration;

/// The most frames that may be waiting at once.
pub const MAX_DEPTH: usize = 8_000_000;

/// So many rounds of a loop inside a built-in word count as one step.
pub const ROUNDS_A_STEP: u64 = 256;

/// The bounds on one run. `None` is no bound.
#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    /// Wall-clock time.
    pub time: Option<Duration>,
    /// Calls and loop rounds.
    pub steps: Option<u64>,
    /// Bytes held in values and stacks.
    pub memory: Option<usize>,
    /// Bytes of columns in a temporary file.
    pub spill: Option<u64>,
}

/// Why a run was stopped from outside. No program can catch these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// It took too many steps.
    Steps = 1,
    /// It took too long.
    Time,
    /// It wanted too much memory.
    Memory,
    /// It was cancelled.
    Cancelled,
}

/// The part of a machine that other threads may touch.
#[derive(Debug, Default)]
pub struct Alarm {
    threshold: AtomicU64,
    cause: AtomicU8,
    is_bounded: AtomicBool,
    /// The rounds that built-in words may still do, or 0 for any number.
    allowance: AtomicU64,
}

impl Alarm {
    /// Stops the run at its next step. The first cause stands.
    pub fn ring(&self, cause: Limit) {
        let _ = self.cause.compare_exchange(0, cause as u8, Ordering::SeqCst, Ordering::SeqCst);
        self.threshold.store(0, Ordering::SeqCst);
    }

    /// Gets ready for a run with these limits. A cancel that came before it still stands.
    pub fn arm(&self, limits: Limits) {
        let rounds = limits.steps.map_or(0, |steps| steps.saturating_add(1).saturating_mul(ROUNDS_A_STEP));
        self.allowance.store(rounds, Ordering::Relaxed);
        self.is_bounded.store(limits.time.is_some() || limits.steps.is_some(), Ordering::Relaxed);
        self.threshold.store(limits.steps.unwrap_or(u64::MAX), Ordering::SeqCst);
        if self.cause().is_some() {
            self.threshold.store(0, Ordering::SeqCst);
        }
    }

    /// Where native code reads the threshold.
    pub fn threshold_address(&self) -> *const u64 {
        self.threshold.as_ptr()
    }

    /// Forgets the cause, once the run has ended.
    pub fn silence(&self) {
        self.cause.store(0, Ordering::SeqCst);
    }

    /// Whether a run that has taken so many steps must stop.
    #[inline]
    pub fn is_passed(&self, steps: u64) -> bool {
        steps > self.threshold.load(Ordering::Relaxed)
    }

    /// Why it has rung, if it has.
    pub fn cause(&self) -> Option<Limit> {
        let cause = self.cause.load(Ordering::SeqCst);
        [Limit::Steps, Limit::Time, Limit::Memory, Limit::Cancelled].into_iter().find(|limit| *limit as u8 == cause)
    }
}

thread_local! {
    static CURRENT: RefCell<Option<Arc<Alarm>>> = const { RefCell::new(None) };
}

pub(crate) fn current() -> Option<Arc<Alarm>> {
    CURRENT.with_borrow(Clone::clone)
}

/// Sets the alarm that the words on this thread listen to, and gives the old one.
pub fn replace_current(alarm: Option<Arc<Alarm>>) -> Option<Arc<Alarm>> {
    CURRENT.replace(alarm)
}

/// Stops the machine that runs on this thread, for code that cannot give a fault.
#[cold]
pub fn ring_current(cause: Limit) {
    // While the thread ends the alarm may be gone, and then nothing is running.
    let _ = CURRENT.try_with(|current| {
        if let Some(alarm) = current.borrow().as_ref() {
            alarm.ring(cause);
        }
    });
}

/// Fails if the running machine has been told to stop. It is for waiting, which is no work.
pub fn still_running() -> Result<()> {
    count_rounds(0)
}

/// Counts a round of a word that may take long, and fails if the running machine must stop.
pub fn check() -> Result<()> {
    count_rounds(1)
}

/// As [`check`], for work that stands for so many steps. Those of built-in words are counted apart from the machine's.
pub fn spend(steps: u64) -> Result<()> {
    count_rounds(steps.saturating_mul(ROUNDS_A_STEP))
}

fn count_rounds(rounds: u64) -> Result<()> {
    stop_after(rounds).map_or(Ok(()), |limit| Err(Fault::limit(limit)))
}

/// Counts so many rounds, and gives the reason to stop if there is one.
pub(crate) fn stop_after(rounds: u64) -> Option<Limit> {
    CURRENT.with_borrow(|current| {
        let alarm = current.as_ref()?;
        match alarm.allowance.load(Ordering::Relaxed) {
            0 => {}
            left if left > rounds => alarm.allowance.store(left - rounds, Ordering::Relaxed),
            _ => alarm.ring(Limit::Steps),
        }
        alarm.cause()
    })
}

/// The fault for work that has given up because [`check`] failed.
pub fn cause() -> Fault {
    still_running().err().unwrap_or_else(|| Fault::limit(Limit::Cancelled))
}

/// Whether the running machine has a limit on its time or its steps.
pub fn is_bounded() -> bool {
    CURRENT.with_borrow(|current| current.as_ref().is_some_and(|alarm| alarm.is_bounded.load(Ordering::Relaxed)))
}

/// Counts the brackets that are open in a text, for a front end that reads them without recursion.
#[derive(Default)]
pub struct Nesting(usize);

impl Nesting {
    /// The most that may be open at once.
    pub const MAX: usize = 100_000;

    /// Takes note of a token.
    pub fn see(&mut self, opens: bool, closes: bool) -> Result<()> {
        self.0 = (self.0 + usize::from(opens)).saturating_sub(closes.into());
        if self.0 > Nesting::MAX {
            Err(Fault::new(format!("the program is nested more than {} deep", Nesting::MAX)))
        } else {
            Ok(())
        }
    }
}

/// Makes [`check`] cheap enough for an inner loop, by doing it once in many rounds.
#[derive(Default)]
pub struct Pace(u32);

impl Pace {
    /// Counts one round.
    #[inline]
    pub fn tick(&mut self) -> Result<()> {
        const STRIDE: u32 = 4096;
        self.0 = self.0.wrapping_add(1);
        // A few rounds can make a great deal, so the memory account cannot wait its turn.
        if self.0.is_multiple_of(STRIDE) {
            count_rounds(STRIDE.into())
        } else if memory::room() < 0 {
            still_running()
        } else {
            Ok(())
        }
    }
}

/// A thread that rings an alarm after some time, unless it is dropped first.
pub struct Timer(Option<(mpsc::Sender<()>, JoinHandle<()>)>);

impl Timer {
    /// Starts the thread.
    pub fn start(alarm: Arc<Alarm>, time: Duration) -> Result<Timer> {
        let (stop, stopped) = mpsc::channel();
        let thread = thread::Builder::new().spawn(move || {
            if stopped.recv_timeout(time) == Err(mpsc::RecvTimeoutError::Timeout) {
                alarm.ring(Limit::Time);
            }
        });
        let thread =
            thread.map_err(|error| Fault::new(format!("cannot start the timer of the time limit: {error}")))?;
        Ok(Timer(Some((stop, thread))))
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.0.take() {
            drop(stop);
            // Waiting keeps a late ring from stopping the next run.
            let _ = thread.join();
        }
    }
}

//! Work on other threads, though a value's count is not atomic.
//!
//! A helper thread shares no value with any other, and its values change hands only when it has ended.

#![allow(unsafe_code)]

use crate::limits::{self, Alarm, Limit};
use crate::{Fault, Result, Value, memory};
use std::cell::Cell;
use std::sync::atomic::{AtomicIsize, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;
use std::{panic, thread};

/// All that a thread has made.
pub struct Harvest<Notes> {
    /// The values.
    pub values: Vec<Value>,
    /// Why it stopped early.
    pub fault: Option<Fault>,
    /// Plain data.
    pub notes: Notes,
}

struct Handover<Notes>(Harvest<Notes>, isize);

// SAFETY: a helper's work is `Sync`, so it reaches no value but those that it makes. The only other references
// to those are in its thread-locals, which are gone when `join` returns and the harvest is first looked at.
unsafe impl<Notes: Send> Send for Handover<Notes> {}

/// One thread's view of the memory account that all of them draw on.
pub struct Account<'a> {
    room: &'a AtomicIsize,
    own_room: Cell<isize>,
}

impl Account<'_> {
    /// Enters what this thread has allocated since the last time, and fails if the run must stop.
    pub fn settle(&self) -> Result<()> {
        let used = self.own_room.replace(memory::room()) - memory::room();
        if self.room.fetch_sub(used, Ordering::Relaxed) < used {
            Err(Fault::limit(Limit::Memory))
        } else {
            limits::check()
        }
    }
}

/// A function that holds the new thread which calls it to the limits of the machine that is running now.
pub fn same_limits() -> impl Fn() + Sync {
    let (room, alarm) = (memory::room(), limits::current());
    move || {
        memory::replace_room(room);
        limits::replace_current(alarm.clone());
    }
}

/// Does `help` on up to so many new threads while this one does `lead`, which is told how many have started.
/// They are held to the limits of the running machine, which is charged for their values.
pub fn with_helpers<Notes: Send>(
    count: usize,
    help: impl Fn(&Account) -> Harvest<Notes> + Sync,
    lead: impl FnOnce(&Account, usize) -> Harvest<Notes>,
) -> Vec<Harvest<Notes>> {
    let (start, take_limits) = (memory::room(), same_limits());
    let room = AtomicIsize::new(start);
    let account = || Account { room: &room, own_room: Cell::new(start) };
    let helper = || {
        take_limits();
        Handover(help(&account()), start - memory::room())
    };
    thread::scope(|scope| {
        let helpers: Vec<_> =
            (0..count).map_while(|_| thread::Builder::new().spawn_scoped(scope, helper).ok()).collect();
        let mut harvests = vec![lead(&account(), helpers.len())];
        for helper in helpers {
            let Handover(harvest, used) = helper.join().unwrap_or_else(|cause| panic::resume_unwind(cause));
            memory::charge(used.max(0).cast_unsigned());
            harvests.push(harvest);
        }
        harvests
    })
}

/// Makes a library's long call stoppable, by waiting for it on another thread. If the run is stopped first, that
/// thread is left to finish the call by itself.
pub fn unless_stopped<T: Send + 'static>(work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
    const GLANCE: Duration = Duration::from_millis(2);
    const STEPS_A_GLANCE: u64 = 100;
    limits::check()?;
    let (alarm, room, (alive, ended)) = (Arc::<Alarm>::default(), memory::room(), mpsc::channel::<()>());
    let own_alarm = alarm.clone();
    let helper = thread::Builder::new().spawn(move || {
        let _alive = alive;
        memory::replace_room(room);
        limits::replace_current(Some(own_alarm));
        work().map_err(|fault| (fault.as_limit(), fault.to_string(), fault.hint.clone()))
    });
    let helper = helper.map_err(|error| Fault::io("start a thread", &error))?;
    while ended.recv_timeout(GLANCE) == Err(mpsc::RecvTimeoutError::Timeout) {
        limits::spend(STEPS_A_GLANCE).inspect_err(|_| alarm.ring(Limit::Cancelled))?;
    }
    helper.join().unwrap_or_else(|cause| panic::resume_unwind(cause)).map_err(|(limit, message, hint)| {
        limit.map_or_else(|| hint.into_iter().fold(Fault::new(message), Fault::with_hint), Fault::limit)
    })
}

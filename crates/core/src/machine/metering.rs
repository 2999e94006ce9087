//! Holds a machine to its limits.

use super::Machine;
use crate::limits::{self, Alarm, Limit, Timer};
use crate::{Fault, Result, memory};
use std::sync::Arc;

impl Machine {
    /// Does some work under the machine's limits, and charges the values that it makes to the machine.
    pub fn metered<T>(&mut self, work: impl FnOnce(&mut Machine) -> Result<T>) -> Result<T> {
        self.accounted(|machine| machine.limited(work))
    }

    /// Does some work that needs no limits, and enters what it allocates and frees in the machine's account.
    pub fn accounted<T>(&mut self, work: impl FnOnce(&mut Machine) -> T) -> T {
        let allowance = self.limits.memory.unwrap_or(usize::MAX).min(memory::UNLIMITED.cast_unsigned()).cast_signed();
        let outer_room = memory::replace_room(allowance - self.bytes_used);
        let result = work(self);
        self.bytes_used = (allowance - memory::replace_room(outer_room)).max(0);
        result
    }

    fn limited<T>(&mut self, work: impl FnOnce(&mut Machine) -> Result<T>) -> Result<T> {
        let timer = self.limits.time.map(|time| Timer::start(self.alarm.clone(), time)).transpose()?;
        let outer_alarm = limits::replace_current(Some(self.alarm.clone()));
        self.steps = 0;
        if std::mem::replace(&mut self.native.counts_steps, self.limits.steps.is_some()) != self.native.counts_steps {
            // Native code counts steps only if there was a limit when it was compiled.
            self.versions.clear();
        }
        self.versions.drop_retired();
        self.alarm.arm(self.limits);

        // Work that was cut short may have a wrong result, so the alarm has the last word.
        let result = match (work(self), limits::still_running()) {
            (Err(mut fault), Err(stop)) => {
                (fault.cause, fault.hint) = (stop.cause.clone(), None);
                Err(fault)
            }
            (result, stop) => stop.and(result),
        };
        self.warn_of_near_misses();
        let flushed = self.flush_output();
        let result = result.and_then(|result| flushed.map(|()| result));

        drop(timer);
        self.alarm.silence();
        limits::replace_current(outer_alarm);
        result
    }

    /// Passes on what the rows of an input have noticed since the last time, each thing once.
    pub fn warn_of_near_misses(&mut self) {
        #[derive(Default)]
        struct Told(foldhash::HashSet<String>);
        for warning in crate::value::headers::take_warnings() {
            if self.state::<Told>().0.insert(warning.message.clone()) {
                self.host.warn(warning);
            }
        }
    }

    /// The handle by which another thread stops this machine.
    pub fn alarm(&self) -> &Arc<Alarm> {
        &self.alarm
    }

    /// Counts a call or a round of a loop.
    #[inline(always)]
    pub(super) fn step(&mut self) -> Result<()> {
        self.steps += 1;
        if self.alarm.is_passed(self.steps) { Err(self.stopped()) } else { Ok(()) }
    }

    #[cold]
    fn stopped(&self) -> Fault {
        Fault::limit(self.alarm.cause().unwrap_or(Limit::Steps))
    }
}

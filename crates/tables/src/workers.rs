//! Work on all cores, whose results are taken in order, so that nothing depends on how many cores there are.

use crate::spill::lock;
use crate::{Outcome, Stop, Store};
use catena_values::{limits, memory, threads};
use std::collections::{BTreeMap, VecDeque};
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread;

/// So many jobs for each thread may be under way or wait to be taken.
const JOBS_AHEAD: usize = 4;
/// Those are outside the memory account, so a thread is started only for each so many bytes of room.
const ROOM_FOR_THREAD: usize = 4 << 20;

struct Queues<Job, Done> {
    waiting: VecDeque<(usize, Job)>,
    done: BTreeMap<usize, thread::Result<Outcome<Done>>>,
    is_closed: bool,
}

struct Board<Job, Done> {
    queues: Mutex<Queues<Job, Done>>,
    has_job: Condvar,
    has_result: Condvar,
}

impl<Job, Done> Board<Job, Done> {
    fn next_job(&self) -> Option<(usize, Job)> {
        let is_idle = |queues: &mut Queues<Job, Done>| queues.waiting.is_empty() && !queues.is_closed;
        self.has_job.wait_while(lock(&self.queues), is_idle).unwrap_or_else(PoisonError::into_inner).waiting.pop_front()
    }

    fn post(&self, number: usize, result: thread::Result<Outcome<Done>>) {
        lock(&self.queues).done.insert(number, result);
        self.has_result.notify_one();
    }

    /// The result with this number. While that is not there, the thread that waits for it works too.
    fn result(&self, number: usize, mut work: impl FnMut(Job) -> Outcome<Done>) -> Outcome<Done> {
        let mut queues = lock(&self.queues);
        loop {
            if let Some(result) = queues.done.remove(&number) {
                return result.unwrap_or_else(|cause| panic::resume_unwind(cause));
            } else if let Some((other, job)) = queues.waiting.pop_front() {
                drop(queues);
                self.post(other, Ok(work(job)));
                queues = lock(&self.queues);
            } else {
                queues = self.has_result.wait(queues).unwrap_or_else(PoisonError::into_inner);
            }
        }
    }
}

/// Lets the helpers go when it is dropped.
struct Closer<'a, Job, Done>(&'a Board<Job, Done>);

impl<Job, Done> Drop for Closer<'_, Job, Done> {
    fn drop(&mut self) {
        let mut queues = lock(&self.0.queues);
        queues.waiting.clear();
        queues.is_closed = true;
        self.0.has_job.notify_all();
    }
}

/// Does `work` for each job on any thread, and gives the results to `take` on this one, in order, up to the first error.
pub fn in_order<Job: Send, Done: Send, Error: From<Stop>>(
    mut jobs: impl Iterator<Item = Outcome<Job>>,
    work: impl Fn(Job) -> Outcome<Done> + Sync,
    mut take: impl FnMut(Done) -> Result<(), Error>,
) -> Result<(), Error> {
    with_workers(&mut jobs, &|| Box::new(&work), &mut take)
}

/// What one thread does with each of its jobs. It gets them in order, and may learn from each.
pub type Worker<'a, Job, Done> = Box<dyn FnMut(Job) -> Outcome<Done> + 'a>;

/// As [`in_order`], with a worker that each thread makes for itself.
pub fn with_workers<'a, Job: Send, Done: Send, Error: From<Stop>>(
    jobs: &mut dyn Iterator<Item = Outcome<Job>>,
    new_worker: &(dyn Fn() -> Worker<'a, Job, Done> + Sync),
    take: &mut dyn FnMut(Done) -> Result<(), Error>,
) -> Result<(), Error> {
    let threads = Store::current().tuning().threads().min(1 + memory::room().max(0).cast_unsigned() / ROOM_FOR_THREAD);
    let queues = Mutex::new(Queues { waiting: VecDeque::new(), done: BTreeMap::new(), is_closed: false });
    let board = Board { queues, has_job: Condvar::new(), has_result: Condvar::new() };
    let take_limits = threads::same_limits();
    let help = || {
        take_limits();
        let mut work = new_worker();
        while let Some((number, job)) = board.next_job() {
            board.post(number, panic::catch_unwind(AssertUnwindSafe(|| work(job))));
        }
    };
    thread::scope(|scope| {
        let _closer = Closer(&board);
        let (mut work, mut given, mut taken, mut has_more) = (new_worker(), 0, 0, true);
        loop {
            while has_more && given - taken < JOBS_AHEAD * threads {
                let job = jobs.next();
                has_more = matches!(job, Some(Ok(_)));
                match job {
                    Some(Ok(job)) => lock(&board.queues).waiting.push_back((given, job)),
                    Some(Err(stop)) => board.post(given, Ok(Err(stop))),
                    None => break,
                }
                board.has_job.notify_one();
                // A thread that cannot be started is done without.
                if (1..threads).contains(&given) {
                    drop(thread::Builder::new().spawn_scoped(scope, help));
                }
                given += 1;
            }
            if taken == given {
                return Ok(());
            }
            take(board.result(taken, &mut work)?)?;
            taken += 1;
            limits::still_running().map_err(Stop::from)?;
        }
    })
}

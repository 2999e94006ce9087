//! Parses the blocks of an input on all cores.

use crate::blocks::{Block, Blocks, Cut};
use catena_values::threads::{self, Account, Harvest};
use catena_values::{Fault, List, Result, Value};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, mpsc};

/// One thread reads and cuts, and cannot keep more than these busy.
const MOST_HELPERS: usize = 7;

/// Each thread has one of these.
pub trait BlockParser {
    /// What it has learnt about the input as a whole.
    type Notes: Send;

    fn parse(&mut self, block: &Block, records: &mut List) -> Result<()>;

    fn notes(self) -> Self::Notes;
}

struct Worker<P> {
    parser: P,
    /// A list for each block.
    batches: Vec<Value>,
    /// The numbers of those blocks, and then of the one that failed.
    numbers: Vec<usize>,
    fault: Option<Fault>,
}

impl<P: BlockParser> Worker<P> {
    fn new(parser: P) -> Worker<P> {
        Worker { parser, batches: Vec::new(), numbers: Vec::new(), fault: None }
    }

    /// Tells whether all is well.
    fn take(&mut self, number: usize, block: Result<Block>, account: &Account) -> bool {
        if self.fault.is_none() {
            let expected = self.batches.last().and_then(Value::items).map_or(0, |last| last.len() + last.len() / 16);
            let batch = List::with_capacity(expected).and_then(|mut records| {
                self.parser.parse(&block?, &mut records)?;
                account.settle()?;
                Ok(records)
            });
            self.numbers.push(number);
            match batch {
                Ok(records) => self.batches.push(records.into()),
                Err(fault) => self.fault = Some(fault),
            }
        }
        self.fault.is_none()
    }

    fn harvest(self) -> Harvest<(Vec<usize>, P::Notes)> {
        Harvest { values: self.batches, fault: self.fault, notes: (self.numbers, self.parser.notes()) }
    }
}

/// All the records in order and each parser's notes, or the first fault in the input.
pub fn read<P: BlockParser>(
    blocks: &mut Blocks,
    cut: Cut<'_>,
    new_parser: impl Fn() -> P + Sync,
) -> Result<(List, Vec<P::Notes>)> {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let helpers = if blocks.has_ended() { 0 } else { MOST_HELPERS.min(cores() - 1) };
    let (sender, receiver) = mpsc::sync_channel(4 * helpers);
    let (receiver, has_failed) = (Mutex::new(receiver), AtomicBool::new(false));
    let help = |account: &Account| {
        let mut worker = Worker::new(new_parser());
        while let Some((number, block)) = receiver.lock().ok().and_then(|receiver| receiver.recv().ok()) {
            has_failed.fetch_or(!worker.take(number, Ok(block), account), Ordering::Relaxed);
        }
        worker.harvest()
    };
    let harvests = threads::with_helpers(helpers, help, |account, helpers| {
        let (mut worker, sender) = (Worker::new(new_parser()), sender);
        for (number, block) in std::iter::from_fn(|| blocks.next(cut).transpose()).enumerate() {
            // While the helpers have enough to do, this thread parses too.
            let own = match block {
                Ok(block) if helpers > 0 => match sender.try_send((number, block)) {
                    Ok(()) => None,
                    Err(mpsc::TrySendError::Full((_, block)) | mpsc::TrySendError::Disconnected((_, block))) => {
                        Some(Ok(block))
                    }
                },
                block => Some(block),
            };
            if let Some(block) = own
                && !worker.take(number, block, account)
            {
                break;
            }
            if has_failed.load(Ordering::Relaxed) {
                break;
            }
        }
        worker.harvest()
    });
    gather(harvests)
}

fn gather<Notes>(harvests: Vec<Harvest<(Vec<usize>, Notes)>>) -> Result<(List, Vec<Notes>)> {
    let (mut batches, mut all_notes) = (Vec::new(), Vec::new());
    for Harvest { values, fault, notes: (numbers, notes) } in harvests {
        let lists = values.into_iter().filter_map(|batch| batch.into_list().ok());
        batches.extend(numbers.into_iter().zip(lists.map(Ok).chain(fault.map(Err))));
        all_notes.push(notes);
    }
    batches.sort_unstable_by_key(|(number, _)| *number);
    let batches: Vec<List> = batches.into_iter().map(|(_, batch)| batch).collect::<Result<_>>()?;
    let mut records = List::with_capacity(batches.iter().map(|batch| batch.len()).sum())?;
    for batch in batches {
        records.append(batch)?;
    }
    Ok((records, all_notes))
}

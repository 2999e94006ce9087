//! Why a kernel gives no result.

use catena_values::Fault;
use catena_values::limits::Limit;

/// The result of a kernel.
pub type Outcome<T> = Result<T, Stop>;

/// Unlike a [`Fault`], it holds no value, and so may cross to another thread.
#[derive(Debug)]
pub enum Stop {
    /// The operands are not of a kind that it knows, or the word would fail. Nothing has changed.
    Unsuited,
    /// A limit was reached.
    Limit(Limit),
    /// The input or the disk is at fault.
    Failed(Box<Failure>),
}

#[derive(Debug)]
pub struct Failure {
    message: String,
    hint: Option<String>,
}

/// Goes on only if a condition holds.
#[inline]
pub fn require(holds: bool) -> Outcome<()> {
    if holds { Ok(()) } else { Err(Stop::Unsuited) }
}

impl From<Fault> for Stop {
    #[cold]
    fn from(fault: Fault) -> Stop {
        match fault.as_limit() {
            Some(limit) => Stop::Limit(limit),
            None => Stop::Failed(Box::new(Failure { message: fault.to_string(), hint: fault.hint.clone() })),
        }
    }
}

impl From<Stop> for Fault {
    #[cold]
    fn from(stop: Stop) -> Fault {
        match stop {
            Stop::Unsuited => Fault::new("this cannot be done to a table"),
            Stop::Limit(limit) => Fault::limit(limit),
            Stop::Failed(failure) => {
                let mut fault = Fault::new(failure.message);
                fault.hint = failure.hint;
                fault
            }
        }
    }
}

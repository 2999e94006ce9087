//! Words on the stack and the queue as wholes.

use crate::assembly::Template;
use crate::environments::World;
use crate::maps;
use crate::values::{Index, TRUTH};
use crate::{queue, tasks};
use catena_engine::code::{Access, Build, End};
use catena_engine::tooling::PromptWishes;
use catena_engine::{Assembler, Body, Machine, native, step, words};
use catena_values::{Fault, List, Result, Value};

words! {
    pub(crate) static TOPIC = "Stack and queue";

    /// Does nothing.
    "nop" "->", "nop" => "", Body::shuffle("", "");
    /// Drops the top value.
    "drop" "a ->", "1 drop" => "", Body::shuffle("a", "");
    /// Drops two values.
    "drop2" "a b ->", "1 2 drop2" => "", Body::shuffle("ab", "");
    /// Copies the top value.
    "dup" "a -> a a", "1 dup" => "1 1", Body::shuffle("a", "aa");
    /// Copies the top two values.
    "dup2" "a b -> a b a b", "1 2 dup2" => "1 2 1 2", Body::shuffle("ab", "abab");
    /// Copies the top three values.
    "dup3" "a b c -> a b c a b c", "1 2 3 dup3" => "1 2 3 1 2 3", Body::shuffle("abc", "abcabc");
    /// Copies the second value in place.
    "dupd" "a b -> a a b", "1 2 dupd" => "1 1 2", Body::shuffle("ab", "aab");
    /// Exchanges the top two values.
    "swap" "a b -> b a", "1 2 swap" => "2 1", Body::shuffle("ab", "ba");
    /// Exchanges the second and third values.
    "swapd" "a b c -> b a c", "1 2 3 swapd" => "2 1 3", Body::shuffle("abc", "bac");
    /// Drops the second value.
    "nip" "a b -> b", "1 2 nip" => "2", Body::shuffle("ab", "b");
    /// As `nip`.
    "dropd" "a b -> b", "1 2 dropd" => "2", Body::shuffle("ab", "b");
    /// Copies the second value to the top.
    "over" "a b -> a b a", "1 2 over" => "1 2 1", Body::shuffle("ab", "aba");
    /// As `over`, beneath the top value.
    "overd" "a b c -> a b a c", "1 2 3 overd" => "1 2 1 3", Body::shuffle("abc", "abac");
    /// Copies the top value beneath the second.
    "tuck" "a b -> b a b", "1 2 tuck" => "2 1 2", Body::shuffle("ab", "bab");
    /// Copies the third value to the top.
    "pick" "a b c -> a b c a", "1 2 3 pick" => "1 2 3 1", Body::shuffle("abc", "abca");
    /// Brings the third value to the top.
    "dig" "a b c -> b c a", "1 2 3 dig" => "2 3 1", Body::shuffle("abc", "bca");
    /// As `dig`.
    "rolldown" "a b c -> b c a", "1 2 3 rolldown" => "2 3 1", Body::shuffle("abc", "bca");
    /// Moves the top value beneath the next two.
    "bury" "a b c -> c a b", "1 2 3 bury" => "3 1 2", Body::shuffle("abc", "cab");
    /// Exchanges the top and third values.
    "flip" "a b c -> c b a", "1 2 3 flip" => "3 2 1", Body::shuffle("abc", "cba");
    /// As `flip`.
    "rot" "a b c -> c b a", "1 2 3 rot" => "3 2 1", Body::shuffle("abc", "cba");
    /// Leaves a value and so many more copies.
    "dupn" "x n -> x ...", "7 2 dupn" => "7 7 7", native!(|machine: &mut Machine, value: Value, Index(more)| {
        machine.stack.extend(std::iter::repeat_n(value, 1 + usize::try_from(more).unwrap_or(0)))
    });
    /// The number of values on the stack.
    "depth" "-> n", "7 8 depth" => "7 8 2", native!(|machine: &mut Machine| machine.stack.depth());
    /// Empties the stack.
    "clr" "... ->", "7 8 clr" => "", native!(|machine: &mut Machine| machine.stack.truncate(0));
    /// Makes one list of the whole stack.
    "stack" "... -> list", "7 8 stack" => "[ 7 8 ]", native!(|machine: &mut Machine| machine.stack.pop_list(machine.stack.depth()));
    /// Pushes a list of the whole stack.
    "stack-copy" "... -> ... list", "7 stack-copy" => "7 [ 7 ]", native!(|machine: &mut Machine| List::from_slice(machine.stack.as_slice()));
    /// Pushes the items of a list without running them.
    "unstack" "list -> ...", "[ 7 8 ] unstack" => "7 8", Body::template(unstack);
    /// Makes a list the whole stack.
    "<-" "... list -> ...", "1 [ 7 8 ] <-" => "7 8", native!(|machine: &mut Machine, items: List| {
        machine.stack.truncate(0);
        machine.stack.extend(items.into_iter())
    });
    /// Pushes the marker, as `[` and `{` do.
    "(" "-> marker", "5 ( swap 1 + )" => "[ 6 ]", native!(Value::mark).pure();
    /// Makes a list of all that is above the marker.
    ")" "marker ... -> list", "( 1 2 + )" => "[ 3 ]", native!(close).builds(Build::ListToMark).pure();
    /// Makes a map of the keys and values above the marker.
    "}" "marker ... -> map", "{ n: 1 2 + } vals" => "[ 3 ]",
        native!(|machine: &mut Machine| close(machine).and_then(maps::from_items)).builds(Build::RecordToMark).pure();
    /// Adds a value at the end of the queue.
    "q<" "x ->", "7 q< 1 2" => "1 2 7", native!(queue::append);
    /// Takes the last item of the queue.
    "q>" "-> x", "1 7 q< 10 * q>" => "10 7", native!(|machine: &mut Machine| queue::at_end(machine, true, List::pop));
    /// Copies the last item of the queue.
    "q@" "-> x", "7 [ q@ ] dip" => "7 7", native!(|machine: &mut Machine| queue::at_end(machine, true, |queue| queue.last().cloned()));
    /// Takes the first item of the queue, without running it.
    "<q" "-> x", "<q swap" => "swap:", native!(|machine: &mut Machine| queue::at_start(machine, None));
    /// Exchanges a value with the first item of the queue.
    "<->" "x -> y", "1 <-> 2" => "2 1", native!(|machine: &mut Machine, item: Value| queue::at_start(machine, Some(item)));
    /// Makes a list the whole queue.
    "->" "list ->", "1 [ 2 + ] -> 9" => "3", native!(queue::replace);
    /// Moves the whole queue to the stack, which ends the run.
    "suspend" "-> ...", "[ 1 suspend 2 + ] fork" => "[ 1 2 + ]", queue::SUSPEND;
    /// Empties the queue and the stack.
    "undo" "... ->", "[ 1 undo 2 ] fork" => "[]", Body::template(|code| {
        code.word(catena_engine::step!(native!(note_undo)));
        crate::assembly::Template::words(code, "<- stack ->");
    });
}

/// Gives the empty list.
fn note_undo(machine: &mut Machine) -> List {
    let is_in_main = World::of(machine).current == World::MAIN;
    machine.state::<PromptWishes>().undo |= is_in_main;
    List::new()
}

fn close(machine: &mut Machine) -> Result<List> {
    match machine.stack.pop_to_mark() {
        Some(items) => items,
        None if machine.stack.depth() == 0 => Err(Fault::underflow(1, 0)),
        None => Err(Fault::new("there is no opening bracket on the stack for this to close")),
    }
}

fn unstack(code: &mut Assembler) {
    code.word(step!(native!(|value: Value| (value.clone(), tasks::is_future(&value)))));
    code.when(&TRUTH, |code| code.words("await"));
    code.allow_tail_calls();
    code.word(step!(
        native!(|machine: &mut Machine, value: Value| match value.into_list() {
            Ok(items) => machine.stack.extend(items.into_iter()),
            Err(other) => crate::dictionary::run_stored(machine, other),
        })
        .accesses(&[Access::Spread(End::Front).case()])
    ));
}

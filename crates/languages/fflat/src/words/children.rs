//! Words that run code in a child environment: forks, lambdas and generators.

use crate::assembly::{Template, composed};
use crate::environments::{ENTER, IS_DONE, LEAVE, LEAVE_IF_DONE, World, run_as_lambda, run_in_child};
use crate::values::{Builtin, WordValue};
use catena_engine::{Assembler, Body, Machine, Word, native, step, words};
use catena_values::{List, Value};

words! {
    pub(crate) static TOPIC = "Children, lambdas and generators";

    /// Runs a quotation in a child with an empty stack, and gives that stack.
    "fork" "p -> list", "9 [ 1 2 depth ] fork" => "9 [ 1 2 2 ]", Body::template(fork);
    /// As `fork`, with the results loose on the stack.
    "call" "p -> ...", "[ 1 2 ] call" => "1 2", Body::template(|code| run_in_child(code, &ENTER, &LEAVE_IF_DONE));
    /// Pushes a value on the parent's stack.
    "send" "x ->", "[ 1 send 2 ] fork" => "1 [ 2 ]", native!(|machine: &mut Machine, value| World::of(machine).send(value));
    /// Sends the whole stack as a list.
    "return" "... ->", "[ 1 2 return ] fork" => "[ 1 2 ] []", composed!("stack send");
    /// Sends the whole stack, and stops so that another `fork` goes on from here.
    "yield" "... ->", "[ 1 yield 2 ] fork" => "[ 1 ] [ 2 ]", composed!("return suspend");
    /// Runs a list on this stack, with locals of its own.
    "lambda-eval" "... p -> ...", "4 [ n: sto n n * ] lambda-eval n: rcl" => "16 null", Body::template(|code| {
        code.word(step!(native!(|body: List| body).pure()));
        run_as_lambda(code);
    });
    /// Makes a quotation that has fresh locals each time it runs.
    "lambda" "p -> q", "less: [ [ a: b: ] => a b - ] lambda ; 9 4 less 1 less" => "4",
        native!(|body: Value| List::from([body, WordValue::value("lambda-eval", None)])).pure();
    /// A generator that sends `[ 1 ]`, `[ 2 ]` and so on.
    "count*" "-> g", "count* fork fork drop" => "[ 1 ] [ 2 ]", native!(|| generator(Value::int(0), &COUNT));
    /// A generator that sends the items of a list, round and round.
    "cycle*" "list -> g", "[ 7 8 ] cycle* fork fork fork drop" => "7 8 7", native!(|items: List| generator(items.into(), &CYCLE));
}

fn fork(code: &mut Assembler) {
    // A primitive must find that it lacks its operand before it holds anything.
    code.need(1);
    run_in_child(code, &ENTER, &IS_DONE);
    code.word(&LEAVE);
}

/// The child's stack, a state and the step, is the next generator.
fn generator(state: Value, step: &'static Word) -> List {
    List::from([state, Value::object(Builtin(step))])
}

static COUNT: Word = Word::step(Body::template(|code| {
    code.push(1_i64);
    code.words("+ dup unit send");
    code.push(Value::object(Builtin(&COUNT)));
}));

static CYCLE: Word = Word::step(Body::template(|code| {
    code.words("uncons over send swap <<");
    code.push(Value::object(Builtin(&CYCLE)));
}));

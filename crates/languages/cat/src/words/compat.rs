//! The words whose meaning `--compat` changes to that of the original interpreter.

use super::predicates::test_maker;
use super::{control, integers, list_loops, lists};
use crate::functions::{Template, composed};
use crate::values::Count;
use catena_engine::{Assembler, Body, native, step, words};
use catena_values::{List, Result, Value};

words! {
    pub(crate) static TOPIC = "Words of the original interpreter";

    /// Whether a value is 0.
    "eqz" "(int -> bool)", "0 eqz" => "true", composed!(0_i64, "eq");
    /// Whether a value is other than 0.
    "neqz" "(int -> bool)", "0 neqz" => "false", composed!(0_i64, "neq");
    /// Whether an int is even.
    "even" "(int -> bool)", "6 even" => "true", Body::template(|code| integers::has_parity(code, "noop", 0, "eq"));
    /// Whether an int is odd.
    "odd" "(int -> bool)", "-7 odd" => "true", Body::template(|code| integers::has_parity(code, "noop", 0, "neq"));
    /// Makes a test of whether a value is equal to this one.
    "eqf" "('a -> ('a -> bool))", "4 7 eqf apply" => "false", test_maker!("eqf", "eq");
    /// Makes a test of whether a value is other than this one.
    "neqf" "('a -> ('a -> bool))", "4 7 neqf apply" => "true", test_maker!("neqf", "neq");
    /// Runs a function twice.
    "apply2" "('A ('A -> 'A) -> 'A)", "3 [sqr] apply2" => "81", composed!(2_i64, "repeat");
    /// Runs a function, and pushes it again.
    "keep" "('A ('A -> 'B) -> 'B ('A -> 'B))", "3 [sqr] keep" => "9 [sqr]", composed!("dup dip");
    /// The ints from 0 up to this one, with 0 at the head.
    "n" "(int -> list)", "4 n" => "(3, 2, 1, 0)", composed!("n rev");
    /// The items that fail a test, and above them those that pass.
    "split" "(list ('a -> bool) -> list list)", "(5, 1, 7) [3 gt] split" => "(1) (5, 7)", composed!("split swap");
    /// Takes so many items off the head, and gives them in reverse beneath the rest.
    "split_at" "(list int -> list list)", "(7, 8, 9) 2 split_at" => "(9, 8) (7)", composed!("split_at swap");
    /// Replaces the item so far from the far end.
    "set_at" "(list var int -> list)", "(7, 8, 9) 0 2 set_at" => "(7, 8, 0)",
        native!(|list, item, index| swap_at(list, item, index).map(|(list, _)| list));
    /// As `set_at`, and pushes the old item.
    "swap_at" "(list var int -> list var)", "(7, 8, 9) 0 2 swap_at" => "(7, 8, 0) 9", native!(swap_at);
    /// Adds a value, and a key that is not there yet.
    "hash_add" "(hash_list value=var key=var -> hash_list)", "hash_list 7 'k' hash_add hash_to_list" => "((7, 'k'))", composed!("swap hash_add");
    /// Sets a value under a key, which may be there already.
    "hash_set" "(hash_list value=var key=var -> hash_list)", "hash_list 7 'k' hash_set hash_to_list" => "((7, 'k'))", composed!("swap hash_set");
    /// Conses a value onto the list under a key.
    "hash_add_chain" "(hash_list value=var key=var -> hash_list)",
        "hash_list 7 'k' hash_add_chain hash_to_list" => "(((7), 'k'))", composed!("swap hash_add_chain");
    /// Replaces each item by what a function makes of it, from the far end.
    "map" "(list ('a -> 'b) -> list)", "(1, 2, 3) [sqr] map" => "(1, 4, 9)", Body::template(|code| list_loops::map(code, lists::FAR_END));
    /// Divides and conquers, the lower value first.
    "bin_rec" "('A 'a ('B 'a -> 'B 'a bool) ('B 'a -> 'B 'b) ('B 'a -> 'C 'a 'a) ('C 'b 'b -> 'B 'b) -> 'A 'b)",
        "10 [dup 2 lt] [] [dec dup dec] [add] bin_rec" => "55", Body::template(|code| control::divide_and_conquer(code, false));
    /// Runs a function. If it throws, the stack is put back and the thrown value is printed.
    "try" "('A ('A -> 'A) ~> 'A)", "1 [pop 7 throw] try" => "1", Body::template(try_and_print);
    /// Whether a file or folder is there. The name stays.
    "file_exists" "(str ~> str bool)", "\"nowhere\" file_exists" => "\"nowhere\" false", composed!("dup file_exists");
}

fn swap_at(list: List, item: Value, Count(index): Count) -> Result<(List, Value)> {
    lists::position(&list, index)?;
    lists::replace(list, item, index)
}

fn try_and_print(code: &mut Assembler) {
    code.make_function("try", 0, |code| {
        code.word(step!(native!(|| "exception data: ")));
        code.words("write writeln");
    });
    code.words("try_catch");
}

//! Words on lists. The head of a list is its last item in storage, as it is in writing.

use crate::functions::composed;
use crate::values::{Count, EQUALITY};
use catena_engine::{Operand, native, words};
use catena_values::{Fault, List, Result, Value};

words! {
    pub(crate) static TOPIC = "Lists";

    /// The empty list.
    "nil" "( -> list)", "nil" => "[] list", native!(List::new).pure();
    /// Puts a value at the head of a list.
    "cons" "(list var -> list)", "(1, 2) 3 cons" => "(1, 2, 3)", native!(cons).pure();
    /// As `cons`, with the list on top.
    "swons" "(var list -> list)", "3 (1, 2) swons" => "(1, 2, 3)", native!(|item, list| cons(list, item));
    /// As `cons`, beneath the top value.
    "consd" "(list var 'a -> list 'a)", "(1) 2 9 consd" => "(1, 2) 9",
        native!(|list, item, top: Value| cons(list, item).map(|list| (list, top)));
    /// Takes the head off a list.
    "uncons" "(list -> list var)", "(1, 2, 3) uncons" => "(1, 2) 3", native!(uncons);
    /// Takes two items off the head of a list.
    "uncons2" "(list -> list var var)", "(4, 5, 6) uncons2" => "(4) 5 6", composed!("uncons swap uncons dig");
    /// A list of one value.
    "unit" "('a -> list)", "7 unit" => "(7)", native!(|item: Value| List::from([item])).pure();
    /// A list of two values, the top one at the head.
    "pair" "('a 'b -> list)", "7 8 pair" => "(7, 8)", native!(|a: Value, b: Value| List::from([a, b])).pure();
    /// A list of three values, the top one at the head.
    "triple" "('a 'b 'c -> list)", "7 8 9 triple" => "(7, 8, 9)", native!(|a: Value, b: Value, c: Value| List::from([a, b, c])).pure();
    /// The two items at the head of a list.
    "unpair" "(list -> var var)", "(7, 8, 9) unpair" => "8 9", native!(unpair);
    /// The ints from 0 up to this one, the greatest at the head.
    "n" "(int -> list)", "4 n" => "(0, 1, 2, 3)", native!(|Count(count)| List::collect(0..count));
    /// Whether a list, which stays, has no items.
    "empty" "(list -> list bool)", "nil empty" => "nil true", native!(|list| keeping(list, |list| Ok(list.is_empty().into())));
    /// Whether a list, which stays, has at most one item.
    "small" "(list -> list bool)", "(7) small" => "(7) true", native!(|list| keeping(list, |list| Ok((list.len() < 2).into())));
    /// The number of items in a list, which stays.
    "count" "(list -> list int)", "(7, 8) count" => "(7, 8) 2", native!(|list| keeping(list, |list| Ok(list.len().into())));
    /// The head of a list.
    "head" "(list -> var)", "(7, 8) head" => "8", native!(|list| uncons(list).map(|(_, head)| head));
    /// A list without its head.
    "tail" "(list -> list)", "(7, 8) tail" => "(7)", native!(|list| uncons(list).map(|(tail, _)| tail));
    /// The tail of a list, which stays.
    "rest" "(list -> list list)", "(7, 8) rest" => "(7, 8) (7)", composed!("dup tail");
    /// The head of a list, which stays.
    "first" "(list -> list var)", "(7, 8) first" => "(7, 8) 8", native!(|list| nth(list, Count(0)));
    /// The item at the far end of a list, which stays.
    "last" "(list -> list var)", "(7, 8) last" => "(7, 8) 7", native!(|list| keeping(list, |list| item(list, list.len().max(1) - 1)));
    /// The middle item of a list, which stays.
    "mid" "(list -> list var)", "(7, 8, 9) mid" => "(7, 8, 9) 8", native!(|list| keeping(list, |list| item(list, list.len() / 2)));
    /// The item so far from the head of a list, which stays.
    "nth" "(list int -> list var)", "(7, 8, 9) 2 nth" => "(7, 8, 9) 7", native!(nth);
    /// Whether the head of a list, which stays, equals a value.
    "head_eq" "(list var -> list bool)", "(7, 8) 8 head_eq" => "(7, 8) true",
        native!(|list, value: Value| keeping(list, |list| Ok(EQUALITY.equal(&item(list, 0)?, &value).into())));
    /// Replaces the item so far from the head.
    "set_at" "(list var int -> list)", "(7, 8, 9) 0 2 set_at" => "(0, 8, 9)", composed!("swap_at pop");
    /// As `set_at`, and pushes the old item.
    "swap_at" "(list var int -> list var)", "(7, 8, 9) 0 2 swap_at" => "(0, 8, 9) 7",
        native!(|list: List, item, Count(index)| position(&list, index).and_then(|at| replace(list, item, at)));
    /// So many items from the head.
    "take" "(list int -> list)", "(7, 8, 9) 2 take" => "(8, 9)", native!(|list, count| split(list, count).map(|(_, taken)| taken));
    /// A list without so many items at the head.
    "drop" "(list int -> list)", "(7, 8, 9) 2 drop" => "(7)", native!(|list, count| split(list, count).map(|(rest, _)| rest));
    /// Takes so many items off the head, and gives them in reverse above the rest.
    "split_at" "(list int -> list list)", "(7, 8, 9) 2 split_at" => "(7) (9, 8)",
        native!(|list, count| split(list, count).and_then(|(rest, taken)| Ok((rest, taken.reversed()?))));
    /// Turns a list end for end.
    "rev" "(list -> list)", "(7, 8, 9) rev" => "(9, 8, 7)", native!(List::reversed);
    /// Joins two lists, the top one at the head.
    "cat" "(list list -> list)", "(7) (8, 9) cat" => "(7, 8, 9)", native!(List::concat);
    /// Joins the lists in a list.
    "flatten" "(list -> list)", "((7), nil, (8, 9)) flatten" => "(7, 8, 9)",
        native!(|lists: List| lists.into_iter().try_fold(List::new(), |all, list| all.concat(List::from_value(list)?)));
    /// Moves the head of the top list to the lower one.
    "move_head" "(list list -> list list)", "(1) (8, 9) move_head" => "(1, 9) (8)", composed!("uncons swap consd");
    /// Conses onto the list at the head of a pair of lists.
    "cons_first" "(list var -> list)", "((1), (2)) 9 cons_first" => "((1), (2, 9))", composed!("swap unpair dig cons pair");
    /// Conses onto the other list of a pair of lists.
    "cons_second" "(list var -> list)", "((1), (2)) 9 cons_second" => "((1, 9), (2))", composed!("swap unpair swapd consd pair");
}

#[inline]
fn cons(mut list: List, item: Value) -> Result<List> {
    list.push(item).map(|()| list)
}

#[cold]
fn too_short(list: &List, wanted: usize) -> Fault {
    Fault::wanted(format!("a list of at least {}", catena_values::fault::counted(wanted, "item")), list.as_value())
}

#[inline]
fn uncons(mut list: List) -> Result<(List, Value)> {
    let head = list.pop().ok_or_else(|| too_short(&list, 1))?;
    Ok((list, head))
}

pub(super) fn unpair(list: List) -> Result<(Value, Value)> {
    Ok((item(&list, 1)?, item(&list, 0)?))
}

#[inline]
fn keeping(list: List, look: impl FnOnce(&List) -> Result<Value>) -> Result<(List, Value)> {
    look(&list).map(|seen| (list, seen))
}

/// The place in storage of the item so far from the head.
#[inline]
pub(super) fn position(list: &List, index: usize) -> Result<usize> {
    list.len().checked_sub(index + 1).ok_or_else(|| too_short(list, index + 1))
}

#[inline]
fn item(list: &List, index: usize) -> Result<Value> {
    Ok(list[position(list, index)?].clone())
}

fn nth(list: List, Count(index): Count) -> Result<(List, Value)> {
    keeping(list, |list| item(list, index))
}

pub(super) fn replace(mut list: List, item: Value, position: usize) -> Result<(List, Value)> {
    let old = std::mem::replace(&mut list.as_mut_slice()?[position], item);
    Ok((list, old))
}

fn split(list: List, Count(count): Count) -> Result<(List, List)> {
    let cut = list.len().checked_sub(count).ok_or_else(|| too_short(&list, count))?;
    Ok((list.part(0..cut), list.part(cut..list.len())))
}

//! Words on lists. The head of a list is its last item in storage, as it is in writing.

use crate::functions::composed;
use crate::values::{Count, EQUALITY};
use catena_engine::Context;
use catena_engine::code::{Access, Build, End};
use catena_engine::{Operand, native, words};
use catena_values::{Fault, List, Result, Value};

/// The end of its storage at which a list has its head.
pub(super) const HEAD: End = End::Back;
pub(super) const FAR_END: End = End::Front;

words! {
    pub(crate) static TOPIC = "Lists";

    /// The empty list.
    "nil" "( -> list)", "nil" => "[] list", native!(List::new).pure();
    /// Puts a value at the head of a list.
    "cons" "(list var -> list)", "(1, 2) 3 cons" => "(1, 2, 3)", native!(cons).accesses(&[Access::Push(HEAD).case()]).pure();
    /// As `cons`, with the list on top.
    "swons" "(var list -> list)", "3 (1, 2) swons" => "(1, 2, 3)",
        native!(|context: &mut Context, item, list| cons(context, list, item)).accesses(&[Access::Push(HEAD).swapped()]);
    /// As `cons`, beneath the top value.
    "consd" "(list var 'a -> list 'a)", "(1) 2 9 consd" => "(1, 2) 9",
        native!(|context: &mut Context, list, item, top: Value| cons(context, list, item).map(|list| (list, top)));
    /// Takes the head off a list.
    "uncons" "(list -> list var)", "(1, 2, 3) uncons" => "(1, 2) 3", native!(uncons).accesses(&[Access::Pop(HEAD).case()]);
    /// Takes two items off the head of a list.
    "uncons2" "(list -> list var var)", "(4, 5, 6) uncons2" => "(4) 5 6", composed!("uncons swap uncons dig");
    /// A list of one value.
    "unit" "('a -> list)", "7 unit" => "(7)", native!(|item: Value| List::from([item])).builds(Build::List(1)).pure();
    /// A list of two values, the top one at the head.
    "pair" "('a 'b -> list)", "7 8 pair" => "(7, 8)", native!(|a: Value, b: Value| List::from([a, b])).builds(Build::List(2)).pure();
    /// A list of three values, the top one at the head.
    "triple" "('a 'b 'c -> list)", "7 8 9 triple" => "(7, 8, 9)", native!(|a: Value, b: Value, c: Value| List::from([a, b, c])).builds(Build::List(3)).pure();
    /// The two items at the head of a list.
    "unpair" "(list -> var var)", "(7, 8, 9) unpair" => "8 9", native!(unpair);
    /// The ints from 0 up to this one, the greatest at the head.
    "n" "(int -> list)", "4 n" => "(0, 1, 2, 3)", native!(|Count(count)| List::collect(0..count));
    /// Whether a list, which stays, has no items.
    "empty" "(list -> list bool)", "nil empty" => "nil true", native!(|list| keeping(list, |list| Ok(list.is_empty().into()))).accesses(&[Access::IsEmpty.keeping()]);
    /// Whether a list, which stays, has at most one item.
    "small" "(list -> list bool)", "(7) small" => "(7) true", native!(|list| keeping(list, |list| Ok((list.len() < 2).into())));
    /// The number of items in a list, which stays.
    "count" "(list -> list int)", "(7, 8) count" => "(7, 8) 2", native!(|list| keeping(list, |list| Ok(list.len().into()))).accesses(&[Access::Length.keeping()]);
    /// The head of a list.
    "head" "(list -> var)", "(7, 8) head" => "8", native!(|list| uncons(list).map(|(_, head)| head)).accesses(&[Access::EndItem(HEAD).case()]);
    /// A list without its head.
    "tail" "(list -> list)", "(7, 8) tail" => "(7)", native!(|list| uncons(list).map(|(tail, _)| tail)).accesses(&[Access::Rest(HEAD).case()]);
    /// The tail of a list, which stays.
    "rest" "(list -> list list)", "(7, 8) rest" => "(7, 8) (7)", composed!("dup tail");
    /// The head of a list, which stays.
    "first" "(list -> list var)", "(7, 8) first" => "(7, 8) 8", native!(|list| nth(list, Count(0))).accesses(&[Access::EndItem(HEAD).keeping()]);
    /// The item at the far end of a list, which stays.
    "last" "(list -> list var)", "(7, 8) last" => "(7, 8) 7", native!(|list| keeping(list, |list| item(list, list.len().max(1) - 1))).accesses(&[Access::EndItem(FAR_END).keeping()]);
    /// The middle item of a list, which stays.
    "mid" "(list -> list var)", "(7, 8, 9) mid" => "(7, 8, 9) 8", native!(|list| keeping(list, |list| item(list, list.len() / 2)));
    /// The item so far from the head of a list, which stays.
    "nth" "(list int -> list var)", "(7, 8, 9) 2 nth" => "(7, 8, 9) 7", native!(nth).accesses(&[Access::Item(HEAD).keeping()]);
    /// Whether the head of a list, which stays, equals a value.
    "head_eq" "(list var -> list bool)", "(7, 8) 8 head_eq" => "(7, 8) true",
        native!(|list, value: Value| keeping(list, |list| Ok(EQUALITY.equal(&item(list, 0)?, &value).into())));
    /// Replaces the item so far from the head.
    "set_at" "(list var int -> list)", "(7, 8, 9) 0 2 set_at" => "(0, 8, 9)", native!(set_at).accesses(&[Access::SetItem(HEAD).case()]);
    /// As `set_at`, and pushes the old item.
    "swap_at" "(list var int -> list var)", "(7, 8, 9) 0 2 swap_at" => "(0, 8, 9) 7",
        native!(swap_at);
    /// So many items from the head.
    "take" "(list int -> list)", "(7, 8, 9) 2 take" => "(8, 9)", native!(|list, count| split(list, count).map(|(_, taken)| taken));
    /// A list without so many items at the head.
    "drop" "(list int -> list)", "(7, 8, 9) 2 drop" => "(7)", native!(|list, count| split(list, count).map(|(rest, _)| rest)).accesses(&[Access::Skip(HEAD).case()]);
    /// Takes so many items off the head, and gives them in reverse above the rest.
    "split_at" "(list int -> list list)", "(7, 8, 9) 2 split_at" => "(7) (9, 8)",
        native!(|list, count| split(list, count).and_then(|(rest, taken)| Ok((rest, taken.reversed()?))));
    /// Turns a list end for end.
    "rev" "(list -> list)", "(7, 8, 9) rev" => "(9, 8, 7)", native!(List::reversed).accesses(&[Access::Reverse.case()]);
    /// Joins two lists, the top one at the head.
    "cat" "(list list -> list)", "(7) (8, 9) cat" => "(7, 8, 9)", native!(Context::concat);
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
fn cons(context: &mut Context, mut list: List, item: Value) -> Result<List> {
    context.push(&mut list, HEAD, item).map(|()| list)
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

#[inline]
pub(super) fn unpair(list: List) -> Result<(Value, Value)> {
    let [.., second, head] = list.as_slice() else { return Err(too_short(&list, 2)) };
    Ok((second.clone(), head.clone()))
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
    Ok(list.item(position(list, index)?).unwrap_or_default())
}

fn nth(list: List, Count(index): Count) -> Result<(List, Value)> {
    keeping(list, |list| item(list, index))
}

fn set_at(context: &mut Context, mut list: List, item: Value, Count(index): Count) -> Result<List> {
    let position = position(&list, index)?;
    context.claim(list.as_value());
    list.set(position, item).map(|()| list)
}

fn swap_at(context: &mut Context, list: List, new: Value, index: Count) -> Result<(List, Value)> {
    let old = item(&list, index.0)?;
    Ok((set_at(context, list, new, index)?, old))
}

pub(super) fn replace(mut list: List, item: Value, position: usize) -> Result<(List, Value)> {
    let old = std::mem::replace(&mut list.as_mut_slice()?[position], item);
    Ok((list, old))
}

fn split(list: List, Count(count): Count) -> Result<(List, List)> {
    let cut = list.len().checked_sub(count).ok_or_else(|| too_short(&list, count))?;
    Ok((list.part(0..cut), list.part(cut..list.len())))
}

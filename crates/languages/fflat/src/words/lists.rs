//! Words on lists and strings as sequences.

use super::comparison::is_less;
use super::iteration::as_sequence;
use crate::assembly::{Template, composed};
use crate::display::text;
use crate::maps;
use crate::operators::{after, before, item_at, length, slice};
use crate::values::is_run;
use crate::values::{EQUALITY, Index, Items, TRUTH, WordValue};
use crate::{dictionary, tasks};
use catena_engine::code::KeyRule;
use catena_engine::code::{Access, Build, End};
use catena_engine::{Assembler, Body, Machine, Operand, native, step, words};
use catena_toolbox::sorting;
use catena_values::{Fault, List, Result, Value, View};

words! {
    pub(crate) static TOPIC = "Sequences";

    /// The item at an index from 0, or what a path leads to in a map. Null if there is none.
    "@" "seq n -> x | map path -> x", "'abc' -1 @ { a: [ 7 ] } 'a.0' @" => "'c' 7", native!(at).quick(|_, [container, key]| data_at(container, key)).accesses(&[Access::Item(End::Front).case(), Access::Field(NO_PATH).case()]);
    /// As `@`, with a default in place of null.
    "get" "x key default -> y", "{ a: 1 } 'b' 0 get" => "0", Body::template(get);
    /// As `@`, but null gives null.
    "?@" "x key -> y", "null 'a' ?@" => "null", Body::template(at_unless_null);
    /// The item at an index from 1.
    "nth" "seq n -> x", "[ 7 8 ] 1 nth" => "7", composed!(1_i64, "- @");
    /// The first item.
    "first" "seq -> x", "[ 7 8 ] first" => "7", native!(|sequence: Value| item_at(&sequence, 0)).accesses(&[Access::EndItem(End::Front).case()]);
    /// As `first`.
    "car" "seq -> x", "'ab' car" => "'a'", composed!("first");
    /// The last item.
    "last" "seq -> x", "[ 7 8 ] last" => "8", native!(|sequence: Value| item_at(&sequence, -1)).accesses(&[Access::EndItem(End::Back).case()]);
    /// All but the first item.
    "rest" "seq -> seq", "[ 7 8 ] rest" => "[ 8 ]", native!(|sequence: Value| after(&sequence, 1)).accesses(&[Access::Rest(End::Front).case()]);
    /// As `rest`.
    "cdr" "seq -> seq", "'abc' cdr" => "'bc'", composed!("rest");
    /// As `rest`.
    "shift" "seq -> seq", "[ 7 ] shift" => "[]", composed!("rest");
    /// All but the last item.
    "pop" "seq -> seq", "[ 7 8 ] pop" => "[ 7 ]", native!(|sequence: Value| before(&sequence, -1)).accesses(&[Access::Rest(End::Back).case()]);
    /// The first item, and the rest.
    "uncons" "seq -> x seq", "[ 7 8 ] uncons" => "7 [ 8 ]",
        native!(uncons);
    /// As `\`.
    "head" "seq n -> seq", "'stack' 2 head" => "'st'", composed!("\\");
    /// As `%`.
    "tail" "seq n -> seq", "'stack' 2 tail" => "'ack'", composed!("%");
    /// So many items from a position on. A negative count says how many to leave off.
    "slice" "seq from n -> seq", "'stack' 1 3 slice" => "'tac'",
        native!(|sequence: Value, Index(from), Index(count)| slice(&sequence, from, count));
    /// A list of one value.
    "unit" "x -> list", "7 unit" => "[ 7 ]", native!(|item: Value| List::from([item])).builds(Build::List(1)).pure();
    /// A list of two values.
    "pair" "x y -> list", "7 8 pair" => "[ 7 8 ]", native!(|a: Value, b: Value| List::from([a, b])).builds(Build::List(2)).pure();
    /// As `>>`.
    "cons" "x list -> list", "7 [ 8 ] cons" => "[ 7 8 ]", composed!(">>");
    /// A list of so many copies.
    "replicate" "x n -> list", "7 2 replicate" => "[ 7 7 ]",
        native!(|item: Value, Index(count)| List::from([item]).repeated(count.try_into().unwrap_or(0)));
    /// The items of two lists by turns, to the end of the shorter.
    "zip" "a b -> list", "[ 1 2 ] [ 7 8 9 ] zip" => "[ 1 7 2 8 ]", native!(|a, b| zip(a, b, List::new()));
    /// As `zip`, with the items of a third list after each two.
    "zipinto" "a b c -> list", "[ 1 2 ] [ 7 8 ] [ + ] zipinto" => "[ 1 7 + 2 8 + ]", native!(zip);
    /// Where an item is in a list, or a string in another, or -1.
    "indexof" "seq x -> n", "[ 7 8 ] 8 indexof" => "1", native!(index_of);
    /// Whether `indexof` finds it.
    "contains" "seq x -> flag", "'stack' 'ac' contains" => "true", native!(|within, part| index_of(within, part).map(|at| at >= 0));
    /// Whether a sequence starts with another.
    "startswith" "seq part -> flag", "[ 7 8 ] [ 7 ] startswith" => "true", native!(|whole, part| has_at_end(whole, part, false));
    /// Whether a sequence ends with another.
    "endswith" "seq part -> flag", "'stack' 'ck' endswith" => "true", native!(|whole, part| has_at_end(whole, part, true));
    /// Whether a sequence or map has nothing in it, or a value is null.
    "empty?" "x -> flag", "'' empty?" => "true", native!(is_empty).accesses(&[Access::IsEmpty.case()]);
    /// Turns a sequence back to front.
    "reverse" "seq -> seq", "'abc' reverse" => "'cba'", native!(|sequence| rearranged(sequence, List::reversed));
    /// As `reverse`.
    "p-reverse" "seq -> seq", "[ 7 8 ] p-reverse" => "[ 8 7 ]", composed!("reverse");
    /// Sorts a sequence by `cmp`, keeping equal items in order.
    "quicksort" "seq -> seq", "[ 3 1 2 ] quicksort" => "[ 1 2 3 ]", native!(|sequence| rearranged(sequence, sort));
    /// All that is no list, at any depth.
    "flatten" "x -> list", "[ 1 [ 2 [ 3 ] ] ] flatten" => "[ 1 2 3 ]", native!(|value: Value| List::from([value]).flattened());
    /// As `flatten`, loose on the stack.
    "flatten*" "x -> ...", "[ 1 [ 2 ] ] flatten*" => "1 2", composed!("flatten unstack");
}

#[inline]
fn uncons(mut sequence: Value) -> Result<(Value, Value)> {
    match sequence.as_list_mut() {
        Some(items) => Ok((items.pop_front().into(), sequence)),
        None => Ok((item_at(&sequence, 0)?, after(&sequence, 1)?)),
    }
}

/// The strings that are keys, rather than paths.
const NO_PATH: KeyRule = KeyRule::StringsWithout(b'.');

/// The cases of `@` that run nothing.
#[inline]
fn data_at(container: &Value, key: &Value) -> Option<Value> {
    let Some(map) = container.as_record() else { return item_at(container, key.as_int()?).ok() };
    let found = match key.as_object::<WordValue>().map(|word| Value::from(word.text())) {
        Some(name) if NO_PATH.accepts(&name) => map.look_up(&name, EQUALITY),
        None if NO_PATH.accepts(key) => map.look_up(key, EQUALITY),
        _ => return None,
    };
    Some(found.unwrap_or_default()).filter(|found| !is_run(found))
}

fn at(machine: &mut Machine, container: Value, key: Value) -> Result<()> {
    match container.view() {
        View::Record(map) if NO_PATH.accepts(&key) => {
            dictionary::run_stored(machine, map.look_up(&key, EQUALITY).into())
        }
        View::Record(_) if key.as_text().is_some() || key.is_null() || key.as_object::<WordValue>().is_some() => {
            dictionary::run_stored(machine, maps::follow(&container, &text(&key)?).into())
        }
        View::Record(_) => Err(Fault::wanted("a string or a word as the key of a map", &key)),
        View::Object(_) if tasks::is_future(&container) => tasks::then(machine, container, &[key], &["@"]),
        _ => item_at(&container, Index::from_value(key)?.0).map(|item| machine.stack.push(item)),
    }
}

fn get(code: &mut Assembler) {
    code.hold();
    code.words("@");
    code.unhold();
    code.words("orelse");
}

fn at_unless_null(code: &mut Assembler) {
    code.word(step!(native!(|container: Value, key: Value| (container.clone(), key, container.is_null()))));
    code.either(&TRUTH, |code| code.words("drop"), |code| code.words("@"));
}

fn zip(a: List, b: List, after_each: List) -> Result<List> {
    List::collect(a.iter().zip(&b).flat_map(|(a, b)| [a, b].into_iter().chain(&after_each)))
}

fn index_of(within: Value, part: Value) -> Result<i64> {
    let found = match (within.view(), part.as_str()) {
        (View::List(items), _) => items.iter().position(|item| EQUALITY.equal(item, &part)),
        (View::Text(text), Some(part)) => text.find(part).map(|byte| text.characters_before(byte)),
        (View::Text(_), None) => return Err(Fault::wanted("a string to look for", &part)),
        _ => return Err(Fault::wanted("a list or a string", &within)),
    };
    Ok(found.map_or(-1, |index| index as i64))
}

fn has_at_end(whole: Value, part: Value, is_last: bool) -> Result<bool> {
    let is_same_kind =
        matches!((whole.view(), part.view()), (View::List(_), View::List(_)) | (View::Text(_), View::Text(_)));
    let count =
        length(&part).filter(|_| is_same_kind).ok_or_else(|| Fault::wanted("two lists or two strings", &part))?;
    let end = if is_last { after(&whole, -(count as i64))? } else { before(&whole, count as i64)? };
    Ok(count == 0 || EQUALITY.equal(&end, &part))
}

fn is_empty(value: Value) -> Result<bool> {
    let length = length(&value).or(value.is_null().then_some(0));
    length.map(|length| length == 0).ok_or_else(|| Fault::wanted("a sequence, a map or null", &value))
}

fn rearranged(sequence: Value, rearrange: fn(List) -> Result<List>) -> Result<Value> {
    let is_string = sequence.as_text().is_some();
    as_sequence(rearrange(Items::from_value(sequence)?.0)?, is_string)
}

fn sort(items: List) -> Result<List> {
    sorting::pick(&items, &sorting::sorted_positions(&items, |a, b| Ok(is_less(a, b)))?)
}

//! Words on hash lists, which keep their keys in order of insertion.

use super::lists::unpair;
use crate::display::describe;
use crate::functions::composed;
use crate::values::{EQUALITY, HashList};
use catena_engine::Context;
use catena_engine::code::Access;
use catena_engine::code::KeyRule;
use catena_engine::{Operand, native, words};
use catena_values::{Fault, List, Record, Result, Value};

words! {
    pub(crate) static TOPIC = "Hash lists";

    /// The empty hash list.
    "hash_list" "( -> hash_list)", "hash_list hash_to_list" => "nil", native!(Record::dictionary);
    /// Adds a key that is not there yet, with its value.
    "hash_add" "(hash_list key=var value=var -> hash_list)", "hash_list 'k' 7 hash_add hash_to_list" => "((7, 'k'))", native!(add);
    /// Sets the value of a key, which may be there already.
    "hash_set" "(hash_list key=var value=var -> hash_list)",
        "hash_list 'k' 7 hash_set 'k' 8 hash_set hash_to_list" => "((8, 'k'))", native!(set).accesses(&[Access::SetField.swapped()]);
    /// Conses a value onto the list under a key.
    "hash_add_chain" "(hash_list key=var value=var -> hash_list)",
        "hash_list 'k' 7 hash_add_chain 'k' 8 hash_add_chain hash_to_list" => "(((7, 8), 'k'))", native!(chain);
    /// Whether a hash list, which stays, has a key.
    "hash_contains" "(hash_list key=var -> hash_list bool)", "hash_list 'k' hash_contains" => "hash_list false", native!(contains).accesses(&[Access::HasKey(KeyRule::Any).keeping()]);
    /// The value of a key in a hash list, which stays.
    "hash_get" "(hash_list key=var -> hash_list value=var)", "hash_list 'k' 7 hash_add 'k' hash_get popd" => "7",
        native!(|table, key| get(table, key, None)).accesses(&[Access::PresentField.keeping()]);
    /// As `hash_get`, with a value for a key that is not there.
    "hash_safe_get" "(hash_list key=var default=var -> hash_list value=var)", "hash_list 'k' 0 hash_safe_get popd" => "0",
        native!(|table, key, default: Value| get(table, key, Some(default)));
    /// The entries as pairs with the key at the head, the oldest at the far end.
    "hash_to_list" "(hash_list -> list)", "hash_list 1 2 hash_add 3 4 hash_add hash_to_list" => "((2, 1), (4, 3))",
        native!(|HashList(table)| List::collect(table.iter().map(|(key, value)| List::from([value.clone(), key.clone()]))));
    /// Chains the value of each pair under its key, from the head.
    "list_to_hash" "(list -> hash_list)", "((7, 'k'), (8, 'k')) list_to_hash 'k' hash_get popd" => "(8, 7)", native!(from_pairs);
    /// Gathers the values of pairs that have the same key.
    "self_join" "(list -> list)", "((7, 'k'), (8, 'k')) self_join" => "(((8, 7), 'k'))", composed!("list_to_hash hash_to_list");
    /// Joins two lists of pairs, and gathers the values that have the same key.
    "join" "(list list -> list)", "((7, 'k')) ((8, 'k')) join" => "(((8, 7), 'k'))", composed!("cat self_join");
}

/// Comparing two hash lists looks keys up, and so recurses as deep as hash lists are nested within keys.
const MAX_KEY_NESTING: usize = 64;

/// Gets ready to change the value under a key.
#[inline]
fn prepare(context: &mut Context, table: &Record, key: &Value) -> Result<()> {
    context.claim(table.as_value());
    if key.is_container() { check_key(key) } else { Ok(()) }
}

fn check_key(key: &Value) -> Result<()> {
    let (mut waiting, mut pace) = (vec![(key, 0)], catena_values::limits::Pace::default());
    while let Some((value, nesting)) = waiting.pop() {
        if nesting > MAX_KEY_NESTING {
            return Err(Fault::new(format!("hash lists are nested as keys more than {MAX_KEY_NESTING} deep")));
        }
        let keys = value.as_record().into_iter().flat_map(Record::keys).map(|key| (key, nesting + 1));
        let values = value.items().unwrap_or_default().iter().map(|item| (item, nesting));
        for (inner, nesting) in keys.chain(values) {
            pace.tick()?;
            waiting.extend(inner.is_container().then_some((inner, nesting)));
        }
    }
    Ok(())
}

fn add(context: &mut Context, HashList(table): HashList, key: Value, value: Value) -> Result<Record> {
    if table.slot_of(&key, EQUALITY).is_some() {
        let fault = Fault::new(format!("the hash list already has {} as a key", describe(&key)));
        return Err(fault.with_hint("`hash_set` replaces a value"));
    }
    set(context, HashList(table), key, value)
}

fn set(context: &mut Context, HashList(mut table): HashList, key: Value, value: Value) -> Result<Record> {
    prepare(context, &table, &key)?;
    table.insert(key, value, EQUALITY)?;
    Ok(table)
}

fn chain(context: &mut Context, HashList(mut table): HashList, key: Value, value: Value) -> Result<Record> {
    prepare(context, &table, &key)?;
    context.claim_with_contents(table.as_value());
    let chain = table.entry(&key, EQUALITY)?;
    if chain.is_null() {
        *chain = List::new().into();
    }
    match chain.as_list_mut() {
        Some(items) => items.push(value).map(|()| table),
        None => Err(Fault::wanted("a list under the key", chain)),
    }
}

fn contains(HashList(table): HashList, key: Value) -> (Record, bool) {
    let is_there = table.look_up(&key, EQUALITY).is_some();
    (table, is_there)
}

fn get(HashList(table): HashList, key: Value, default: Option<Value>) -> Result<(Record, Value)> {
    let missing = || Fault::wanted("a key that the hash list has", &key);
    let value = table.look_up(&key, EQUALITY).or(default).ok_or_else(missing)?;
    Ok((table, value))
}

fn from_pairs(context: &mut Context, pairs: List) -> Result<Record> {
    pairs.into_iter().rev().try_fold(Record::dictionary(), |table, pair| {
        let (value, key) = unpair(List::from_value(pair)?)?;
        chain(context, HashList(table), key, value)
    })
}

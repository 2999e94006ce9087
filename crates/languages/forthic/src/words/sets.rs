//! Words that compare or pair up the contents of containers.

use crate::kernels;
use crate::operands::{self, Container, EQUALITY, is_truthy, passing};
use catena_engine::Context;
use catena_engine::{Operand, native, words};
use catena_values::limits::Pace;
use catena_values::{Fault, Keys, List, Record, Result, Value};

words! {
    pub(crate) static TOPIC = "Sets and pairs";

    /// Leaves out the values that have appeared before.
    "UNIQUE" "container -- container", "[2 1 2 1.0] UNIQUE" => "[2 1]", native!(unique).on_tables(1, kernels::arrays::unique);
    /// The items of the first that the second lacks. Records go by key.
    "DIFFERENCE" "container container -- container", "[1 2 2 3] [3] DIFFERENCE" => "[1 2 2]", native!(difference);
    /// The items that both have, once each. Records go by key.
    "INTERSECTION" "container container -- container", "[1 2 2 3] [3 2] INTERSECTION" => "[2 3]", native!(intersection);
    /// The items that either has, once each. Records go by key, and the first one's value wins.
    "UNION" "container container -- container", "[1 2] [3 2] UNION" => "[1 2 3]", native!(union);
    /// Pairs each value of the first with the matching one of the second, or with NULL.
    "ZIP" "container container -- container", "[1 2] ['a'] ZIP" => "[[1 'a'] [2 NULL]]", native!(zip)
        .on_tables(2, kernels::arrays::zip);
}

pub(super) fn set_of<'a>(items: impl IntoIterator<Item = &'a Value>) -> Result<Keys> {
    let (mut set, mut pace) = (Keys::default(), Pace::default());
    for item in items {
        pace.tick()?;
        set.add(item, EQUALITY)?;
    }
    Ok(set)
}

fn unique(container: Value) -> Result<Value> {
    passing(container, |container| {
        let Container::Record(record) = &container else {
            return Ok(set_of(container.values())?.list().clone().into());
        };
        let (mut seen, mut last_keys) = (Keys::default(), Vec::new());
        for (key, value) in record.iter() {
            match seen.add(value, EQUALITY)? {
                (_, true) => last_keys.push(key),
                (position, false) => last_keys[position] = key,
            }
        }
        Ok(Record::from_values(set_of(last_keys)?, seen.list().clone()).into())
    })
}

/// Two containers, where an absent one is an empty one of the other's kind.
fn of_like_kinds(left: Value, right: Value) -> Result<(Container, Container)> {
    let has_record = left.as_record().is_some() || right.as_record().is_some();
    let container = |value: Value| {
        let is_absent = !value.is_container() && !is_truthy(&value);
        if is_absent && has_record { Ok(Container::Record(Record::default())) } else { Container::from_value(value) }
    };
    Ok((container(left)?, container(right)?))
}

/// The operands of a set word. A record on the left of an array stands for its keys.
fn set_operands(left: Value, right: Value) -> Result<(Container, Container)> {
    match of_like_kinds(left, right)? {
        (Container::Array(_), Container::Record(right)) => {
            Err(Fault::wanted("an array after an array", right.as_value()))
        }
        (left, right @ Container::Array(_)) => Ok((Container::Array(left.into_members()), right)),
        records => Ok(records),
    }
}

/// The entries of `left` whose item or key is, or is not, in `right`.
fn sift(left: Value, right: Value, keeps_shared: bool) -> Result<Value> {
    let (left, right) = set_operands(left, right)?;
    let (members, others) = match (&left, &right) {
        (Container::Record(left), Container::Record(right)) => (left.keys().as_slice(), right.table().clone()),
        _ => (left.values(), set_of(right.values())?),
    };
    left.pick((0..members.len()).filter(|at| others.find(&members[*at], EQUALITY).is_some() == keeps_shared))
}

fn difference(left: Value, right: Value) -> Result<Value> {
    sift(left, right, false)
}

fn intersection(left: Value, right: Value) -> Result<Value> {
    let shared = sift(left, right, true)?;
    if shared.as_list().is_some() { unique(shared) } else { Ok(shared) }
}

fn union(context: &mut Context, left: Value, right: Value) -> Result<Value> {
    match set_operands(left, right)? {
        (Container::Record(mut left), Container::Record(right)) => {
            for (key, value) in right.iter() {
                if left.look_up(key, EQUALITY).is_none() {
                    context.claim(left.as_value());
                    operands::insert(&mut left, key, value.clone())?;
                }
            }
            Ok(left.into())
        }
        (left, right) => Ok(set_of(left.values().iter().chain(right.values()))?.list().clone().into()),
    }
}

/// The first container, and for each of its values the matching one of the second.
pub(super) fn line_up(left: Value, right: Value) -> Result<(Container, List)> {
    let (left, right) = of_like_kinds(left, right)?;
    let matching = match (&left, &right) {
        (Container::Array(left), Container::Array(right)) if right.len() >= left.len() => right.part(0..left.len()),
        (Container::Array(left), Container::Array(right)) => List::collect((0..left.len()).map(|at| right.get(at)))?,
        (Container::Record(left), Container::Record(right)) => {
            List::collect(left.keys().iter().map(|key| right.get(key, EQUALITY)))?
        }
        _ => return Err(Fault::wanted("two arrays or two records", &right.into())),
    };
    Ok((left, matching))
}

fn zip(left: Value, right: Value) -> Result<Value> {
    let (left, matching) = line_up(left, right)?;
    let pairs = left.values().iter().zip(matching).map(|(a, b)| Value::from(List::from([a.clone(), b])));
    Ok(match &left {
        Container::Array(_) => List::collect(pairs)?.into(),
        Container::Record(record) => Record::from_values(record.table().clone(), pairs).into(),
    })
}

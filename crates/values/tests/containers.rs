//! Lists, strings and records against plain Rust models, under random changes to copies that share storage.

use catena_values::{Equality, List, Record, Text, Value};
use fastrand::Rng;

/// Changes random members of a pool of (container, model) pairs, and copies them over each other.
fn exercise<T: Clone + Default, Model: Clone + Default>(
    change: impl Fn(&mut Rng, &mut T, &mut Model),
    check: impl Fn(&T, &Model),
) {
    let (mut random, mut pool) = (Rng::with_seed(1), vec![(T::default(), Model::default()); 4]);
    for _ in 0..20_000 {
        let (chosen, other) = (random.usize(..pool.len()), random.usize(..pool.len()));
        match random.u8(..200) {
            0 => pool[chosen] = Default::default(),
            1..12 => pool[chosen] = pool[other].clone(),
            _ => {
                let (container, model) = &mut pool[chosen];
                change(&mut random, container, model);
            }
        }
        pool.iter().for_each(|(container, model)| check(container, model));
    }
}

/// Long enough to be counted, so that a mistake in ownership shows.
fn item(number: u8) -> Value {
    format!("the item with number {number}").into()
}

fn are_items(values: &[Value], numbers: impl ExactSizeIterator<Item = u8>) -> bool {
    values.len() == numbers.len() && values.iter().zip(numbers).all(|(a, b)| Equality::STRICT.equal(a, &item(b)))
}

#[test]
fn lists() {
    let change = |random: &mut Rng, list: &mut List, model: &mut Vec<u8>| {
        let (number, at) = (random.u8(..), random.usize(..=model.len()));
        match random.u8(..16) {
            0..4 => list.push(item(number)).map(|()| model.push(number)).unwrap(),
            4..8 => list.push_front(item(number)).map(|()| model.insert(0, number)).unwrap(),
            8 | 9 => assert!(are_items(list.pop().as_slice(), model.pop().into_iter())),
            10 | 11 => assert!(are_items(list.pop_front().as_slice(), model.drain(..model.len().min(1)))),
            12 if at < model.len() => assert!(are_items(&[list.remove(at).unwrap()], [model.remove(at)].into_iter())),
            13 if at < model.len() => (list.as_mut_slice().unwrap()[at], model[at]) = (item(number), number),
            14 => {
                *list = list.part(at..model.len()).concat(std::mem::take(list).part(0..at)).unwrap();
                model.rotate_left(at);
            }
            _ => {
                list.narrow(at / 8..model.len());
                model.drain(..at / 8);
            }
        }
    };
    exercise(change, |list, model| assert!(are_items(list, model.iter().copied())));
}

#[test]
fn strings() {
    let change = |random: &mut Rng, text: &mut Text, model: &mut String| {
        let piece = ["", "a", "bc", "def", "0123456", "abcdefghi", "é", "fourteen bytes"][random.usize(..8)];
        text.push_str(piece).unwrap();
        model.push_str(piece);
        match random.u8(..24) {
            0 | 1 => {
                let count = model.chars().count();
                let (start, end) = (random.usize(..=count / 8), count - random.usize(..=count / 8));
                *model = model.chars().take(end).skip(start).collect();
                *text = text.part(start..end).unwrap();
            }
            2..6 => {
                let mut longer = Text::from(piece);
                longer.push(text).unwrap();
                (*text, *model) = (longer, format!("{piece}{model}"));
            }
            _ => {
                text.push(&piece.into()).unwrap();
                model.push_str(piece);
            }
        }
    };
    exercise(change, |text, model| {
        assert_eq!((text.as_str(), text.char_count()), (model.as_str(), model.chars().count()));
        assert_eq!(*text, Text::from(model.as_str()));
        let middle = model.chars().count() * 2 / 3;
        assert_eq!(text.part(middle..middle + 1), model.chars().nth(middle).map(Text::from));
    });
}

#[test]
fn records() {
    let change = |random: &mut Rng, record: &mut Record, model: &mut Vec<(u8, u8)>| {
        let (key, value) = (random.u8(..60), random.u8(..));
        let known = model.iter().position(|(other, _)| *other == key);
        if random.u8(..4) == 0 {
            let removed = record.remove(&item(key), Equality::STRICT).unwrap();
            return assert!(are_items(removed.as_slice(), known.map(|at| model.remove(at).1).into_iter()));
        }
        record.insert(item(key), item(value), Equality::STRICT).unwrap();
        match known {
            Some(at) => model[at].1 = value,
            None => model.push((key, value)),
        }
    };
    exercise(change, |record, model| {
        assert!(are_items(record.keys(), model.iter().map(|entry| entry.0)));
        assert!(are_items(record.values(), model.iter().map(|entry| entry.1)));
    });
}

#[test]
fn records_with_the_same_keys_share_a_table() {
    let [first, second] = [1, 2].map(|number| {
        let mut record = Record::default();
        for key in ["id", "a rather long field name"] {
            record.insert(key.into(), item(number), Equality::STRICT).unwrap();
        }
        record
    });
    assert!(first.table().is(second.table()));
}

#[test]
fn a_list_added_to_itself_makes_no_cycle() {
    let witness = item(0);
    let mut list = List::with_capacity(8).unwrap();
    list.push(witness.clone()).unwrap();
    list.push(List::from([list.clone().into()]).into()).unwrap();
    drop(list);
    assert!(witness.is_unshared());
}

#[test]
fn a_value_is_two_words_and_a_short_string_needs_no_heap() {
    assert_eq!((size_of::<Value>(), size_of::<catena_values::Result<Value>>()), (16, 16));
    assert!(!Value::from("fourteen bytes").is_counted() && Value::from("fifteen bytes..").is_counted());
}

/// Makes random changes to a container while others have lent it, and then reads what each of those has.
fn exercise_lending<Model: Clone + Default>(
    start: Value,
    change: impl Fn(&mut Rng, &mut Value, &mut Model),
    check: impl Fn(&Value, &Model),
) {
    let (mut random, mut container, mut model) = (Rng::with_seed(2), start, Model::default());
    let mut lenders = Vec::new();
    for _ in 0..20_000 {
        match random.u8(..20) {
            0 => {
                let mut lender = container.clone();
                lender.lend();
                lenders.push((lender, model.clone()));
            }
            1 | 2 if !lenders.is_empty() => {
                let (lender, old) = lenders.swap_remove(random.usize(..lenders.len()));
                check(lender.present(), &old);
            }
            3 => check(&container, &model),
            _ => change(&mut random, &mut container, &mut model),
        }
    }
}

#[test]
fn a_list_that_is_lent_comes_back_as_it_was() {
    let change = |random: &mut Rng, list: &mut Value, model: &mut Vec<u8>| {
        let (list, number) = (list.as_list_mut().unwrap(), random.u8(..));
        match (random.u8(..4), random.usize(..80)) {
            (0, at) if at < model.len() => assert!(are_items(list.pop().as_slice(), model.pop().into_iter())),
            (_, at) if at < model.len() => list.set(at, item(number)).map(|()| model[at] = number).unwrap(),
            _ => list.push(item(number)).map(|()| model.push(number)).unwrap(),
        }
    };
    exercise_lending(List::new().into(), change, |list, model| {
        assert!(are_items(list.items().unwrap(), model.iter().copied()))
    });
}

/// The keys are numbers, which are now and then too far apart to be looked up directly.
#[test]
fn a_record_that_is_lent_comes_back_as_it_was() {
    let change = |random: &mut Rng, record: &mut Value, model: &mut Vec<(i64, u8)>| {
        let (record, value) = (record.as_record_mut().unwrap(), random.u8(..));
        let far = model.iter().find(|(key, _)| *key > 100).filter(|_| random.u8(..20) == 0).map(|(key, _)| *key);
        let key = far.unwrap_or(if random.u8(..) == 0 { 100_000 } else { random.i64(0..90) });
        let known = model.iter().position(|(other, _)| *other == key);
        assert_eq!(record.look_up(&key.into(), Equality::STRICT).is_some(), known.is_some());
        if far.is_some() || random.u8(..3) == 0 {
            record.remove(&key.into(), Equality::STRICT).unwrap();
            return model.retain(|(other, _)| *other != key);
        }
        record.insert(key.into(), item(value), Equality::STRICT).unwrap();
        match known {
            Some(at) => model[at].1 = value,
            None => model.push((key, value)),
        }
    };
    exercise_lending(Record::dictionary().into(), change, |record, model| {
        let record = record.as_record().unwrap();
        assert!(record.keys().iter().map(Value::as_int).eq(model.iter().map(|entry| Some(entry.0))));
        assert!(are_items(record.values(), model.iter().map(|entry| entry.1)));
    });
}

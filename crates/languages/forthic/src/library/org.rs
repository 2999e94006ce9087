//! Questions about an organisation, given as pairs of a user and a manager.

mod chart;
#[cfg(test)]
mod tests;

use crate::operands::{self, Array, Container, EQUALITY};
use crate::order;
use crate::words::KeyFunction;
use catena_engine::{Machine, native, words};
use catena_values::{Fault, Keys, List, Object, Record, Result, Value};
use chart::{Chart, Person};
use foldhash::HashMap;

words! {
    pub(crate) static TOPIC = "org";

    /// Makes an array of `[user manager]` pairs the context of the other words.
    "PUSH-CONTEXT!" "pairs --", "[['bo' 'al']] PUSH-CONTEXT! 'bo' MANAGER" => "'al'", native!(push_context);
    /// Goes back to the context before the newest.
    "POP-CONTEXT!" "--",
        "[['bo' 'al']] PUSH-CONTEXT! [] PUSH-CONTEXT! POP-CONTEXT! 'bo' MANAGER" => "'al'", native!(pop_context);
    /// The pairs of the context.
    "USERS-MANAGERS" "-- pairs", "[['bo' 'al']] PUSH-CONTEXT! USERS-MANAGERS" => "[['bo' 'al']]",
        native!(|machine: &mut Machine| chart(machine).map(|chart| chart.pairs.clone()));
    /// A user's manager, or NULL.
    "MANAGER" "user -- manager", "[['bo' 'al']] PUSH-CONTEXT! 'bo' MANAGER 'al' MANAGER" => "'al' NULL", native!(manager);
    /// Those who report straight to a user.
    "DIRECTS" "user -- users", "[['cy' 'al'] ['bo' 'al']] PUSH-CONTEXT! 'al' DIRECTS" => "['cy' 'bo']", native!(directs);
    /// The managers who report straight to a user, sorted, and then the user.
    "DIRECT-MANAGERS" "user -- users",
        "[['bo' 'al'] ['cy' 'al'] ['di' 'cy']] PUSH-CONTEXT! 'al' DIRECT-MANAGERS" => "['cy' 'al']",
        native!(direct_managers);
    /// A user and all the managers below, depth first.
    "ORG-MANAGERS" "user -- users",
        "[['bo' 'al'] ['cy' 'bo']] PUSH-CONTEXT! 'al' ORG-MANAGERS" => "['al' 'bo']", native!(org_managers);
    /// Everyone below a user, in the order of the context.
    "FULL-ORG" "user -- users",
        "[['cy' 'bo'] ['bo' 'al']] PUSH-CONTEXT! 'al' FULL-ORG" => "['cy' 'bo']", native!(full_org);
    /// The line of managers from the root, or else from the top, down to a user.
    "CHAIN" "user root -- users",
        "[['bo' 'al'] ['cy' 'bo']] PUSH-CONTEXT! 'cy' 'al' CHAIN" => "['al' 'bo' 'cy']", native!(chain);
    /// A key function that gives the length of a user's `CHAIN` from this root.
    "CHAIN-KEY-FUNC" "root -- key_func",
        "[['bo' 'al'] ['cy' 'bo']] PUSH-CONTEXT! ['cy' 'al'] 'al' CHAIN-KEY-FUNC SORT-w/KEY-FUNC" => "['al' 'cy']",
        native!(chain_key_function);
    /// The nearest lead at or above the user in an item's field. With NULL for the field, the item is the user.
    "ITEM>LEAD" "item field leads default -- lead",
        "[['bo' 'al'] ['cy' 'bo']] PUSH-CONTEXT! 'cy' NULL ['al' 'bo'] 'nobody' ITEM>LEAD" => "'bo'", native!(item_lead);
    /// Groups items under the last of the leads whose organisation holds their user.
    "GROUP-BY-LEADS" "items field leads default -- record",
        "[['bo' 'al']] PUSH-CONTEXT! ['bo' 'zed'] NULL ['al'] 'rest' GROUP-BY-LEADS"
            => "[['al' ['bo']] ['rest' ['zed']]] REC",
        native!(group_by_leads);
}

/// Charts, the newest last.
#[derive(Default)]
struct Contexts(List);

fn no_context() -> Fault {
    Fault::new("there is no org context").with_hint("give `PUSH-CONTEXT!` an array of [user manager] pairs first")
}

fn chart(machine: &mut Machine) -> Result<&Chart> {
    machine.state::<Contexts>().0.last().and_then(Value::as_object).ok_or_else(no_context)
}

fn push_context(machine: &mut Machine, Array(pairs): Array) -> Result<()> {
    machine.state::<Contexts>().0.push(Value::object(Chart::new(pairs)?))
}

fn pop_context(machine: &mut Machine) -> Result<()> {
    machine.state::<Contexts>().0.pop().map(drop).ok_or_else(no_context)
}

fn manager(machine: &mut Machine, user: Value) -> Result<Option<Value>> {
    let chart = chart(machine)?;
    Ok(chart.find(&user).and_then(|user| chart.manager(user)).map(|manager| chart.name(manager).clone()))
}

fn directs(machine: &mut Machine, user: Value) -> Result<List> {
    let chart = chart(machine)?;
    chart.names(chart.find(&user).iter().flat_map(|user| chart.directs(*user)).copied())
}

fn direct_managers(machine: &mut Machine, user: Value) -> Result<List> {
    let chart = chart(machine)?;
    let managers = chart.names(chart.find(&user).iter().flat_map(|user| chart.direct_managers(*user)).copied())?;
    List::collect(order::sorted(&managers)?.into_iter().map(|position| &managers[position]).chain([&user]))
}

fn org_managers(machine: &mut Machine, user: Value) -> Result<List> {
    let chart = chart(machine)?;
    chart.find(&user).map_or_else(|| List::collect([&user]), |user| chart.names(chart.org_managers(user)))
}

fn full_org(machine: &mut Machine, user: Value) -> Result<List> {
    let chart = chart(machine)?;
    let managers = chart.find(&user).map(|user| chart.org_managers(user)).unwrap_or_default();
    let mut members: Vec<Person> = managers.into_iter().flat_map(|manager| chart.directs(manager)).copied().collect();
    members.sort_unstable();
    chart.names(members)
}

fn chain(machine: &mut Machine, user: Value, root: Value) -> Result<List> {
    let chart = chart(machine)?;
    let (Some(user), root) = (chart.find(&user), chart.find(&root)) else { return List::collect([user]) };
    let length = chart.line(user).position(|person| Some(person) == root).map_or(usize::MAX, |steps| steps + 1);
    chart.names(chart.line(user).take(length))?.reversed()
}

/// What the key function of `CHAIN-KEY-FUNC` knows, so that it walks no line.
struct ChainLengths {
    chart: Value,
    /// How far below the root each of its `ORG-MANAGERS` is.
    depths: HashMap<Person, usize>,
}

impl Object for ChainLengths {
    fn kind(&self) -> &'static str {
        "table of chain lengths"
    }

    fn footprint(&self) -> usize {
        self.depths.capacity() * size_of::<(Person, usize)>()
    }
}

impl ChainLengths {
    /// `None` for an unknown user.
    fn of(&self, user: &Value) -> Option<usize> {
        let chart: &Chart = self.chart.as_object()?;
        let user = chart.find(user)?;
        let depth = self.depths.get(&user).copied().or_else(|| Some(self.depths.get(&chart.manager(user)?)? + 1));
        Some(depth.map_or(chart.line_length(user), |depth| depth + 1))
    }
}

fn chain_key_function(machine: &mut Machine, root: Value) -> Result<Value> {
    let (chart, mut depths) = (chart(machine)?, HashMap::default());
    if let Some(root) = chart.find(&root).filter(|_| !root.is_null()) {
        chart.walk_managers(root, |manager, depth| depths.insert(manager, depth).is_none());
    }
    let chart = machine.state::<Contexts>().0.last().into();
    Ok(Value::object(KeyFunction {
        gives_field: false,
        bound: Value::object(ChainLengths { chart, depths }),
        key_of: |_, bound, user| Ok(bound.as_object().and_then(|all| ChainLengths::of(all, user)).unwrap_or(1).into()),
    }))
}

fn user_of<'a>(item: &'a Value, field: &Value) -> Result<&'a Value> {
    if field.is_null() {
        return Ok(item);
    }
    let record = operands::item_as_record(item)?;
    operands::get(record, field)?.ok_or_else(|| operands::missing_field(record, field))
}

fn item_lead(machine: &mut Machine, item: Value, field: Value, Array(leads): Array, default: Value) -> Result<Value> {
    let (chart, user, mut set) = (chart(machine)?, user_of(&item, &field)?, Keys::default());
    leads.iter().try_for_each(|lead| set.add(lead, EQUALITY).map(drop))?;
    let superiors = chart.find(user).into_iter().flat_map(|user| chart.line(user).skip(1));
    let mut line = [user].into_iter().chain(superiors.map(|person| chart.name(person)));
    Ok(line.find(|name| set.find(name, EQUALITY).is_some()).cloned().unwrap_or(default))
}

fn group_by_leads(
    machine: &mut Machine,
    items: Container,
    field: Value,
    Array(leads): Array,
    default: Value,
) -> Result<Record> {
    let (chart, mut keys) = (chart(machine)?, Keys::default());
    let slots = leads.iter().map(|lead| Ok(keys.add(operands::key(lead)?, EQUALITY)?.0)).collect::<Result<Vec<_>>>()?;
    // The last lead goes first and takes all below it, so no later walk need pass a manager who is taken.
    let mut taken: HashMap<Person, usize> = HashMap::default();
    for (lead, slot) in leads.iter().zip(slots).rev().filter_map(|(lead, slot)| Some((chart.find(lead)?, slot))) {
        chart.walk_managers(lead, |manager, _| !taken.contains_key(&manager) && taken.insert(manager, slot).is_none());
    }
    let mut groups = vec![List::new(); keys.list().len()];
    for item in items.values() {
        let user = user_of(item, &field)?;
        let slot = match chart.find(user) {
            Some(user) => taken.get(&user).or_else(|| taken.get(&chart.manager(user)?)).copied(),
            None => keys.find(user, EQUALITY),
        };
        let slot = match slot {
            Some(slot) => slot,
            None => keys.add(operands::key(&default)?, EQUALITY)?.0,
        };
        groups.resize_with(keys.list().len(), List::new);
        groups[slot].push(item.clone())?;
    }
    Ok(Record::from_values(keys, groups.into_iter().map(Value::from)))
}

//! Who reports to whom, indexed once so that a walk costs no more than the people it meets.

use crate::operands::EQUALITY;
use crate::text_form::describe;
use catena_values::{Fault, Keys, List, Object, Result, Value};
use std::iter;

/// A position in the chart. Users come first, in the order of their pairs.
pub(super) type Person = usize;

#[derive(Clone, Default)]
struct Links {
    manager: Option<Person>,
    /// In the order of their pairs.
    directs: Vec<Person>,
    /// The directs who are managers, by their first appearance as one.
    direct_managers: Vec<Person>,
    /// How many people the walk up from here meets, this one included.
    line_length: usize,
}

/// A context of the `org` module. It is an object so that its memory is counted.
pub(super) struct Chart {
    pub pairs: List,
    names: Keys,
    links: Vec<Links>,
}

impl Object for Chart {
    fn kind(&self) -> &'static str {
        "org context"
    }

    fn footprint(&self) -> usize {
        self.links.len() * (size_of::<Links>() + 2 * size_of::<Person>())
    }
}

fn user_and_manager(pair: &Value) -> Result<(&Value, &Value)> {
    match pair.as_list().map(List::as_slice) {
        Some([user, manager]) => Ok((user, manager)),
        _ => Err(Fault::wanted("items that are [user manager] pairs", pair)),
    }
}

impl Chart {
    pub fn new(pairs: List) -> Result<Chart> {
        let mut names = Keys::default();
        for pair in &pairs {
            let (user, _) = user_and_manager(pair)?;
            if !names.add(user, EQUALITY)?.1 {
                return Err(Fault::new(format!("a context lists each user once, but {} is repeated", describe(user))));
            }
        }
        let (mut links, mut managers) = (vec![Links::default(); pairs.len()], Vec::new());
        for (user, pair) in pairs.iter().enumerate() {
            let (_, name) = user_and_manager(pair)?;
            let (manager, _) = names.add(name, EQUALITY)?;
            links.resize_with(names.list().len(), Links::default);
            managers.extend(links[manager].directs.is_empty().then_some(manager));
            links[manager].directs.push(user);
            // NULL marks the top, so no walk climbs to it.
            links[user].manager = (!name.is_null()).then_some(manager);
        }
        for manager in managers {
            if let Some(pair) = pairs.get(manager)
                && let Some(superior) = names.find(user_and_manager(pair)?.1, EQUALITY)
            {
                links[superior].direct_managers.push(manager);
            }
        }
        measure_lines(&mut links);
        Ok(Chart { pairs, names, links })
    }

    pub fn find(&self, name: &Value) -> Option<Person> {
        self.names.find(name, EQUALITY)
    }

    pub fn name(&self, person: Person) -> &Value {
        &self.names.list()[person]
    }

    pub fn names(&self, people: impl IntoIterator<Item = Person>) -> Result<List> {
        List::collect(people.into_iter().map(|person| self.name(person)))
    }

    pub fn manager(&self, person: Person) -> Option<Person> {
        self.links[person].manager
    }

    pub fn directs(&self, person: Person) -> &[Person] {
        &self.links[person].directs
    }

    pub fn direct_managers(&self, person: Person) -> &[Person] {
        &self.links[person].direct_managers
    }

    pub fn line_length(&self, person: Person) -> usize {
        self.links[person].line_length
    }

    /// The person and then the superiors, each once.
    pub fn line(&self, person: Person) -> impl Iterator<Item = Person> {
        iter::successors(Some(person), |person| self.manager(*person)).take(self.line_length(person))
    }

    /// Offers `enter` the person and the managers below, depth first, each with its distance from the top.
    /// Those below one that it refuses are left out.
    pub fn walk_managers(&self, top: Person, mut enter: impl FnMut(Person, usize) -> bool) {
        let mut waiting = vec![(top, 0)];
        while let Some((person, depth)) = waiting.pop() {
            if enter(person, depth) {
                // Everyone has one manager, so only the top can be met again.
                let below = self.direct_managers(person).iter().rev().filter(|manager| **manager != top);
                waiting.extend(below.map(|manager| (*manager, depth + 1)));
            }
        }
    }

    /// The person and the managers below, depth first.
    pub fn org_managers(&self, top: Person) -> Vec<Person> {
        let mut managers = Vec::new();
        self.walk_managers(top, |manager, _| {
            managers.push(manager);
            true
        });
        managers
    }
}

/// Sets every `line_length`, and climbs past each person once to do so.
fn measure_lines(links: &mut [Links]) {
    const ON_PATH: usize = usize::MAX;
    let mut path = Vec::new();
    for start in 0..links.len() {
        let mut next = Some(start);
        while let Some(person) = next.filter(|person| links[*person].line_length == 0) {
            links[person].line_length = ON_PATH;
            path.push(person);
            next = links[person].manager;
        }
        if let Some(cycle_start) = path.iter().position(|person| Some(*person) == next) {
            let cycle_length = path.len() - cycle_start;
            path.drain(cycle_start..).for_each(|person| links[person].line_length = cycle_length);
        }
        let above = next.map_or(0, |person| links[person].line_length);
        for (steps, person) in path.drain(..).rev().enumerate() {
            links[person].line_length = above + steps + 1;
        }
    }
}

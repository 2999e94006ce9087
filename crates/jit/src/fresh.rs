//! Containers that are built from values in registers.
//!
//! Such a container stays a note of its parts until something needs it. So `[["a" x] ["b" y]] REC` makes one record
//! with a key table that is known now, rather than three lists first.

use crate::memory::VALUE;
use crate::translator::Translator;
use crate::values::Item;
use catena_engine::code::Build;
use catena_engine::native::{Part, helpers, layout};
use catena_values::Keys;
use cranelift_codegen::ir::Value;
use cranelift_codegen::ir::condcodes::IntCC;

/// A longer list is built by its word.
const MOST_PARTS: usize = 64;

#[derive(Clone)]
pub(crate) enum Form {
    List,
    Record(Keys),
    /// A record of one string, which is the first part, and its value.
    Entry,
}

#[derive(Clone)]
pub(crate) struct Fresh {
    pub form: Form,
    /// None is borrowed.
    pub parts: Vec<Item>,
    depth: usize,
}

impl Fresh {
    pub fn as_part(&self) -> Part {
        match &self.form {
            Form::List => Part::List(self.parts.len()),
            Form::Record(keys) => Part::Record(keys.clone()),
            Form::Entry => Part::Entry,
        }
    }
}

impl Translator<'_, '_> {
    /// Makes a container after all.
    pub fn make(&mut self, number: usize) -> [Value; 2] {
        let Fresh { form, parts, .. } = self.fresh[number].clone();
        let words: Vec<Value> = parts.iter().flat_map(|part| self.owned_words(*part)).collect();
        let room = self.room(parts.len() * VALUE);
        for (index, word) in words.into_iter().enumerate() {
            self.store(word, room, 8 * index);
        }
        let (helper, operands) = match form {
            Form::List => (helpers::make_list as *const (), vec![room, self.int(parts.len() as i64)]),
            Form::Record(keys) => (helpers::make_record as *const (), vec![room, self.address(self.job.keep(keys))]),
            Form::Entry => (helpers::make_entry as *const (), vec![room]),
        };
        let made = self.call_helper(helper, &operands, 2);
        [made[0], made[1]]
    }

    /// Does the word, if all that goes into its container is in registers, and tells whether it has.
    pub fn build(&mut self, build: Build) -> bool {
        let built = match build {
            Build::List(count) => {
                self.raw_operands(count.into());
                self.end_borrowing();
                let parts = self.raw_operands(count.into());
                Some((parts.len(), Form::List, parts))
            }
            Build::ListToMark => self.items_above_mark().map(|items| (items.len() + 1, Form::List, items)),
            Build::RecordToMark => self.items_above_mark().and_then(|items| self.record_of(items.len() + 1, &items)),
            Build::RecordOfItems => self.items_on_top().and_then(|items| self.record_of(1, &items)),
            Build::RecordOfPairs => self.keys_and_values().and_then(|items| self.record_of(1, &items)),
        };
        let Some((operands, form, parts)) = built else { return false };
        self.state.stack.truncate(self.state.stack.len() - operands);
        self.push_fresh(form, parts);
        true
    }

    pub fn push_fresh(&mut self, form: Form, parts: Vec<Item>) {
        let depth = |part: &Item| if let Item::Fresh(inner) = part { self.fresh[*inner].depth } else { 0 };
        let depth = 1 + parts.iter().map(depth).max().unwrap_or(0);
        self.fresh.push(Fresh { form, parts, depth });
        self.state.stack.push(Item::Fresh(self.fresh.len() - 1));
        // The translator goes through the parts by recursion.
        if depth > 4 {
            self.top();
        }
    }

    /// Whether the top value is a list that has not been made.
    pub fn has_fresh_list(&self) -> bool {
        matches!(self.state.stack.last(), Some(Item::Fresh(number)) if matches!(self.fresh[*number].form, Form::List))
    }

    fn items_above_mark(&mut self) -> Option<Vec<Item>> {
        let mark = catena_values::Value::mark().identity();
        let count = self.state.stack.iter().rev().take(MOST_PARTS).position(|item| *item == Item::Constant(mark))?;
        for [head, payload] in self.raw_operands(count).into_iter().filter_map(Item::unknown) {
            let may_be_mark = self.test(IntCC::Equal, head, mark.head);
            self.when(may_be_mark, crate::translator::Odds::Rare, |this| {
                let is_mark = this.test(IntCC::Equal, payload, mark.payload);
                this.expect_not(is_mark);
            });
        }
        self.end_borrowing();
        Some(self.raw_operands(count))
    }

    /// The items of a fresh or constant list.
    pub fn items_of(&mut self, list: Item) -> Option<Vec<Item>> {
        if let Item::Fresh(number) = list {
            return matches!(self.fresh[number].form, Form::List).then(|| self.fresh[number].parts.clone());
        }
        let list = self.constant_in(list)?.into_list().ok().filter(|list| list.len() <= MOST_PARTS)?;
        // The code's list may be lent, and its items would then not be kept alive.
        self.job.keep(list.to_vec());
        Some(list.iter().map(|item| self.constant(item)).collect())
    }

    fn items_on_top(&mut self) -> Option<Vec<Item>> {
        self.items_of(*self.state.stack.last()?)
    }

    fn keys_and_values(&mut self) -> Option<Vec<Item>> {
        let mut items = Vec::new();
        for pair in self.items_on_top()? {
            items.extend(self.items_of(pair).filter(|pair| pair.len() == 2)?);
        }
        Some(items)
    }

    fn record_of(&mut self, operands: usize, items: &[Item]) -> Option<(usize, Form, Vec<Item>)> {
        if let [Item::Any(head, _), _] = items {
            let kind = self.mask(*head, 0xff & !layout::COUNTED);
            let is_text = self.test(IntCC::Equal, kind, layout::SHORT_TEXT);
            self.expect(is_text);
            return Some((operands, Form::Entry, items.to_vec()));
        }
        let (pairs, []) = items.as_chunks() else { return None };
        let keys: Vec<_> = pairs.iter().map(|[key, _]| self.constant_in(*key)).collect::<Option<_>>()?;
        Some((operands, Form::Record(Keys::of_fields(keys.iter())?), pairs.iter().map(|[_, value]| *value).collect()))
    }
}

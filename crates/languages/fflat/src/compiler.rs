//! Lowers a list of items to plain code, and remembers how to turn the rest of that code back into items.
//!
//! The quote depth is known at every item, so a literal list is built here, once. Code that ends at another
//! depth than it began has whatever follows it compiled anew.

use crate::maps;
use crate::quotations;
use crate::values::{Builtin, TemplateToken, WordValue, is_run};
use crate::words::{self, VOCABULARY};
use crate::{FFlat, dictionary, queue};
use catena_engine::{Assembler, Code, Continuation, Machine, Op, Slot, native, step};
use catena_values::{Fault, List, Result, Source, Span, Text, Value};
use std::rc::Rc;

/// How a list is to be compiled.
#[derive(Default)]
pub(crate) struct Plan<'a> {
    /// The quote depth at its start.
    pub depth: usize,
    /// The positions, ascending, of the items that differ from run to run. The code finds them on the stack.
    pub holes: &'a [usize],
    pub name: Option<Text>,
}

/// What a piece of code was made from.
pub(crate) struct Sequence {
    items: List,
    /// The positions of the holes that are held, in the order of their slots.
    held: Vec<usize>,
    stops: Vec<Stop>,
}

/// The state after an item's last instruction, which is the only kind of place where a frame waits.
struct Stop {
    position: usize,
    next_item: usize,
    depth: usize,
}

impl Sequence {
    fn of(frame: &Continuation) -> Option<(&Sequence, &Stop)> {
        let sequence: &Sequence = frame.code.origin.as_ref()?.downcast_ref()?;
        let stop = sequence.stops.partition_point(|stop| stop.position < frame.position());
        Some((sequence, sequence.stops.get(stop)?))
    }

    /// The items that a frame of user code has still to run, and the quote depth before them.
    pub fn rest(frame: &Continuation) -> Option<Result<(List, usize)>> {
        let (sequence, stop) = Sequence::of(frame)?;
        let mut rest = sequence.items.part(stop.next_item..sequence.items.len());
        let mut holes = sequence.held.iter().zip(&frame.held).filter(|(position, _)| **position >= stop.next_item);
        let filled = holes.try_for_each(|(position, value)| {
            rest.as_mut_slice().map(|rest| rest[position - stop.next_item] = value.clone())
        });
        Some(filled.map(|()| (rest, stop.depth)))
    }

    /// The item that a frame of user code is running.
    pub fn running(frame: &Continuation) -> Option<&Value> {
        Sequence::of(frame).and_then(|(sequence, stop)| sequence.items.get(stop.next_item.checked_sub(1)?))
    }
}

struct Compiler<'a> {
    machine: &'a mut Machine,
    code: Assembler,
    depth: usize,
    /// What has been quoted, marks included, and not yet pushed.
    quoted: Vec<Value>,
    /// Where the marks are among those.
    marks: Vec<usize>,
}

pub(crate) fn compile(machine: &mut Machine, items: &List, plan: &Plan<'_>) -> Result<Rc<Code>> {
    catena_values::memory::ensure(items.len() * Source::BYTES_FOR_TOKEN)?;
    let mut compiler =
        Compiler { machine, code: Assembler::new(&FFlat), depth: plan.depth, quoted: Vec::new(), marks: Vec::new() };
    compiler.code.allow_tail_calls();
    // Data at the very start is already where it belongs.
    let in_place = plan.holes.iter().zip(0..).take_while(|(hole, at)| *hole == at && !is_run(&items[*at])).count();
    let held: Vec<usize> = plan.holes[in_place..].iter().rev().copied().collect();
    let slots: Vec<Slot> = held.iter().map(|_| compiler.code.hold()).collect();
    let mut stops = vec![Stop { position: compiler.code.position(), next_item: in_place, depth: plan.depth }];
    for (position, item) in items.iter().enumerate().skip(in_place) {
        let slot = held.iter().position(|hole| *hole == position).map(|index| slots[index]);
        if let Some(slot) = slot {
            compiler.flush();
            compiler.code.local(slot);
        }
        if position + 1 == items.len() {
            // Before the last item acts, so that a call there is a tail call.
            slots.iter().take(1).for_each(|first| compiler.code.release(*first));
        }
        compiler.item(item, slot.is_some())?;
        if stops.last().is_some_and(|last| last.position < compiler.code.position()) {
            stops.push(Stop { position: compiler.code.position(), next_item: position + 1, depth: compiler.depth });
        }
    }
    compiler.flush();
    let Compiler { mut code, depth, .. } = compiler;
    if depth != plan.depth {
        code.word(&queue::REQUEUE);
    }
    stops.push(Stop { position: code.position(), next_item: items.len(), depth });
    code.origin_holds_containers();
    code.set_origin(Rc::new(Sequence { items: items.clone(), held, stops }));
    Ok(code.finish(plan.name.clone()))
}

impl Compiler<'_> {
    fn flush(&mut self) {
        self.marks.clear();
        self.quoted.drain(..).for_each(|value| self.code.push(value));
    }

    fn item(&mut self, item: &Value, is_pushed: bool) -> Result<()> {
        if let Some(word) = item.as_object::<WordValue>() {
            return self.word(item, word);
        }
        match item.as_object() {
            Some(TemplateToken(text, span)) => {
                self.flush();
                self.code.at(span.clone()).push(text.clone());
                self.code.word(&words::templates::FILL);
            }
            None if self.depth > 0 => self.quoted.extend((!is_pushed).then(|| item.clone())),
            None if let Some(Builtin(word)) = item.as_object() => self.code.word(word),
            None => {
                if !is_pushed {
                    self.code.push(item);
                }
                if is_run(item) {
                    self.code.word(&quotations::EVAL);
                }
            }
        }
        Ok(())
    }

    fn word(&mut self, item: &Value, word: &WordValue) -> Result<()> {
        match &word.span {
            Some(span) => self.code.at(span.clone()),
            None => self.code.at(Span::new(&Source::fragment(word.spelling.clone()), 0..word.spelling.len())),
        };
        match word.spelling.as_str() {
            opener @ ("[" | "{") => {
                self.depth += usize::from(opener == "[");
                self.marks.push(self.quoted.len());
                self.quoted.push(Value::mark());
            }
            "]" if self.depth == 0 => {
                self.code.word(step!(native!(|_: Value| Err::<(), _>(Fault::new("`]` closes no `[`")))))
            }
            closer @ ("]" | "}") => {
                self.depth -= usize::from(closer == "]");
                self.close(closer == "}")?;
            }
            _ if self.depth > 0 && word.is_immediate() => {
                self.flush();
                self.code.push(WordValue::value(&word.spelling[1..], word.span.clone()));
                self.code.push(self.depth);
                self.code.word(step!(native!(quotations::act_within_list)));
            }
            _ if self.depth > 0 => self.quoted.push(item.clone()),
            _ if word.is_key() => self.code.push(WordValue::value(word.text(), word.span.clone())),
            bracket @ ("(" | ")") => self.code.word(VOCABULARY.known(bracket)),
            spelling => {
                let name = &spelling[usize::from(word.is_immediate())..];
                if dictionary::is_path(name) {
                    self.code.push(name.to_lowercase());
                    self.code.word(step!(native!(dictionary::run_path)));
                } else {
                    self.code.op(Op::Name(dictionary::name(self.machine, name)));
                }
            }
        }
        if self.depth == 0 {
            self.flush();
        }
        Ok(())
    }

    fn close(&mut self, is_map: bool) -> Result<()> {
        // A marker that was quoted as data would stop the closer first.
        let is_plain = |mark: &usize| !self.quoted[mark + 1..].iter().any(|item| item.is(&Value::mark()));
        let Some(mark) = self.marks.pop().filter(is_plain) else {
            self.flush();
            self.code.word(VOCABULARY.known(if is_map { "}" } else { ")" }));
            return Ok(());
        };
        let items = List::collect(self.quoted.drain(mark..).skip(1))?;
        self.quoted.push(if is_map { maps::from_items(items)?.into() } else { items.into() });
        Ok(())
    }
}

//! Values as code. Each is compiled once: lists are found again by their identity or their shape.

use crate::assembly::{Template, composed};
use crate::compiler::{self, Plan};
use crate::dictionary::{self, Found};
use crate::lexer;
use crate::values::{Action, Builtin, Link, Symbol, TRUTH, TemplateToken, WordValue, is_run};
use crate::{FFlat, number, queue, tasks, words};
use catena_engine::code::{TextCache, Unary};
use catena_engine::{Assembler, Body, Code, Fast, Machine, Quotation, Word, native, step};
use catena_values::Identity;
use catena_values::{List, Result, Source, Text, Value};
use foldhash::HashMap;
use std::rc::Rc;

/// `value →` Runs it.
pub(crate) static EVAL: Word = Word::step(Body::run(resolve));

/// `item →` Treats it as the queue would: data stays, and code runs.
pub(crate) static DELIVER: Word = Word::step(native!(deliver).fast(Fast::Unary(Unary::Same)));

/// What optimised code may make of `>>`.
pub(crate) const CURRY: Fast = Fast::Curry { resolver: resolve, run_parts: &RUN_CURRIED };

/// `item list →` Runs the list with the item in front. Data is already where that would put it.
static RUN_CURRIED: Word = Word::step(Body::template(|code| {
    code.hold();
    code.words("dup");
    code.word(step!(native!(|item: Value| !is_run(&item)).pure().fast(Fast::Unary(Unary::True))));
    let run_list = |code: &mut Assembler| {
        code.unhold();
        code.words("eval");
    };
    code.either(&TRUTH, run_list, |code| {
        code.unhold();
        code.word(step!(native!(|item: Value, mut list: List| list.push_front(item).map(|()| list))));
        code.words("eval");
    });
}));

pub(crate) fn deliver(machine: &mut Machine, item: Value) -> Result<()> {
    if !is_run(&item) {
        machine.stack.push(item);
        return Ok(());
    }
    let is_word = item.as_object::<WordValue>().is_some();
    let quotation = if is_word { of_list(machine, &List::from([item])) } else { resolve(machine, &item) }?;
    machine.call_quotation(quotation);
    Ok(())
}

const RECENT: usize = 256;
const SHAPES: usize = 4096;

/// A list longer than this is more likely data that is run once than a quotation that is built again and again.
const LONGEST_SHAPE: usize = 256;

/// The code for all lists that have the same words in the same places.
struct Shape {
    /// The first such list. Its data is compiled in, but for the holes, where later ones have differed.
    items: List,
    holes: Vec<usize>,
    code: Rc<Code>,
}

#[derive(Default)]
struct Compiled {
    /// By the identity of a list, which cannot change while it is kept here.
    recent: Vec<Option<(List, Quotation)>>,
    shapes: HashMap<Box<[usize]>, Shape>,
    spellings: HashMap<Text, usize>,
    key: Vec<usize>,
    texts: TextCache<Quotation>,
    /// A percentage is rounded when it is read, so the texts hold for one precision.
    precision: usize,
    builtins: HashMap<*const Word, Rc<Code>>,
}

/// What `eval` runs for a value.
pub(crate) fn resolve(machine: &mut Machine, value: &Value) -> Result<Quotation> {
    // A generator is a new list at each turn.
    if let Some(items) = value.as_list().filter(|items| items.len() == 1 && queue::is_resumption(&items[0])) {
        return Ok(Quotation { captured: items.clone(), ..performing(machine, &queue::RESUME, []) });
    }
    if let Some(items) = value.as_list().or_else(|| value.as_object().map(|Action(items)| items)) {
        return of_list(machine, items);
    }
    match value.as_object::<WordValue>() {
        Some(word) if word.span.is_some() => of_list(machine, &List::from([value.clone()])),
        Some(word) => of_text(machine, &word.spelling),
        None if let Some(text) = value.as_text() => of_text(machine, text),
        None if let Some(Builtin(word)) = value.as_object() => Ok(performing(machine, word, [])),
        None if let Some(action) = value.as_object().and_then(|Link(action)| action.get()) => {
            match action.as_object() {
                Some(Action(items)) => of_list(machine, items),
                None => Ok(performing(machine, &DELIVER, [action.clone()])),
            }
        }
        None if let Some(foreign) = value.as_object::<Quotation>() => Ok(foreign.clone()),
        None if let Some(TemplateToken(text, _)) = value.as_object() => {
            Ok(performing(machine, &words::templates::FILL, [text.clone().into()]))
        }
        None if queue::is_resumption(value) => Ok(performing(machine, &queue::RESUME, [value.clone()])),
        None if tasks::is_future(value) => Ok(performing(machine, step!(composed!("await eval")), [value.clone()])),
        None => Ok(performing(machine, step!(Body::shuffle("", "")), [value.clone()])),
    }
}

/// A quotation that pushes the operands and performs the word.
pub(crate) fn performing<const N: usize>(
    machine: &mut Machine,
    word: &'static Word,
    operands: [Value; N],
) -> Quotation {
    let code = machine.state::<Compiled>().builtins.entry(word).or_insert_with(|| {
        let mut code = Assembler::template(&FFlat);
        code.allow_tail_calls();
        code.word(word);
        code.finish(None)
    });
    Quotation { captured: if N == 0 { List::new() } else { List::from(operands) }, code: code.clone() }
}

fn of_text(machine: &mut Machine, text: &Text) -> Result<Quotation> {
    let precision = number::precision(machine);
    let compiled = machine.state::<Compiled>();
    if std::mem::replace(&mut compiled.precision, precision) != precision {
        compiled.texts = TextCache::default();
    }
    if let Some(quotation) = compiled.texts.get(text) {
        return Ok(quotation);
    }
    let items = read(machine, text.clone())?;
    // Each reading makes new symbols, and rounds percentages as the precision then is.
    let is_read_anew = items.iter().any(|item| item.as_object::<Symbol>().is_some())
        || text.as_bytes().windows(2).any(|pair| pair[0].is_ascii_digit() && pair[1] == b'%');
    let quotation = if is_read_anew {
        performing(machine, step!(Body::template(read_and_run)), [text.clone().into()])
    } else {
        compiler::compile(machine, &items, &Plan::default())?.into()
    };
    machine.state::<Compiled>().texts.insert(text.clone(), quotation.clone());
    Ok(quotation)
}

pub(crate) fn read(machine: &mut Machine, text: Text) -> Result<List> {
    lexer::read(machine, &Source::fragment(text))
}

fn read_and_run(code: &mut Assembler) {
    code.allow_tail_calls();
    code.word(step!(native!(read)));
    code.word(&EVAL);
}

#[inline]
pub(crate) fn of_list(machine: &mut Machine, items: &List) -> Result<Quotation> {
    let Identity { head, payload } = items.as_value().identity();
    let line = ((head ^ payload).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - RECENT.ilog2())) as usize;
    if let Some(Some((seen, quotation))) = machine.state::<Compiled>().recent.get(line)
        && seen.as_value().is(items.as_value())
    {
        return Ok(quotation.clone());
    }
    let is_long = items.len() > LONGEST_SHAPE;
    let quotation =
        if is_long { compiler::compile(machine, items, &Plan::default())?.into() } else { by_shape(machine, items)? };
    let recent = &mut machine.state::<Compiled>().recent;
    recent.resize(RECENT, None);
    recent[line] = Some((items.clone(), quotation.clone()));
    Ok(quotation)
}

/// What an item adds to the shape of a list. Data is all alike, and so are actions.
fn shape_of(machine: &mut Machine, item: &Value) -> usize {
    match item.as_object::<WordValue>() {
        Some(word) if word.span.is_none() => spelling_id(machine, &word.spelling),
        Some(_) => item.identity().payload as usize,
        None if let Some(Builtin(word)) = item.as_object() => std::ptr::from_ref(*word).addr(),
        None if item.as_object::<TemplateToken>().is_some() => item.identity().payload as usize,
        None => usize::from(is_run(item)),
    }
}

/// A number for a spelling that is neither an address nor one of those for data.
fn spelling_id(machine: &mut Machine, spelling: &Text) -> usize {
    let spellings = &mut machine.state::<Compiled>().spellings;
    let next = 2 * spellings.len() + 3;
    *spellings.entry(spelling.clone()).or_insert(next)
}

fn by_shape(machine: &mut Machine, items: &List) -> Result<Quotation> {
    let compiled = machine.state::<Compiled>();
    if compiled.shapes.len() == SHAPES {
        compiled.shapes.clear();
        compiled.spellings.clear();
    }
    let mut key = std::mem::take(&mut compiled.key);
    key.clear();
    key.extend(items.iter().map(|item| shape_of(machine, item)));
    let differs = |shape: &Shape, at: usize| key[at] <= 1 && !items[at].is(&shape.items[at]);
    let fits = |shape: &&Shape| (0..items.len()).all(|at| !differs(shape, at) || shape.holes.contains(&at));
    let filled = |shape: &Shape| {
        List::collect(shape.holes.iter().map(|at| &items[*at]))
            .map(|captured| Quotation { captured, code: shape.code.clone() })
    };
    let known = machine.state::<Compiled>().shapes.get(key.as_slice());
    let quotation = if let Some(shape) = known.filter(fits) {
        filled(shape)
    } else {
        let is_hole = |at: &usize| known.is_some_and(|shape| differs(shape, *at) || shape.holes.contains(at));
        let holes: Vec<usize> = (0..items.len()).filter(is_hole).collect();
        let code = compiler::compile(machine, items, &Plan { holes: &holes, ..Plan::default() })?;
        let shapes = &mut machine.state::<Compiled>().shapes;
        filled(shapes.entry(key.as_slice().into()).insert_entry(Shape { items: items.clone(), holes, code }).get())
    };
    machine.state::<Compiled>().key = key;
    quotation
}

/// The code of a stored action or word.
pub(crate) fn of_definition(machine: &mut Machine, definition: Value, name: Option<Text>) -> Rc<Code> {
    let code = match definition.as_object() {
        Some(Action(items)) if name.is_some() => compiler::compile(machine, items, &Plan { name, ..Plan::default() }),
        _ => resolve(machine, &definition).map(as_code),
    };
    // Running it will meet the same fault, and report it.
    code.unwrap_or_else(|_| as_code(performing(machine, &EVAL, [definition])))
}

/// The code that does what a name with this value does.
pub(crate) fn of_stored(machine: &mut Machine, value: &Value, name: &Text) -> Rc<Code> {
    if is_run(value) {
        return of_definition(machine, value.clone(), Some(name.clone()));
    }
    as_code(performing(machine, step!(Body::shuffle("", "")), [value.clone()]))
}

/// An action that calls code of another language.
pub(crate) fn foreign_action(code: &Rc<Code>) -> Value {
    let items = [Value::object(Quotation::from(code.clone())), Value::object(Builtin(&EVAL))];
    Value::object(Action(List::from(items)))
}

fn as_code(quotation: Quotation) -> Rc<Code> {
    if quotation.captured.is_empty() {
        return quotation.code;
    }
    let mut code = Assembler::template(&FFlat);
    code.allow_tail_calls();
    quotation.captured.iter().for_each(|value| code.push(value));
    code.op(catena_engine::Op::Call(quotation.code));
    code.finish(None)
}

/// What `:word` does at a quote depth above 0.
pub(crate) fn act_within_list(machine: &mut Machine, word: Value, depth: i64) -> Result<()> {
    let name = word.as_object::<WordValue>().map(|word| word.spelling.clone()).unwrap_or_default();
    let code = match dictionary::find(machine, &name).ok_or_else(|| dictionary::undefined(machine, &name))? {
        Found::Builtin(builtin) if builtin.name == "eval" => machine.stack.pop()?,
        Found::Builtin(builtin) if words::is_primitive(builtin) => return machine.perform_builtin(builtin, &FFlat),
        Found::Stored(code) if is_run(&code) && code.as_object::<Builtin>().is_none() => code,
        found => {
            machine.stack.push(if let Found::Stored(data) = found { data } else { word });
            return Ok(());
        }
    };
    let text = code.as_text().or_else(|| code.as_object::<WordValue>().map(|word| &word.spelling));
    let items = match (text, code.as_list().or_else(|| code.as_object().map(|Action(items)| items))) {
        (Some(text), _) => read(machine, text.clone())?,
        (_, Some(items)) => items.clone(),
        _ => List::from([code]),
    };
    let code = compiler::compile(machine, &items, &Plan { depth: depth as usize, ..Plan::default() })?;
    machine.call(code);
    Ok(())
}

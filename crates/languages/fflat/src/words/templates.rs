//! Strings with holes, `$( ... )`, whose code runs in a child.

use crate::assembly::Template;
use crate::display::{decode_braced, write_text};
use crate::values::{Builtin, WordValue, map_of};
use catena_engine::{Assembler, Body, Word, native, step, words};
use catena_values::{List, Record, Result, Text, Value, memory};

words! {
    pub(crate) static TOPIC = "Templates";

    /// Makes a quotation that builds the string.
    "template" "string -> list", "'1 + 2 is $(1 2 +)' template eval" => "'1 + 2 is 3'", native!(as_quotation).pure();
    /// Fills a template in, and runs a quotation after the code of each hole.
    "template-with" "string p -> string", "'<$(3)>' [ 2 * ] template-with" => "'<6>'", Body::template(fill_with);
    /// The fixed parts of a template, `raw` and decoded as `strings`, and the `stacks` that its holes leave.
    "template-parts" "string -> map", "'a$(1 2)b' template-parts 'stacks' @" => "[ [ 1 2 ] ]", Body::template(|code| {
        run_holes_alone(code);
        code.word(step!(native!(parts)));
    });
}

words! {
    pub(crate) static COMPAT = "Templates";

    /// Fills a template in.
    "template" "string -> string", "'1 + 2 is $(1 2 +)' template" => "'1 + 2 is 3'", Body::template(fill);
}

/// `string → string`, as backticks do.
pub(crate) static FILL: Word = Word::step(Body::template(fill));

/// The fixed parts, and the code of the holes between them.
fn split(mut rest: &str) -> (Vec<&str>, Vec<&str>) {
    let (mut fixed, mut holes) = (Vec::new(), Vec::new());
    while let Some((before, (hole, after))) =
        rest.split_once("$(").and_then(|(before, open)| Some((before, open.split_once(')')?)))
    {
        fixed.push(before);
        holes.push(hole);
        rest = after;
    }
    fixed.push(rest);
    (fixed, holes)
}

fn as_quotation(template: Text) -> Result<List> {
    let (fixed, holes) = split(&template);
    let word = |spelling| WordValue::value(spelling, None);
    let start = ["".into(), decode_braced(fixed[0]).into(), word("+")];
    let hole = |(hole, after): (&&str, &&str)| {
        [format!("({hole})").into(), word("eval"), word("string"), word("+"), decode_braced(after).into(), word("+")]
    };
    List::collect(start.into_iter().chain(holes.iter().zip(&fixed[1..]).flat_map(hole)))
}

/// The fixed parts, and for each hole a list that runs its code and then `after`.
fn prepare(template: Text, after: Value) -> Result<(List, List)> {
    let (fixed, holes) = split(&template);
    let both = Value::object(Builtin(step!(crate::assembly::composed!("unstack eval2"))));
    let run = |hole: &str| List::from([List::from([hole.into(), after.clone()]).into(), both.clone()]);
    Ok((List::collect(fixed)?, List::collect(holes.into_iter().map(run))?))
}

/// `fixed-parts quotations → fixed-parts stacks`
fn run_holes(code: &mut Assembler) {
    let (stacks, holes, _) = (code.hold_list(), code.hold(), code.hold());
    code.for_each(holes, |code| {
        code.words("fork");
        code.gather(stacks);
    });
    code.unhold();
    code.release(holes);
    code.unhold();
}

fn run_holes_alone(code: &mut Assembler) {
    code.word(step!(native!(|template| prepare(template, List::new().into()))));
    run_holes(code);
}

fn fill(code: &mut Assembler) {
    run_holes_alone(code);
    code.word(&JOIN);
}

fn fill_with(code: &mut Assembler) {
    code.word(step!(native!(prepare)));
    run_holes(code);
    code.word(&JOIN);
}

static JOIN: Word = Word::step(native!(|fixed: List, stacks: List| -> Result<String> {
    let mut filled = String::new();
    for (position, part) in fixed.iter().filter_map(Value::as_str).enumerate() {
        let mut texts = String::new();
        for (index, value) in stacks.get(position).and_then(Value::items).unwrap_or_default().iter().enumerate() {
            memory::ensure(filled.len() + texts.len())?;
            texts.push_str(if index > 0 { " " } else { "" });
            write_text(&mut texts, value)?;
        }
        filled.extend([decode_braced(part), decode_braced(&texts)]);
    }
    Ok(filled)
}));

fn parts(fixed: List, stacks: List) -> Result<Record> {
    let decoded = List::collect(fixed.iter().filter_map(Value::as_str).map(decode_braced))?;
    map_of([("raw", fixed.into()), ("strings", decoded.into()), ("stacks", stacks.into())])
}

//! Commands about the program itself: its tests, its types and its words.

use super::exceptions::attempt;
use crate::compiler::with_programs;
use crate::functions::{self, CHECK, Origin, RUN, Template};
use crate::syntax::{Block, Definition, DefinitionId, Kind, MAX_NESTING, Term};
use crate::values::TRUTH;
use crate::{types, words};
use catena_engine::{Assembler, Body, Machine, native, step};
use catena_values::{Fault, List, Result, Source, Span, Text, Value};
use std::rc::Rc;

catena_engine::words! {
    pub(crate) static TOPIC = "Meta commands";

    /// Runs the tests of the words in a quotation, which stays.
    "#test" "('a ~> 'a)", "define two {{ test:\n in: two\n out: 2 }} { 2 } [two] #test apply" => "2", Body::template(test_words);
    /// Runs the tests of all definitions.
    "#test_all" "( ~> )", "1 #test_all" => "1", Body::template(test_all);
    /// Prints the type of a function, which stays.
    "#type" "('a ~> 'a)", "[1] #type apply" => "1", native!(print_type);
    /// Empties the stack.
    "#clr" "untyped", "1 2 #clr" => "", native!(|machine: &mut Machine| machine.stack.truncate(0));
    /// Asks for a function to be optimised, which it will be anyway.
    "#inline" "('a -> 'a)", "[1] #inline apply" => "1", Body::template(|code| code.word(&CHECK));
    /// As `apply`.
    "#trace" "('A ('A -> 'B) -> 'B)", "[1] #trace" => "1", RUN;
    /// Pushes an empty list above a function.
    "#metadata" "('a -> 'a list)", "[1] #metadata popd" => "nil", native!(|function: Value| (function, List::new()));
    /// Prints how to find out about words.
    "#help" "( ~> )", "1 #help" => "1",
        native!(|machine: &mut Machine| machine.io.print_line("#defs lists the words, \"name\" #def describes one, and #exit leaves."));
    /// Prints the names of all words.
    "#defs" "( ~> )", "1 #defs" => "1", native!(list_words);
    /// Prints the type and the description of a word.
    "#def" "(str ~> )", "1 \"dup\" #def" => "1", native!(describe_word);
    /// Ends the run.
    "#exit" "('A ~> 'B)", "true [1] [#exit] if" => "1", native!(|machine: &mut Machine| Err::<(), _>(machine.io.exit(0)));
}

/// A definition's tests, as `(out in name)` lists.
fn tests_of(definition: &Definition) -> impl Iterator<Item = List> {
    let name = Value::from(definition.name.text());
    definition
        .tests
        .iter()
        .map(move |test| List::from([test.output.clone().into(), test.input.clone().into(), name.clone()]))
}

/// `tests → names` of those that fail.
fn run_tests(code: &mut Assembler) {
    let (tests, failures) = (code.hold(), code.hold_list());
    code.for_each(tests, |code| {
        code.words("uncons");
        let name = code.hold();
        attempt(code, |_, _| Some(false.into()), |code| code.words("unpair eval swap eval eq"), |_| {});
        code.unless(&TRUTH, |code| {
            code.local(name);
            code.gather(failures);
        });
        code.release(name);
    });
    code.unhold();
    code.release(tests);
}

fn test_words(code: &mut Assembler) {
    code.words("dup");
    code.word(step!(native!(tests_by_word)));
    let words = code.hold();
    code.for_each(words, |code| {
        code.words("unpair");
        run_tests(code);
        code.word(step!(native!(|machine: &mut Machine, name: Text, failures: List| {
            fail_if_any(&failures).and_then(|()| machine.io.print_line(&format!("tests succeeded for {name}")))
        })));
    });
    code.release(words);
}

/// A `(name tests)` pair for each defined word in a quotation.
fn tests_by_word(machine: &mut Machine, function: Value) -> Result<List> {
    let Some(Origin::Written(block)) = Origin::of(functions::expect(&function)?) else { return Ok(List::new()) };
    let ids = block.terms.iter().filter_map(|term| if let Kind::Defined(id) = term.kind { Some(id) } else { None });
    with_programs(machine, |_, programs| {
        let definitions = ids.map(|id| &programs.library.definitions[id]);
        List::try_collect(
            definitions.map(|word| Ok(List::from([word.name.text().into(), List::collect(tests_of(word))?.into()]))),
        )
    })
}

fn test_all(code: &mut Assembler) {
    code.word(step!(native!(all_tests)));
    code.words("count swap");
    run_tests(code);
    code.word(step!(native!(|machine: &mut Machine, count: i64, failures: List| {
        machine.io.print_line(&format!("ran {count} unit tests with {} failures", failures.len()))?;
        fail_if_any(&failures)
    })));
}

fn all_tests(machine: &mut Machine) -> Result<List> {
    with_programs(machine, |_, programs| {
        let mut ids: Vec<DefinitionId> = programs.library.visible.values().copied().collect();
        ids.sort_unstable();
        List::collect(ids.into_iter().flat_map(|id| tests_of(&programs.library.definitions[id])))
    })
}

fn fail_if_any(failures: &List) -> Result<()> {
    let mut names: Vec<_> = failures.iter().filter_map(Value::as_str).collect();
    names.dedup();
    if names.is_empty() { Ok(()) } else { Err(Fault::new(format!("tests failed for {}", names.join(", ")))) }
}

fn print_type(machine: &mut Machine, function: Value) -> Result<Value> {
    let mut budget = MAX_NESTING;
    let block = as_block(&function, &mut budget)?;
    let text =
        with_programs(machine, |_, programs| types::normal_form(&programs.library, &mut programs.types, &block))?;
    machine.io.print_line(&text).map(|()| function)
}

/// Terms that do what a function does. One that a word made is that word's operands, the word, and `apply`.
fn as_block(function: &Value, budget: &mut usize) -> Result<Rc<Block>> {
    let function = functions::expect(function)?;
    let maker = match Origin::of(function) {
        Some(Origin::Written(block)) => return Ok(block.clone()),
        Some(Origin::Made(maker)) if *budget > 0 => maker,
        _ => return Err(Fault::new("the function is built from too many others to be given a type")),
    };
    *budget -= 1;
    let span = Span::new(&Source::fragment((*maker).into()), 0..maker.len());
    let mut kinds = Vec::new();
    for value in &function.captured {
        let is_function = functions::expect(value).is_ok();
        kinds.push(if is_function { Kind::Function(as_block(value, budget)?) } else { Kind::Literal(value.clone()) });
    }
    // What `y` makes runs `y` itself, and so gives no function to apply.
    let names = if *maker == "y" { &[*maker][..] } else { &[*maker, "apply"] };
    kinds.extend(names.iter().map(|name| Kind::Builtin(words::VOCABULARY.known(name))));
    let terms = kinds.into_iter().map(|kind| Term { kind, span: span.clone() }).collect();
    Ok(Rc::new(Block { parameters: Vec::new(), terms, captures: Vec::new(), span }))
}

fn list_words(machine: &mut Machine) -> Result<()> {
    let mut names: Vec<Text> = with_programs(machine, |_, programs| programs.library.visible.keys().cloned().collect());
    names.extend(words::names().map(Text::from));
    let mut names: Vec<&str> = names.iter().map(Text::as_str).collect();
    names.sort_unstable();
    machine.io.print_line(&names.join(" "))
}

fn describe_word(machine: &mut Machine, name: Text) -> Result<()> {
    let is_defined = with_programs(machine, |_, programs| programs.library.visible.contains_key(&name));
    let line = match words::find(&name, machine.settings.compat) {
        _ if is_defined => {
            let inferred = crate::type_of(machine, &Source::fragment(name.clone()));
            format!("{name} : {}", inferred.as_deref().unwrap_or("untyped"))
        }
        Some(word) => format!("{name} : {}\n  {}", word.effect, word.summary),
        None => return Err(Fault::unknown("word", &name, words::names())),
    };
    machine.io.print_line(&line)
}

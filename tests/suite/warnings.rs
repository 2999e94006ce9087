//! Forthic's idioms that relied on shared containers get a warning, and their look-alikes do not.

use catena::{Engine, Language, Options};
use std::cell::RefCell;
use std::rc::Rc;

/// The text from each warning's place on.
fn warned_at(program: &str) -> Vec<&str> {
    let columns = Rc::new(RefCell::new(Vec::new()));
    let heard = columns.clone();
    let options =
        Options::default().on_warning(move |warning| heard.borrow_mut().push(warning.place().unwrap().column()));
    Engine::with_options(options).run(Language::Forthic, "test", &format!("{program}\n")).ok();
    columns.take().into_iter().map(|column| &program[column - 1..]).collect()
}

#[test]
fn each_idiom_is_found() {
    assert_eq!(warned_at("x @ 1 APPEND POP"), ["APPEND POP"]);
    assert_eq!(warned_at("r @ 'list' REC@ 'k' <DEL POP"), ["<DEL POP"]);
    assert_eq!(warned_at("items @ \"1 'k' <REC! POP\" FOREACH"), ["<REC! POP\" FOREACH"]);
    assert_eq!(warned_at("items @ \"1 'k' <REC!\" MAP items @"), ["MAP items @"]);
    assert_eq!(warned_at("[1] DUP [2 [3]] APPEND"), ["APPEND"]);
    assert_eq!(warned_at("a @ b ! a @ 1 APPEND a ! b @"), ["APPEND a ! b @"]);
}

#[test]
fn code_that_means_the_same_is_left_alone() {
    for program in [
        "x @ 1 APPEND x !",
        "items @ \"1 'k' <REC!\" MAP items ! items @",
        "DUP DUP 'a' REC@ SWAP 'b' REC@ * 'c' <REC!",
        "x @ SWAP DUP APPEND",
        "1 # APPEND POP",
    ] {
        assert_eq!(warned_at(program), [""; 0], "{program}");
    }
}

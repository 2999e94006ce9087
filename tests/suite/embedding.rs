//! The API, as a Rust program uses it.

use catena::Language::{Cat, FFlat, Forthic, Yocto};
use catena::{Captured, Engine, ErrorKind, Limits, Options};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::thread;

#[derive(Serialize, Deserialize, Debug, PartialEq, Clone)]
enum Shape {
    Dot,
    Circle(f64),
    Box { sides: (u8, u64), tags: BTreeMap<i32, Option<String>> },
}

#[test]
fn values_go_in_and_come_back() {
    let tags = BTreeMap::from([(1, None), (2, Some("a string that needs the heap".into()))]);
    let (shapes, mut engine) =
        (vec![Shape::Dot, Shape::Circle(0.5), Shape::Box { sides: (1, u64::MAX), tags }], Engine::new());
    engine.push(&shapes).unwrap();
    assert!(engine.pop::<i64>().is_err() && engine.depth() == 1);
    assert_eq!(engine.pop::<Vec<Shape>>().unwrap(), shapes);
    engine.run(FFlat, "exact", "1 3 / dup").unwrap();
    assert_eq!((engine.pop().unwrap(), engine.pop::<String>().unwrap()), (1.0 / 3.0, "0.33333333333333333333".into()));
    engine.run(FFlat, "deep", "[] [ unit ] 100000 times").unwrap();
    assert!(engine.pop::<serde_json::Value>().unwrap_err().to_string().contains("nested"));
}

#[test]
fn host_words_are_typed_and_may_fail() {
    let (mut engine, mut count) = (Engine::new(), 0);
    engine
        .define("next", move || {
            count += 1;
            count
        })
        .unwrap();
    engine.define("ratio", |a: i64, b: i64| a.checked_div(b).ok_or("no ratio to zero")).unwrap();
    engine.define("ignore", |_: Vec<String>| ()).unwrap();
    for language in [Cat, FFlat, Forthic] {
        engine.run(language, "test", "60 next ratio").unwrap();
    }
    engine.run(Forthic, "test", "['a'] ignore").unwrap();
    assert_eq!(engine.stack_as_json().unwrap(), "[60, 30, 20]");
    assert_eq!(engine.run(Cat, "test", "1\n0 ratio").unwrap_err().to_string(), "test:2:3: no ratio to zero");
    assert!(engine.run(FFlat, "test", "'a' 1 ratio").unwrap_err().to_string().contains("expected i64"));
}

#[test]
fn a_word_is_called_by_name() {
    for (language, program) in [(Cat, "define inc2 { 2 add }"), (FFlat, "inc2: [ 2 + ] ;"), (Forthic, ": inc2 2 +;")] {
        let mut engine = Engine::new();
        engine.run(language, "test", program).unwrap();
        engine.push(5).and_then(|()| engine.call("inc2")).unwrap();
        assert_eq!(engine.pop::<u8>().unwrap(), 7);
        assert!(engine.call("inc3").unwrap_err().to_string().contains("unknown word"));
    }
}

#[test]
fn a_program_belongs_to_its_engine_and_runs_many_times() {
    let mut engine = Engine::new();
    let program = engine.compile(FFlat, "test", "f: [ 2 * ] ; f").unwrap();
    engine.push(1).unwrap();
    (0..40).try_for_each(|_| engine.execute(&program)).unwrap();
    assert_eq!(engine.pop::<u64>().unwrap(), 1 << 40);
    assert!(Engine::new().execute(&program).unwrap_err().to_string().contains("another engine"));
}

#[test]
fn output_is_captured_within_the_memory_limit() {
    let output = Captured::default();
    let mut engine = Engine::with_options(Options::default().output(output.clone()));
    engine.run(Cat, "test", "\"hi\" writeln").unwrap();
    assert_eq!(output.take(), "hi\n");
    engine.set_limits(Limits::default().memory(100_000));
    assert_eq!(engine.run(Cat, "test", "[\"hi\" writeln] [true] while").unwrap_err().kind(), ErrorKind::MemoryLimit);
}

#[test]
fn an_error_is_data_and_the_engine_goes_on() {
    let mut engine = Engine::new();
    let error = engine.run(Forthic, "rule", ": F 'x' 1 -;\n[F").unwrap_err();
    let (place, caller) = (error.diagnostic().place().unwrap(), &error.diagnostic().callers()[0]);
    assert_eq!((error.kind(), place.line(), place.column(), caller.line()), (ErrorKind::Program, 1, 11, 2));
    assert_eq!(engine.run(FFlat, "rule", "3 exit").unwrap_err().kind(), ErrorKind::Sandbox);
    engine.clear();
    engine.run(Yocto, "rule", "1 2+").unwrap();
    assert_eq!(engine.stack_as_json().unwrap(), "[3]");
}

#[test]
fn cancelling_one_engine_leaves_those_on_other_threads() {
    let (send, cancellers) = std::sync::mpsc::channel();
    let endless = thread::spawn(move || {
        let mut engine = Engine::new();
        send.send(engine.canceller()).unwrap();
        engine.run(Cat, "test", "[] [true] while").unwrap_err().kind()
    });
    let mut engine = Engine::new();
    engine.run(Cat, "test", "0 [inc] 100000 repeat").unwrap();
    cancellers.recv().unwrap().cancel();
    assert_eq!(endless.join().unwrap(), ErrorKind::Cancelled);
    engine.call("inc").unwrap();
    assert_eq!(engine.pop::<i64>().unwrap(), 100_001);
}

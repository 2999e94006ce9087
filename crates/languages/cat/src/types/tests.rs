use crate::words;
use catena_engine::Machine;
use catena_engine::memory_host::MemoryHost;
use catena_values::{Result, Source};

fn type_of(code: &str) -> Result<String> {
    crate::type_of(&mut Machine::new(Box::new(MemoryHost::default())), &Source::fragment(code.into()))
}

#[track_caller]
fn assert_types(cases: &[(&str, &str)]) {
    for (code, expected) in cases {
        assert_eq!(type_of(code).unwrap_or_else(|fault| fault.to_string()), *expected, "{code}");
    }
}

#[track_caller]
fn assert_fails(code: &str, message: &str, place: &str) {
    let fault = type_of(code).expect_err("it has a type");
    assert!(fault.to_string().contains(message), "{fault}");
    assert!(fault.trace[0].span.text().starts_with(place), "at {}", fault.trace[0].span.text());
}

#[test]
fn the_cases_have_their_types() {
    for line in include_str!("../../../../../tests/cases/types/cat.jsonl").lines() {
        let field = |name: &str| {
            let rest = line.split_once(&format!("\"{name}\": \""))?.1;
            let text = rest.split_once("\", \"").map_or(rest.trim_end_matches("\"}"), |(text, _)| text);
            Some(text.replace("\\\"", "\"").replace("\\\\", "\\"))
        };
        assert_eq!(type_of(&field("code").unwrap()).ok(), field("type"), "{line}");
    }
}

#[test]
fn every_built_in_word_has_a_type() {
    for word in words::topics().iter().flat_map(|(_, topic)| topic.words).filter(|word| word.name != "#clr") {
        let parsed = super::Signature::parse(&Source::fragment(word.effect.into()), 0);
        assert_eq!(parsed.ok().map(|(_, end)| end), Some(word.effect.len()), "{}", word.name);
    }
    assert_fails("1 #clr", "has no type", "#clr");
}

#[test]
fn written_types_are_read() {
    for (written, normal) in [
        ("(list ('a -> 'b)->list)", "('A list ('B 'a -> 'B 'b) -> 'A list)"),
        ("(double float string byte_block ~>istream any widget)", "('A dbl dbl str list ~> 'A stream var var)"),
        ("( /* in */ int // rest\n -> 'B)", "('A int -> 'B)"),
        ("(key=int -> key color=color)", "('A int -> 'A int color)"),
        ("(later -> later=bool a=b b=a)", "('A bool -> 'A bool var var)"),
        ("('A f=('A f -> 'B) -> 'B)", "('A ('A self -> 'B) -> 'B)"),
    ] {
        assert_types(&[(&format!("define f : {written} {{ #clr }} f"), normal)]);
    }
    for malformed in
        ["int", "(int)", "(->", "(-> ->)", "(int 'A ->)", "('A 'B ->)", "(' ->)", "(a= ->)", "(é ->)", "(/*"]
    {
        assert!(type_of(&format!("define f : {malformed} {{ #clr }}")).is_err(), "{malformed}");
    }
}

#[test]
fn var_meets_anything() {
    assert_types(&[
        ("head dup", "('A list -> 'A var var)"),
        ("head over eq", "('A var list -> 'A var bool)"),
        ("head apply", "('A list -> 'B)"),
    ]);
}

#[test]
fn types_and_definitions_may_be_recursive() {
    assert_types(&[
        ("dup apply", "('A ('A self -> 'B) -> 'B)"),
        ("[dup apply] dup apply", "('A -> 'B)"),
        ("\\x.[[x] x eq] pop", "('A -> 'A)"),
        ("define f { f } f", "('A -> 'B)"),
        ("define f { dup 0 eq [pop 1] [dup dec f mul_int] if } f", "('A int -> 'A int)"),
        ("define f { dup 2 lt_int [] [dec dup f swap dec f add_int] if } f", "('A int -> 'A int)"),
        ("define f { dup 0 eq [] [dec f 1 writeln] if } f", "('A int ~> 'A int)"),
    ]);
    assert_fails("define grow { [grow] } grow", "does not settle in 6 rounds", "grow");
}

#[test]
fn marks_pass_to_what_runs_or_holds_a_function() {
    assert_types(&[
        ("[writeln]", "('A -> 'A ('B var ~> 'B))"),
        ("apply 1 writeln", "('A ('A -> 'B) ~> 'B)"),
        ("[readln pop] compose", "('A ('B -> 'C) -> 'A ('B ~> 'C))"),
        ("1 [writeln] curry", "('A -> 'A ('B ~> 'B))"),
        ("1 [writeln] curry apply", "('A ~> 'A)"),
        ("[rnd_int] map", "('A list ~> 'A list)"),
        ("1 [writeln] [pop] b", "('A -> 'A)"),
        ("1 [writeln] [apply] b", "('A ~> 'A)"),
        ("[pop readln] y", "('A ~> 'A str)"),
        ("[[1]] [[1 rnd_int]] if", "('A bool -> 'A ('B ~> 'B int))"),
        ("[[1 rnd_int]] [[1]] if", "('A bool -> 'A ('B ~> 'B int))"),
        ("define run { apply } [1] run [readln] pop", "('A -> 'A int)"),
        ("define run { [] compose apply } [readln] run", "('A ~> 'A str)"),
        ("define run : ('A ('A -> 'B) -> 'B) { apply } [readln] run", "('A ~> 'A str)"),
        ("define later(f) { [f apply] } [readln] later", "('A -> 'A ('B ~> 'B str))"),
    ]);
}

#[test]
fn only_quotations_and_definitions_are_generalised() {
    assert_types(&[
        ("[1] dup", "('A -> 'A ('B -> 'B int) ('C -> 'C int))"),
        ("1 quote dup", "('A -> 'A ('B -> 'B int) ('B -> 'B int))"),
        ("dup [apply] dip apply", "('A ('A -> 'A) -> 'A)"),
        ("define q { [1] } q dup [apply] dip apply", "('A -> 'A int int)"),
        ("define f(x) { [x] dup } f", "('A 'a -> 'A ('B -> 'B 'a) ('C -> 'C 'a))"),
        ("define f(x) { [x inc] pop x } f", "('A int -> 'A int)"),
        ("[[dup]] [[inc dup]] if", "('A bool -> 'A ('B int -> 'B int int))"),
        ("[[inc dup]] [[dup]] if", "('A bool -> 'A ('B int -> 'B int int))"),
        ("[dup] dup [inc dup] eq", "('A -> 'A ('B 'a -> 'B 'a 'a) bool)"),
    ]);
}

#[test]
fn local_definitions_see_the_parameters_around_them() {
    assert_types(&[
        ("define f(x) { define g { x } g g } f", "('A 'a -> 'A 'a 'a)"),
        ("define f(x) { define g { dup x lt_int [inc g] [] if } 0 g } f", "('A int -> 'A int)"),
        ("define f { define g { dec f } dup 0 eq [] [g] if } f", "('A int -> 'A int)"),
        ("define f { define unused { 1 not } 1 } f", "('A -> 'A int)"),
    ]);
    assert_fails("define f(x) { define g : ( -> bool) { x inc } }", "is declared as", "( -> bool)");
}

#[test]
fn only_a_contradiction_is_refused() {
    assert_types(&[
        ("define f : ('a -> 'a) { inc } f", "('A 'a -> 'A 'a)"),
        ("define f : (int -> ) { writeln } f", "('A int -> 'A)"),
        ("define f : (int -> int int) { dup } f", "('A int -> 'A int int)"),
        ("define f : (int -> bool) { 1 not } f", "('A int -> 'A bool)"),
        ("define g { [1] [] if } define f : (int -> bool) { g } f", "('A int -> 'A bool)"),
        (
            "define f : ('a 'a ('a -> 'b) -> 'b 'b) { dup [dip] dip apply } [even popd] f",
            "('A int int -> 'A bool bool)",
        ),
        ("define f(g) : (( -> int) -> int int) { g apply g apply } [1] f", "('A -> 'A int int)"),
    ]);
    let message = "`f` is declared as ('A int -> 'A bool), but its body has the type ('A int -> 'A int)";
    assert_fails("define f : (int -> bool) { inc }", message, "(int -> bool)");
    assert_fails("define f : (int -> int) { dup }", "is declared as", "(int -> int)");
    assert_fails("define f : ('A ('A -> 'A int) -> 'A int int) { dup [apply] dip apply }", "is declared as", "(");
}

#[test]
fn a_clash_is_reported_at_its_cause() {
    assert_fails("true inc", "`int` does not match `bool`", "inc");
    assert_fails("[1] [] if", "the stack `'A` does not match `'A int`", "if");
    assert_fails("define f { 1 not } define g { f } [g]", "`bool` does not match `int`", "not");
}

#[test]
fn long_stacks_and_chains_are_typed() {
    let deep = format!("{}{}", "1 [inc] apply ".repeat(100_000), "pop ".repeat(100_000));
    let chain: String = (0..100_000).map(|n| format!("define f{} {{ f{n} }} ", n + 1)).collect();
    let chain = format!("define f0 {{ inc }} {chain} f100000");
    for code in [format!("{deep} inc"), format!("define outer {{ {chain} }} outer"), chain] {
        assert_eq!(type_of(&code).unwrap(), "('A int -> 'A int)");
    }
    assert!(type_of(&"pop ".repeat(27)).unwrap().ends_with("'y 'z 'a1 -> 'A)"));
}

#[test]
fn deep_nesting_fits_the_native_stack() {
    let depth = crate::syntax::MAX_NESTING - 2;
    let nested =
        |opener: &str, inside: &str, closer: &str| [&opener.repeat(depth), inside, &closer.repeat(depth)].concat();
    assert!(type_of(&nested("[", "1", "]")).is_ok());
    assert!(type_of(&"quote ".repeat(20_000)).is_ok());
    let declared = format!("define g : {} {{ #clr }} g", nested("( -> ", "", ")"));
    assert!(type_of(&nested("define f { ", &declared, " } f")).is_ok());
    assert_fails(&format!("define f : {}", "(".repeat(100_000)), "nested more than", "(");
}

#[test]
fn exponential_types_run_out_of_budget() {
    assert_fails(&"dup quote compose ".repeat(40), "too large", "");
    let doubling: String = (0..60).map(|n| format!("define f{} {{ f{n} f{n} }} ", n + 1)).collect();
    let program = format!("define f0 {{ 1 }} {doubling} define g : ( -> bool) {{ f60 }} g");
    assert_types(&[(&program, "('A -> 'A bool)")]);
}

//! Contexts that are no tidy tree.

use crate::time::test_host::{check, machine_in, run};
use catena_engine::Machine;

fn with_context(pairs: &str) -> Machine {
    let mut machine = machine_in("UTC");
    assert_eq!(run(&mut machine, &format!("[['org' '']] USE-MODULES {pairs} PUSH-CONTEXT!")), "");
    machine
}

#[test]
fn walks_stop_in_a_cycle() {
    let cases = [
        ("5 0 CHAIN 5 2 CHAIN 2 0 CHAIN", "[3, 2, 1, 4, 5]|[2, 1, 4, 5]|[1, 3, 2]"),
        ("2 ORG-MANAGERS 2 FULL-ORG", "[2, 1, 4, 3]|[5, 4, 1, 2, 3]"),
        ("[5 4 3 2 1 9] 2 CHAIN-KEY-FUNC SORT-w/KEY-FUNC", "[2, 9, 1, 4, 3, 5]"),
        ("5 NULL [9] 0 ITEM>LEAD [5 3 9] NULL [9 2 4] 2 GROUP-BY-LEADS", "0|{9: [9], 2: [3], 4: [5]}"),
    ];
    check(&mut with_context("[[5 4] [4 1] [1 2] [2 3] [3 1]]"), &cases);
}

#[test]
fn null_marks_the_top() {
    check(&mut with_context("[[1 NULL] [2 1]]"), &[("2 0 CHAIN 1 MANAGER NULL DIRECTS", "[1, 2]|None|[1]")]);
}

#[test]
fn a_repeated_user_is_refused() {
    let message = "error: a context lists each user once, but the integer 1 is repeated";
    check(&mut with_context("[]"), &[("[[1 2] [1 3]] PUSH-CONTEXT!", message)]);
}

#[test]
fn a_long_line_takes_linear_time_and_no_native_stack() {
    let cases = [
        ("1 0 CHAIN LENGTH 200001 FULL-ORG LENGTH", "200001|200000"),
        ("USERS 200001 CHAIN-KEY-FUNC SORT-w/KEY-FUNC LAST", "1"),
        ("USERS NULL USERS 0 GROUP-BY-LEADS DUP 1 REC@ SWAP 200000 REC@ LENGTH", "[1]|199999"),
    ];
    check(&mut with_context(": USERS [1 '1 +' 199999 <REPEAT]; USERS USERS '1 +' MAP ZIP"), &cases);
}

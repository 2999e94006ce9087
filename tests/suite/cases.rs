//! Runs the conformance cases in `tests/cases`, and the benchmarks at their small size, in every tier.

use crate::harness::{self, TIERS};
use catena::Language;
use catena_engine::Tiers;
use serde_json::Value as Json;
use std::fs;
use std::path::{Path, PathBuf};

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A numeral's sign, its digits without zeros at either end, and the power of ten of the last.
fn by_value(numeral: &str) -> (bool, String, i64) {
    let (digits, exponent) = numeral.split_once(['e', 'E']).unwrap_or((numeral, "0"));
    let (whole, fraction) =
        digits.trim_start_matches('-').split_once('.').unwrap_or((digits.trim_start_matches('-'), ""));
    let all = format!("{whole}{fraction}");
    let exponent =
        exponent.parse::<i64>().unwrap() - fraction.len() as i64 + (all.len() - all.trim_end_matches('0').len()) as i64;
    match all.trim_matches('0') {
        "" => Default::default(),
        significant => (digits.starts_with('-'), significant.into(), exponent),
    }
}

/// How numbers are compared: the relative tolerance, and whether `1` differs from `1.0`.
#[derive(Clone, Copy)]
struct Tolerance(Option<f64>, bool);

fn is_same(wanted: &Json, got: &Json, tolerance: Tolerance) -> bool {
    match (wanted, got) {
        (Json::Number(wanted), Json::Number(got)) => {
            let [wanted, got] = [wanted, got].map(serde_json::Number::as_str);
            let [near_wanted, near_got] = [wanted, got].map(|numeral| numeral.parse::<f64>().unwrap());
            let is_near = |share: f64| {
                (near_wanted - near_got).abs() <= share * if near_wanted == 0.0 { 1.0 } else { near_wanted.abs() }
            };
            let is_whole = |numeral: &str| !numeral.contains(['.', 'e', 'E']);
            (!tolerance.1 || is_whole(wanted) == is_whole(got))
                && (by_value(wanted) == by_value(got) || tolerance.0.is_some_and(is_near))
        }
        (Json::Array(wanted), Json::Array(got)) => {
            wanted.len() == got.len() && wanted.iter().zip(got).all(|(a, b)| is_same(a, b, tolerance))
        }
        (Json::Object(wanted), Json::Object(got)) => {
            let values_match = || wanted.values().zip(got.values()).all(|(a, b)| is_same(a, b, tolerance));
            wanted.keys().eq(got.keys()) && (wanted.contains_key("$opaque") || values_match())
        }
        _ => wanted == got,
    }
}

fn flaw(language: Language, tiers: Tiers, case: &Json) -> Option<String> {
    let (mut engine, output) =
        harness::engine_with_console(tiers, case["compat"] == true, case["stdin"].as_str().unwrap_or(""));
    engine.set_arguments(&case["args"].as_array().into_iter().flatten().filter_map(Json::as_str).collect::<Vec<_>>());
    let outcome = engine.run(language, "case", case["code"].as_str().unwrap()).and_then(|()| engine.stack_as_json());
    match (outcome, case["error"] == true) {
        (Err(_), true) => None,
        (Err(error), false) => Some(error.to_string()),
        (Ok(stack), true) => Some(format!("no error, but {stack}")),
        (Ok(_), false)
            if output.text().trim_end_matches('\n') != case["stdout"].as_str().unwrap_or("").trim_end_matches('\n') =>
        {
            Some(format!("printed {:?}", output.text()))
        }
        (Ok(stack), false) => {
            let tolerance = Tolerance(case["approx"].as_f64(), language != Language::FFlat);
            (!is_same(&case["stack"], &serde_json::from_str(&stack).unwrap(), tolerance)).then_some(stack)
        }
    }
}

fn check(language: Language, cases: &[Json]) {
    assert!(!cases.is_empty());
    let mut flaws = Vec::new();
    for case in cases {
        for (tier, tiers) in TIERS {
            flaws.extend(flaw(language, tiers, case).map(|flaw| format!("{case}\n  {tier}: {flaw}")));
        }
    }
    assert!(flaws.is_empty(), "{} failed:\n{}", flaws.len(), flaws[..flaws.len().min(20)].join("\n"));
}

pub fn of(language: Language) -> Vec<Json> {
    let lines = fs::read_to_string(in_project(&format!("tests/cases/{}.jsonl", language.name()))).unwrap();
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn check_cases(language: Language) {
    check(language, &of(language));
}

#[test]
fn cat() {
    check_cases(Language::Cat);
}

#[test]
fn fflat() {
    check_cases(Language::FFlat);
}

#[test]
fn forthic() {
    check_cases(Language::Forthic);
}

#[test]
fn yocto() {
    check_cases(Language::Yocto);
}

#[test]
fn benchmarks() {
    let sets = ["bench", "bench/everyday", "bench/further"];
    for (set, language) in sets.iter().flat_map(|set| Language::ALL.iter().map(move |language| (set, language))) {
        let folder = in_project(set).join(language.name());
        let entries: Vec<Json> = serde_json::from_slice(&fs::read(folder.join("bench.json")).unwrap()).unwrap();
        let case = |entry: &Json| {
            let program = fs::read_to_string(folder.join(entry["file"].as_str().unwrap())).unwrap();
            let code = program.replace("{{N}}", &entry["small"]["n"].to_string());
            serde_json::json!({"code": code, "stack": entry["small"]["stack"]})
        };
        check(*language, &entries.iter().map(case).collect::<Vec<_>>());
    }
}

//! Finds the tests in a definition's metadata.

use super::Test;
use super::scanner::is_identifier_part;

/// Each entry's key and text.
fn entries(metadata: &str) -> Vec<(&str, String)> {
    let mut entries: Vec<(&str, String)> = Vec::new();
    for line in metadata.split_inclusive('\n') {
        let is_key =
            |key: &str| key.starts_with(|first: char| !first.is_ascii_digit()) && key.chars().all(is_identifier_part);
        match (line.trim_start().split_once(':'), entries.last_mut()) {
            (Some((key, text)), _) if is_key(key) => entries.push((key, text.into())),
            (_, Some((_, text))) => text.push_str(line),
            _ => {}
        }
    }
    entries
}

pub(super) fn tests(metadata: &str) -> Vec<Test> {
    let entries = entries(metadata);
    let test = |parts: &[(&str, String)]| {
        let text = |wanted| parts.iter().find(|(key, _)| *key == wanted).map_or("", |(_, text)| text.trim()).into();
        Test { input: text("in"), output: text("out") }
    };
    entries.split(|(key, _)| *key == "test").skip(1).map(test).collect()
}

//! F♭'s side of the tools.

use crate::lexer;
use crate::values::{EQUALITY, TemplateToken, WordValue};
use crate::words::{self, modules, names};
use crate::{FFlat, checker, display};
use catena_engine::tooling::{Finding, Outline, Role, Tooling};
use catena_engine::{Machine, Word};
use catena_values::{Equality, Result, Source, Text, Value};
use std::rc::Rc;

impl Tooling for FFlat {
    fn outline(&self, machine: &mut Machine, source: &Rc<Source>) -> Outline {
        let (mut outline, mut open) = (Outline::default(), 0_usize);
        let scanned = lexer::scan(machine, source, |item, range| {
            match item.as_object::<WordValue>() {
                Some(word) if word.is_key() => {
                    let role = if open > 0 { Role::Variable } else { Role::Definition };
                    outline.add_name(role, range.start..range.end - 1, &word.text().to_lowercase());
                }
                Some(word) if let bracket @ ("[" | "(" | "{" | "]" | ")" | "}") = word.text() => {
                    open = if "[({".contains(bracket) { open + 1 } else { open.saturating_sub(1) };
                    outline.add(Role::Keyword, range.clone());
                }
                Some(word) => outline.add_name(
                    Role::Word,
                    range.clone(),
                    &word.spelling[usize::from(word.is_immediate())..].to_lowercase(),
                ),
                None if item.as_text().is_some() || item.as_object::<TemplateToken>().is_some() => {
                    outline.add(Role::Text, range.clone())
                }
                None => outline.add(Role::Constant, range.clone()),
            }
            if outline.tokens.last().is_some_and(|token| token.range.end < range.end) {
                outline.add(Role::Keyword, range.end - 1..range.end);
            }
            Ok(())
        });
        let broken = scanned.err().and_then(|fault| Some((fault.trace.first()?.span.range.start, fault.to_string())));
        outline.is_unfinished = broken.as_ref().map_or(open > 0, |(_, message)| message.contains("never closed"));
        broken.into_iter().for_each(|(start, _)| outline.add(Role::Text, start..source.text.len()));
        outline.with_comments(&source.text, lexer::is_blank)
    }

    fn check(&self, machine: &mut Machine, source: &Rc<Source>, given: usize) -> Vec<Finding> {
        checker::check(machine, source, given)
    }

    fn built_in(&self, spelling: &str, compat: bool) -> Option<&'static Word> {
        let spelling = spelling.to_lowercase();
        let in_module = |(module, name)| {
            modules::SEPARATE.iter().find(|(own, _)| *own == module)?.1.words.iter().find(|word| word.name == name)
        };
        words::find(&spelling, compat).or_else(|| spelling.split_once('.').and_then(in_module))
    }

    fn changed_by_compat(&self) -> &'static str {
        r"\ template + ln length"
    }

    fn defined_names(&self, machine: &mut Machine) -> Vec<Text> {
        names::locals(machine).unwrap_or_default().keys().iter().filter_map(Value::as_text).cloned().collect()
    }

    fn show(&self, value: &Value) -> Result<String> {
        display::display(value)
    }

    fn equality(&self) -> Equality {
        EQUALITY
    }

    fn has_literal_spans(&self) -> bool {
        false
    }
}

//! Forthic's side of the tools.

use crate::dictionary::Dictionary;
use crate::lexer::{Kind, Lexer, Token};
use crate::operands::EQUALITY;
use crate::{Forthic, checker, library, literal, text_form, words};
use catena_data::json;
use catena_engine::tooling::{Finding, Outline, Role, Tooling};
use catena_engine::{Machine, Word};
use catena_values::{Equality, Export, Result, Source, Text, Value};
use std::ops::Range;
use std::rc::Rc;

impl Tooling for Forthic {
    fn outline(&self, _: &mut Machine, source: &Rc<Source>) -> Outline {
        let (text, mut outline, mut open, mut is_defining) = (source.text.as_str(), Outline::default(), 0_usize, false);
        let tokens: Vec<Token<'_>> = Lexer::new(text, 0..text.len()).collect();
        let mut declared_until = 0;
        for (position, Token { kind, range }) in tokens.iter().cloned().enumerate() {
            match kind {
                Kind::Word(word) if literal::parse(word).is_some() => outline.add(Role::Constant, range),
                Kind::Word(word) => outline.add_name(Role::Word, range, word),
                Kind::String(name) if position < declared_until => outline.add_name(Role::Variable, range, name),
                Kind::String(contents) => outline.add_name(Role::Text, range, contents),
                Kind::StartDefinition { name, is_memo } => {
                    outline.add(Role::Keyword, range.start..range.start + 1 + usize::from(is_memo));
                    outline.add_name(Role::Definition, range.end - name.len()..range.end, name);
                    is_defining = true;
                }
                Kind::Malformed(flaw) => {
                    outline.add(Role::Text, range.start..text.len());
                    outline.is_unfinished = flaw.contains("never closed");
                }
                bracket => {
                    is_defining &= bracket != Kind::EndDefinition;
                    open = (open + usize::from(bracket == Kind::StartArray))
                        .saturating_sub(usize::from(bracket == Kind::EndArray));
                    let end = position
                        + 1
                        + tokens[position + 1..].iter().take_while(|next| matches!(next.kind, Kind::String(_))).count();
                    if matches!(&tokens[end..], [close, word, ..] if close.kind == Kind::EndArray && word.kind == Kind::Word("VARIABLES"))
                    {
                        declared_until = end;
                    }
                    outline.add(Role::Keyword, range);
                }
            }
        }
        outline.is_unfinished |= is_defining || open > 0;
        outline.with_comments(text, |character| character.is_whitespace() || "()".contains(character))
    }

    fn check(&self, machine: &mut Machine, source: &Rc<Source>, given: usize) -> Vec<Finding> {
        checker::check(machine, source, given)
    }

    fn code_strings(&self, machine: &mut Machine, source: &Rc<Source>) -> Vec<Range<usize>> {
        checker::code_strings(machine, source)
    }

    fn built_in(&self, spelling: &str, _: bool) -> Option<&'static Word> {
        let in_module = |(module, name)| library::find(module)?.words.iter().find(|word| word.name == name);
        words::GLOBAL.get(spelling).or_else(|| spelling.split_once('.').and_then(in_module))
    }

    fn changed_by_compat(&self) -> &'static str {
        "SUBTRACT-DATES SUBTRACT-TIMES >TSV RECS>TSV REVERSE ROTATE SORT SORT-w/FORTHIC NTH SLICE TAKE DROP RELABEL |ASCII \
         URL-DECODE OR AND >INT >FLOAT UNIFORM-RANDOM PROFILE-DATA"
    }

    fn defined_names(&self, machine: &mut Machine) -> Vec<Text> {
        let module = machine.state::<Dictionary>().top_module();
        module.words.keys().chain(module.variables.keys()).cloned().collect()
    }

    fn show(&self, value: &Value) -> Result<String> {
        if value.is(&Value::mark()) {
            return Ok("[".into());
        } else if value.export().is_some_and(|(_, export)| matches!(export, Export::Opaque)) {
            return text_form::to_text(value).map(|text| text.to_string());
        }
        let mut text = String::new();
        json::write(value, &json::Style::TAGGED, &mut text).map(|()| text)
    }

    fn equality(&self) -> Equality {
        EQUALITY
    }
}

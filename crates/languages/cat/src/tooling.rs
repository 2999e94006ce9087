//! Cat's side of the tools.

use crate::compiler::with_programs;
use crate::display::{self, Style};
use crate::{Cat, checker, syntax, values, words};
use catena_engine::tooling::{Finding, Outline, Test, Tooling};
use catena_engine::{Machine, Word};
use catena_values::{Equality, Result, Source, Text, Value};
use std::rc::Rc;

impl Tooling for Cat {
    fn outline(&self, _: &mut Machine, source: &Rc<Source>) -> Outline {
        syntax::outline(source)
    }

    fn check(&self, machine: &mut Machine, source: &Rc<Source>, given: usize) -> Vec<Finding> {
        checker::check(machine, source, given)
    }

    fn built_in(&self, spelling: &str, compat: bool) -> Option<&'static Word> {
        words::find(spelling, compat)
    }

    fn changed_by_compat(&self) -> &'static str {
        "eqz neqz even odd eqf neqf apply2 keep n split split_at set_at swap_at hash_add hash_set hash_add_chain map bin_rec try \
         file_exists line_to render"
    }

    fn defined_names(&self, machine: &mut Machine) -> Vec<Text> {
        with_programs(machine, |_, programs| {
            let own =
                programs.library.visible.iter().filter(|(_, id)| programs.library.definitions[**id].foreign.is_none());
            own.map(|(name, _)| name.clone()).collect()
        })
    }

    fn show(&self, value: &Value) -> Result<String> {
        display::to_text(value, Style::Exact).map(|text| text.to_string())
    }

    fn equality(&self) -> Equality {
        values::EQUALITY
    }

    fn defines_by_running(&self) -> bool {
        false
    }

    fn declared_tests(&self, machine: &mut Machine, source: &Rc<Source>) -> Vec<Test> {
        with_programs(machine, |_, programs| {
            let own = programs.library.definitions.iter().enumerate().filter(|(id, definition)| {
                Rc::ptr_eq(&definition.name.source, source)
                    && programs.library.visible.get(definition.name.text()) == Some(id)
            });
            let tests = own.flat_map(|(_, definition)| definition.tests.iter().map(move |test| (definition, test)));
            tests
                .map(|(definition, test)| Test {
                    span: definition.name.clone(),
                    sides: [test.input.clone(), test.output.clone()],
                })
                .collect()
        })
    }
}

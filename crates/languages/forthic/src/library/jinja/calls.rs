//! Calls of macros, recursive loops and the global functions.

use super::arguments::Arguments;
use super::methods;
use super::renderer::Renderer;
use super::values::{self, Loop, MACRO, NAMESPACE, is_defined, undefined, wanted};
use crate::operands::{self, Array};
use crate::words::record_from_pairs;
use catena_values::{Fault, List, Record, Result, Value, memory};
use minijinja::machinery::ast::{Call, Expr, ForLoop, Macro};

/// Roughly what an entry in the renderer's tables keeps alive.
const ENTRY_BYTES: usize = 256;

#[derive(Clone, Copy)]
pub(super) enum Callable<'a> {
    Macro(&'a Macro<'a>),
    Loop(&'a ForLoop<'a>),
}

impl<'a> Renderer<'a> {
    /// Keeps something to be called later with the variables that it sees now, and gives its number.
    pub fn remember(&mut self, callable: Callable<'a>) -> Result<usize> {
        memory::ensure(self.callables.len() * ENTRY_BYTES)?;
        self.callables.push((callable, self.scope.clone()));
        Ok(self.callables.len() - 1)
    }

    pub fn define(&mut self, definition: &'a Macro<'a>) -> Result<Value> {
        Ok(Value::atom(&MACRO, self.remember(Callable::Macro(definition))? as i64))
    }

    /// `caller` is the body of a `call` block.
    pub fn call(&mut self, call: &'a Call<'a>, caller: Option<Value>) -> Result<Value> {
        let callee = match &call.expr {
            Expr::GetAttr(method) => {
                let owner = self.evaluate(&method.expr)?;
                match self.member(&owner, &method.name.into())? {
                    field if field.as_atom(&MACRO).is_some() => field,
                    _ => return methods::call(&owner, method.name, self.arguments(&call.args)?),
                }
            }
            other => self.evaluate(other)?,
        };
        let mut arguments = self.arguments(&call.args)?;
        arguments.named.extend(caller.map(|caller| ("caller".into(), caller)));
        let (number, depth) = match (callee.as_object(), &call.expr) {
            _ if let Some(number) = callee.as_atom(&MACRO) => (number as usize, 0),
            (Some(Loop { callable: Some(number), depth, .. }), _) => (*number, depth + 1),
            (_, Expr::Var(name)) if !is_defined(&callee) => return self.function(name.id, arguments),
            _ => return Err(wanted("a macro or a recursive loop to call", &callee)),
        };
        let (callable, scope) = self.callables[number].clone();
        self.within(scope.inner(), |this| {
            this.captured(|this| match callable {
                Callable::Macro(definition) => this.run_macro(definition, arguments),
                Callable::Loop(each) => this.for_loop(each, arguments.bind(["items"])?[0].required()?, depth),
            })
        })
    }

    fn run_macro(&mut self, definition: &'a Macro<'a>, mut arguments: Arguments) -> Result<()> {
        let without_default = definition.args.len().saturating_sub(definition.defaults.len());
        for (position, parameter) in definition.args.iter().enumerate() {
            let Expr::Var(parameter) = parameter else { continue };
            let given = arguments.shift("").value.or_else(|| arguments.take(parameter.id));
            let value = match (given, position.checked_sub(without_default)) {
                (Some(value), _) => value,
                (None, Some(default)) => self.evaluate(&definition.defaults[default])?,
                (None, None) => undefined(parameter.id),
            };
            self.scope.set(parameter.id, value);
        }
        if let Some(caller) = arguments.take("caller") {
            self.scope.set("caller", caller);
        }
        arguments.finish().map_err(|fault| Fault::new(format!("macro `{}`: {fault}", definition.name)))?;
        self.block(&definition.body)
    }

    fn function(&mut self, name: &str, arguments: Arguments) -> Result<Value> {
        match name {
            "range" => range(arguments).map(Value::from),
            "dict" => record(arguments).map(Value::from),
            "namespace" => {
                memory::ensure(self.namespaces.len() * size_of::<Record>())?;
                self.namespaces.push(record(arguments)?);
                Ok(Value::atom(&NAMESPACE, self.namespaces.len() as i64 - 1))
            }
            _ => Err(Fault::unknown("function or macro", name, ["range", "dict", "namespace"])),
        }
    }
}

fn range(arguments: Arguments) -> Result<List> {
    if arguments.positional.iter().any(|bound| bound.as_big().is_some()) {
        return Err(Fault::new("the numbers of a range must fit in 64 bits"));
    }
    let [first, second, step] = arguments.bind(["start", "stop", "step"])?;
    let (first, step) = (values::integer(first.required()?)?, step.integer_or(1)?);
    let (start, stop) = if second.value.is_some() { (first, values::integer(second.required()?)?) } else { (0, first) };
    List::collect(super::access::steps(start, stop, step)?)
}

fn record(mut arguments: Arguments) -> Result<Record> {
    let mut record = match arguments.shift("fields").value.map(Value::into_record) {
        Some(Ok(record)) => record,
        Some(Err(pairs)) => record_from_pairs(Array(values::items(&pairs)?))?,
        None => Record::default(),
    };
    for (name, value) in arguments.named.drain(..) {
        operands::insert(&mut record, name.as_value(), value)?;
    }
    arguments.finish().map(|()| record)
}

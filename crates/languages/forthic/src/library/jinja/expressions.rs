//! Evaluating the expressions of a template.

use super::arguments::Arguments;
use super::renderer::Renderer;
use super::values::{self, NAMESPACE, is_true, undefined, wanted};
use super::{access, filters, operators, predicates};
use crate::operands::{self, EQUALITY};
use catena_values::{List, Record, Result, Value, number};
use minijinja::machinery::ast::{BinOp, BinOpKind, CallArg, Compare, Expr, Filter, Map, Slice, UnaryOpKind};
use minijinja::value::ValueKind;

impl<'a> Renderer<'a> {
    pub fn evaluate(&mut self, expression: &'a Expr<'a>) -> Result<Value> {
        self.step()?;
        self.line = expression.span().start_line;
        match expression {
            Expr::Var(variable) => Ok(self.variable(variable.id)),
            Expr::Const(constant) => Ok(literal(&constant.value)),
            Expr::List(list) => self.list(&list.items),
            Expr::Tuple(tuple) => self.list(&tuple.items),
            Expr::Map(map) => self.record(map),
            Expr::GetAttr(field) => {
                self.evaluate(&field.expr).and_then(|owner| self.member(&owner, &field.name.into()))
            }
            Expr::GetItem(item) => {
                let (owner, key) = (self.evaluate(&item.expr)?, self.evaluate(&item.subscript_expr)?);
                self.member(&owner, &key)
            }
            Expr::Slice(slice) => self.slice(slice),
            Expr::UnaryOp(unary) => self.evaluate(&unary.expr).and_then(|operand| match unary.op {
                UnaryOpKind::Not => Ok((!is_true(&operand)).into()),
                UnaryOpKind::Neg => operators::negate(&operand),
            }),
            Expr::BinOp(binary) => self.binary(binary),
            Expr::Compare(chain) => self.comparisons(chain).map(Value::from),
            Expr::IfExpr(choice) if is_true(&self.evaluate(&choice.test_expr)?) => self.evaluate(&choice.true_expr),
            Expr::IfExpr(choice) => {
                choice.false_expr.as_ref().map_or_else(|| Ok(undefined("else")), |no| self.evaluate(no))
            }
            Expr::Filter(filter) => self.filter(filter, None),
            Expr::Test(test) => {
                let subject = self.evaluate(&test.expr)?;
                predicates::named(test.name)?.holds(&subject, self.arguments(&test.args)?).map(Value::from)
            }
            Expr::Call(call) => self.call(call, None),
        }
    }

    pub fn variable(&self, name: &str) -> Value {
        let given = || self.variables.get(&name.into(), EQUALITY).cloned();
        self.scope.get(name).or_else(given).unwrap_or_else(|| undefined(name))
    }

    pub fn member(&self, owner: &Value, key: &Value) -> Result<Value> {
        match owner.as_atom(&NAMESPACE) {
            Some(namespace) => access::member(self.namespaces[namespace as usize].as_value(), key),
            None => access::member(owner, key),
        }
    }

    fn list(&mut self, items: &'a [Expr<'a>]) -> Result<Value> {
        Ok(List::try_collect(items.iter().map(|item| self.evaluate(item)))?.into())
    }

    fn record(&mut self, map: &'a Map<'a>) -> Result<Value> {
        let mut record = Record::default();
        for (key, value) in map.keys.iter().zip(&map.values) {
            let key = self.evaluate(key)?;
            operands::key(&key).map_err(|_| wanted("a key", &key))?;
            operands::insert(&mut record, &key, self.evaluate(value)?)?;
        }
        Ok(record.into())
    }

    fn slice(&mut self, slice: &'a Slice<'a>) -> Result<Value> {
        let whole = self.evaluate(&slice.expr)?;
        let mut bound = |bound: &'a Option<Expr<'a>>| {
            let value = bound.as_ref().map(|bound| self.evaluate(bound)).transpose()?;
            value.filter(|value| !value.is_null()).as_ref().map(values::integer).transpose()
        };
        access::slice(&whole, bound(&slice.start)?, bound(&slice.stop)?, bound(&slice.step)?.unwrap_or(1))
    }

    fn binary(&mut self, binary: &'a BinOp<'a>) -> Result<Value> {
        let left = self.evaluate(&binary.left)?;
        match binary.op {
            BinOpKind::ScAnd if !is_true(&left) => Ok(left),
            BinOpKind::ScOr if is_true(&left) => Ok(left),
            // A tuple is an array here, so only the syntax tells several values to format from one.
            BinOpKind::Rem if left.as_text().is_some() && !matches!(binary.right, Expr::Tuple(_)) => {
                operators::apply(binary.op, left, self.list(std::slice::from_ref(&binary.right))?)
            }
            operator => operators::apply(operator, left, self.evaluate(&binary.right)?),
        }
    }

    fn comparisons(&mut self, chain: &'a Compare<'a>) -> Result<bool> {
        let mut left = self.evaluate(&chain.expr)?;
        for link in &chain.ops {
            let right = self.evaluate(&link.expr)?;
            if !operators::compare(link.op, &left, &right)? {
                return Ok(false);
            }
            left = right;
        }
        Ok(true)
    }

    /// Applies a chain of filters. The first takes `block` if the chain stands on a block's tag.
    pub fn filter(&mut self, filter: &'a Filter<'a>, block: Option<Value>) -> Result<Value> {
        self.step()?;
        let subject = match &filter.expr {
            Some(Expr::Filter(earlier)) => self.filter(earlier, block)?,
            Some(expression) => self.evaluate(expression)?,
            None => block.unwrap_or_default(),
        };
        filters::apply(filter.name, &subject, self.arguments(&filter.args)?)
    }

    pub fn arguments(&mut self, written: &'a [CallArg<'a>]) -> Result<Arguments> {
        let mut arguments = Arguments::default();
        for argument in written {
            match argument {
                CallArg::Pos(value) => arguments.positional.push(self.evaluate(value)?),
                CallArg::Kwarg(name, value) => arguments.named.push(((*name).into(), self.evaluate(value)?)),
                CallArg::PosSplat(items) => arguments.positional.extend(values::items(&self.evaluate(items)?)?),
                CallArg::KwargSplat(fields) => {
                    let fields = self.evaluate(fields)?;
                    for (name, value) in fields.as_record().ok_or_else(|| wanted("a record", &fields))?.iter() {
                        arguments.named.push((values::string(name)?.clone(), value.clone()));
                    }
                }
            }
        }
        Ok(arguments)
    }
}

fn literal(constant: &minijinja::Value) -> Value {
    match constant.kind() {
        ValueKind::Bool => constant.is_true().into(),
        ValueKind::Number if !constant.is_integer() => f64::try_from(constant.clone()).ok().into(),
        ValueKind::Number if let Some(small) = constant.as_i64() => small.into(),
        ValueKind::Number => number::parse_integer(&constant.to_string()).into(),
        _ => constant.as_str().into(),
    }
}

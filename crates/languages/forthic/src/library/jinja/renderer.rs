//! Running the statements of a template.

use super::calls::Callable;
use super::scope::Scope;
use super::syntax::on_line;
use super::values::{self, Loop, NAMESPACE, is_true, wanted};
use crate::operands;
use catena_values::limits::Pace;
use catena_values::{Fault, List, Record, Result, Text, Value};
use minijinja::machinery::ast::{Expr, ForLoop, Stmt};
use std::rc::Rc;
use std::{mem, ptr};

/// The native stack that a rendering may use, which is half of what Rust gives a new thread.
const MAX_STACK_BYTES: usize = 1 << 20;

pub(super) struct Renderer<'a> {
    pub variables: Record,
    pub scope: Rc<Scope<'a>>,
    pub callables: Vec<(Callable<'a>, Rc<Scope<'a>>)>,
    pub namespaces: Vec<Record>,
    /// The line of the expression that was begun last.
    pub line: u16,
    out: Text,
    stack_start: usize,
    pace: Pace,
}

pub(super) fn render<'a>(template: &'a Stmt<'a>, variables: Record) -> Result<Text> {
    let mut renderer = Renderer {
        variables,
        scope: Rc::default(),
        callables: Vec::new(),
        namespaces: Vec::new(),
        line: 1,
        out: Text::default(),
        stack_start: stack_position(),
        pace: Pace::default(),
    };
    renderer.statement(template).map_err(|fault| on_line(renderer.line, fault))?;
    Ok(renderer.out)
}

fn stack_position() -> usize {
    let local = 0_u8;
    ptr::from_ref(std::hint::black_box(&local)).addr()
}

impl<'a> Renderer<'a> {
    /// Heeds the limits. Every cycle of calls and every loop passes through here.
    pub fn step(&mut self) -> Result<()> {
        if stack_position().abs_diff(self.stack_start) > MAX_STACK_BYTES {
            return Err(Fault::new("macros or expressions are nested too deeply"));
        }
        self.pace.tick()
    }

    /// Runs `work` with other variables.
    pub fn within<T>(&mut self, scope: Rc<Scope<'a>>, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = mem::replace(&mut self.scope, scope);
        let result = work(self);
        self.scope = outer;
        result
    }

    /// What `work` prints.
    pub fn captured(&mut self, work: impl FnOnce(&mut Self) -> Result<()>) -> Result<Value> {
        let before = mem::take(&mut self.out);
        work(self)?;
        Ok(mem::replace(&mut self.out, before).into())
    }

    pub fn block(&mut self, statements: &'a [Stmt<'a>]) -> Result<()> {
        self.step()?;
        statements.iter().try_for_each(|statement| self.statement(statement))
    }

    fn statement(&mut self, statement: &'a Stmt<'a>) -> Result<()> {
        let printed = match statement {
            Stmt::Template(template) => return self.block(&template.children),
            Stmt::EmitRaw(text) => return self.out.push_str(text.raw),
            Stmt::EmitExpr(tag) => self.evaluate(&tag.expr)?,
            Stmt::IfCond(choice) => {
                let holds = is_true(&self.evaluate(&choice.expr)?);
                return self.block(if holds { &choice.true_body } else { &choice.false_body });
            }
            Stmt::ForLoop(each) => return self.evaluate(&each.iter).and_then(|items| self.for_loop(each, &items, 0)),
            Stmt::Set(set) => return self.evaluate(&set.expr).and_then(|value| self.assign(&set.target, value)),
            Stmt::SetBlock(set) => {
                let value = self.filtered_block(&set.body, set.filter.as_ref())?;
                return self.assign(&set.target, value);
            }
            Stmt::WithBlock(with) => return self.with_block(&with.assignments, &with.body),
            Stmt::FilterBlock(block) => self.filtered_block(&block.body, Some(&block.filter))?,
            Stmt::Macro(definition) => {
                return self.define(definition).map(|value| self.scope.set(definition.name, value));
            }
            Stmt::CallBlock(block) => {
                self.define(&block.macro_decl).and_then(|caller| self.call(&block.call, Some(caller)))?
            }
            Stmt::Do(tag) => return self.call(&tag.call, None).map(drop),
            Stmt::AutoEscape(block) if !is_true(&self.evaluate(&block.enabled)?) => return self.block(&block.body),
            _ => return Err(Fault::new("this tag is not supported")),
        };
        self.out.push_str(&values::text(&printed)?)
    }

    fn filtered_block(&mut self, body: &'a [Stmt<'a>], filters: Option<&'a Expr<'a>>) -> Result<Value> {
        let text = self.within(self.scope.inner(), |this| this.captured(|this| this.block(body)))?;
        match filters {
            Some(Expr::Filter(last)) => self.filter(last, Some(text)),
            _ => Ok(text),
        }
    }

    fn with_block(&mut self, assignments: &'a [(Expr<'a>, Expr<'a>)], body: &'a [Stmt<'a>]) -> Result<()> {
        let scope = self.scope.inner();
        for (target, expression) in assignments {
            let value = self.evaluate(expression)?;
            self.within(scope.clone(), |this| this.assign(target, value))?;
        }
        self.within(scope, |this| this.block(body))
    }

    pub fn for_loop(&mut self, each: &'a ForLoop<'a>, source: &Value, depth: usize) -> Result<()> {
        let items = self.selected(each, values::items(source)?)?;
        if items.is_empty() {
            return self.within(self.scope.inner(), |this| this.block(&each.else_body));
        }
        let callable = each.recursive.then(|| self.remember(Callable::Loop(each))).transpose()?;
        items.iter().enumerate().try_for_each(|(index, item)| {
            self.within(self.scope.inner(), |this| {
                this.scope.set("loop", Value::object(Loop { items: items.clone(), index, depth, callable }));
                this.assign(&each.target, item.clone())?;
                this.block(&each.body)
            })
        })
    }

    /// The items that pass the loop's `if`.
    fn selected(&mut self, each: &'a ForLoop<'a>, items: List) -> Result<List> {
        let Some(condition) = &each.filter_expr else { return Ok(items) };
        self.within(self.scope.inner(), |this| {
            super::filters::retain(items, |item| {
                this.assign(&each.target, item.clone())?;
                Ok(is_true(&this.evaluate(condition)?))
            })
        })
    }

    fn assign(&mut self, target: &'a Expr<'a>, value: Value) -> Result<()> {
        let targets = match target {
            Expr::List(list) => &list.items,
            Expr::Tuple(tuple) => &tuple.items,
            Expr::Var(variable) => {
                self.scope.set(variable.id, value);
                return Ok(());
            }
            Expr::GetAttr(field) => {
                let owner = self.evaluate(&field.expr)?;
                let namespace = owner.as_atom(&NAMESPACE).ok_or_else(|| wanted("a namespace", &owner))?;
                return operands::insert(&mut self.namespaces[namespace as usize], &field.name.into(), value);
            }
            other => return Err(Fault::new(format!("cannot assign to this {}", other.description()))),
        };
        let parts = values::items(&value)?;
        if parts.len() != targets.len() {
            return Err(wanted(&format!("{} values to unpack", targets.len()), &value));
        }
        targets.iter().zip(parts).try_for_each(|(target, part)| self.assign(target, part))
    }
}

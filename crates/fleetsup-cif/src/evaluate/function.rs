//! Calls of a model's own functions. Where a branch depends on the state, both sides run to their
//! `return`, and the result chooses between them.

use super::collection::part;
use super::evaluator::{Context, Evaluator};
use super::scalar::Scalar;
use super::types::DataType;
use super::value::Value;
use crate::error::{Error, Result};
use crate::scope::ScopeId;
use crate::syntax::tree::{Expression, Form, Start, Statement};

/// A call in progress.
#[derive(Clone)]
struct Run<'a> {
    scope: ScopeId,
    locals: Vec<(&'a str, Value<'a>)>,
    types: Vec<DataType<'a>>,
    /// The statements that are left in each open block, and whether it is the body of a loop. The
    /// block around such a body still starts with its `while`.
    blocks: Vec<(&'a [Statement], bool)>,
}

impl<'a> Run<'a> {
    fn context(&self) -> Context<'_, 'a> {
        Context { scope: self.scope, locals: &self.locals, received: None }
    }

    fn declare(&mut self, name: &'a str, of: &DataType<'a>, value: Value<'a>) -> Result<()> {
        self.locals.push((name, of.admit(value, false)?));
        self.types.push(of.clone());
        Ok(())
    }

    fn skip_statement(&mut self) {
        if let Some((rest, _)) = self.blocks.last_mut() {
            rest.split_off_first();
        }
    }

    fn leave_loop_body(&mut self) {
        while self.blocks.pop().is_some_and(|(_, is_loop)| !is_loop) {}
    }
}

impl<'a> Evaluator<'a> {
    pub(super) fn call(
        &mut self,
        cx: Context<'_, 'a>,
        function: Value<'a>,
        arguments: &'a [Expression],
    ) -> Result<Value<'a>> {
        let Value::Function(scope, function) = function else {
            return Err(function.is_not("a function"));
        };
        let name = &function.name.text;
        let Some(statements) = &function.statements else {
            return Err(Error::new(format!("`{name}` is external, and is never run")));
        };
        let wanted: usize = function.parameters.iter().map(|(_, names)| names.len()).sum();
        if wanted != arguments.len() {
            let given = arguments.len();
            return Err(Error::new(format!("`{name}` has {wanted} parameters, but gets {given}")));
        }
        let blocks = vec![(&statements[..], false)];
        let mut run = Run { scope, locals: Vec::new(), types: Vec::new(), blocks };
        let mut arguments = self.values(cx, arguments)?.into_iter();
        for (written, names) in &function.parameters {
            let of = self.data_type(scope, written)?;
            for (name, value) in names.iter().zip(&mut arguments) {
                run.declare(&name.text, &of, value)?;
            }
        }
        for (written, variables) in &function.variables {
            let of = self.data_type(scope, written)?;
            for (name, start) in variables {
                let value = match start {
                    Start::Is(value) => self.value(run.context(), value)?,
                    Start::Default => self.default(&of)?,
                    _ => return Err(name.place.error("a function's variable has one value")),
                };
                run.declare(&name.text, &of, value).map_err(|error| error.at(name.place))?;
            }
        }
        let results = function.results.iter().map(|result| self.data_type(scope, result));
        let result = match &results.collect::<Result<Vec<_>>>()?[..] {
            [only] => only.clone(),
            several => DataType::Tuple(several.into(), None),
        };
        result.admit(self.finish(run)?, false)
    }

    fn finish(&mut self, run: Run<'a>) -> Result<Value<'a>> {
        self.deeper(|this| this.execute(run))
    }

    fn execute(&mut self, mut run: Run<'a>) -> Result<Value<'a>> {
        let mut cases = Vec::new();
        while let Some(&(rest, _)) = run.blocks.last() {
            self.steps.take(1 + run.locals.len() / 8)?;
            let Some(statement) = rest.first() else {
                run.blocks.pop();
                continue;
            };
            if !matches!(statement, Statement::While(..)) {
                run.skip_statement();
            }
            match statement {
                Statement::Return(value) => {
                    let last = self.value(run.context(), value)?;
                    return self.select(cases, last);
                }
                Statement::Assign(target, value) => {
                    let value = self.value(run.context(), value)?;
                    let mut writes = Vec::new();
                    self.address(&run, target, value, &mut writes)?;
                    for write in writes {
                        self.store(&mut run, write).map_err(|error| error.at(target.place))?;
                    }
                }
                Statement::If((branches, otherwise)) => {
                    let mut chosen = otherwise.as_deref().unwrap_or_default();
                    for (conditions, body) in branches {
                        if self.enters(&run, conditions, (body, false), &mut cases)? {
                            chosen = body;
                            break;
                        }
                    }
                    run.blocks.push((chosen, false));
                }
                Statement::While(conditions, body) => {
                    match self.enters(&run, conditions, (body, true), &mut cases)? {
                        true => run.blocks.push((body, true)),
                        false => run.skip_statement(),
                    }
                }
                Statement::Continue => run.leave_loop_body(),
                Statement::Break => {
                    run.leave_loop_body();
                    run.skip_statement();
                }
            }
        }
        Err(Error::new("the function may end without a `return`"))
    }

    /// Whether `block` is surely entered. If it only may be, its result joins `cases`.
    fn enters(
        &mut self,
        run: &Run<'a>,
        conditions: &'a [Expression],
        block: (&'a [Statement], bool),
        cases: &mut Vec<(Scalar, Value<'a>)>,
    ) -> Result<bool> {
        let when = self.condition(run.context(), conditions)?;
        if let Some(known) = when.known() {
            return Ok(known != 0);
        }
        run.locals.iter().try_for_each(|(_, value)| self.charge(value, 1))?;
        let mut fork = run.clone();
        fork.blocks.push(block);
        cases.push((when, self.finish(fork)?));
        Ok(false)
    }

    /// Splits an assignment into writes, whose indices all read the values before it.
    fn address(
        &mut self,
        run: &Run<'a>,
        target: &'a Expression,
        value: Value<'a>,
        writes: &mut Vec<Write<'a>>,
    ) -> Result<()> {
        match (&target.form, value) {
            (Form::Tuple(targets), Value::Tuple(values, _)) if targets.len() == values.len() => {
                let mut pairs = targets.iter().zip(values);
                return pairs.try_for_each(|(one, value)| self.address(run, one, value, writes));
            }
            (Form::Index(pair), value) => {
                let whole = self.value(run.context(), &pair[0])?;
                let index = self.index(run.context(), &whole, &pair[1])?;
                self.address(run, &pair[0], value, writes)?;
                if let Some(write) = writes.last_mut() {
                    write.indices.push(index);
                }
            }
            (Form::Name(name), value)
                if let Some(local) = run.locals.iter().position(|it| *it.0 == *name.text) =>
            {
                writes.push(Write { local, indices: Vec::new(), value });
            }
            _ => return Err(target.place.error("a function assigns only its own variables")),
        }
        Ok(())
    }

    fn store(&mut self, run: &mut Run<'a>, write: Write<'a>) -> Result<()> {
        let whole = &mut run.locals[write.local].1;
        *write.indices.into_iter().try_fold(&mut *whole, part)? = write.value;
        self.charge(whole, 1)?;
        *whole = run.types[write.local].admit(std::mem::replace(whole, Value::int(0)), false)?;
        Ok(())
    }
}

struct Write<'a> {
    local: usize,
    indices: Vec<Value<'a>>,
    value: Value<'a>,
}

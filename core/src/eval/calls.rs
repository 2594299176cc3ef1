//! Calling macros, files and the program's plugins.

use std::borrow::Cow;

use super::apply::Operands;
use super::{Operand, Renderer};
use crate::compile::code::{Block, Call, Flow, Include, Macro, Node, Site, Slot, Target, Unit, UnitId};
use crate::compile::{compile_late, find_macro};
use crate::dialect::Dialect;
use crate::error::{Error, ErrorKind, Result, Via, quoted};
use crate::ir::Role;
use crate::plugin::{self, BlockFunction, Body, Function, stub};
use crate::rules::Rules;
use crate::stack::{with_room_for, with_room_for_call};
use crate::value::{Str, Value};

/// Looking for a file is as much work as this many steps.
const LOOK_UP: usize = 10_000;
/// And calling a plugin as much as this many.
const PLUGIN: usize = 20;

impl<'a> Renderer<'a> {
    #[inline(never)]
    pub(super) fn call(&mut self, call: &'a Call) -> Result<Flow> {
        let name = self.eval(&call.name)?;
        let callee = self.callee(&name, call).map_err(|error| call.site.blame(error))?;
        let mut operands = Operands::new();
        self.eval_all(&call.arguments, &mut operands)?;
        let Some(callee) = callee else { return Ok(Flow::Done) };
        let mark = self.variables.mark();
        for (at, slot) in callee.parameters.iter().enumerate() {
            match operands.get_mut(at) {
                Some(Cow::Borrowed(value)) => self.variables.bind(*slot, *value),
                Some(Cow::Owned(value)) => self.variables.bind(*slot, std::mem::take(value)),
                None => self.variables.bind(*slot, Value::Null),
            }
        }
        operands.clear();
        let result = self.descend(&callee.body, &callee.rules, &call.site, Via::Call);
        self.variables.unwind(mark);
        result.map(|()| Flow::Done)
    }

    fn callee(&self, name: &Value, call: &Call) -> Result<Option<&'a Macro>> {
        self.context().spend_on(name)?;
        let name = self.rules.text(name)?;
        if call.is_hoisted {
            return find_macro(&self.job.code.macros, &name, call.arguments.len()).map(Some);
        }
        Ok(self.declared(&name))
    }

    pub(super) fn declared(&self, name: &[u8]) -> Option<&'a Macro> {
        self.extras.as_ref()?.macros.get(name).copied()
    }

    /// Runs the body of a macro or a file.
    fn descend(&mut self, body: &'a Block, rules: &'a Rules, site: &Site, via: Via) -> Result<()> {
        self.job.host.limits.check_depth(self.depth + 1).map_err(|error| site.blame(error))?;
        let caller = std::mem::replace(&mut self.rules, rules);
        self.depth += 1;
        let result = with_room_for_call(self.linked().levels, || self.run(body));
        self.depth -= 1;
        self.rules = caller;
        result.map(drop).map_err(|error| site.led_to(via, error))
    }

    pub(super) fn include(&mut self, include: &'a Include) -> Result<()> {
        let site = &include.site;
        let id = match &include.target {
            Target::Known(id) => Ok(Some(*id)),
            Target::Named(name, dialect) => self
                .eval(name)
                .and_then(|name| self.unit_named(&name, dialect).map_err(|error| site.led_to(Via::Include, error))),
        };
        if let Some(visited) = self.extras.as_mut().and_then(|extras| extras.meta_visited.as_mut()) {
            // The name may need variables that only rendering sets.
            let Some(id) = id.ok().flatten().filter(|id| visited.insert(*id)) else { return Ok(()) };
            let unit = self.unit(id);
            return self.descend(&unit.meta, &unit.rules, site, Via::Include);
        }
        let Some(unit) = id?.map(|id| self.unit(id)) else { return Ok(()) };
        let mark = include.is_scoped.then(|| self.variables.enter_scope());
        let result = self.descend(&unit.body, &unit.rules, site, Via::Include);
        mark.inspect(|mark| self.variables.leave_scope(*mark));
        result
    }

    fn unit(&self, id: UnitId) -> &'a Unit {
        let own = &self.job.code.units;
        own.get(id).unwrap_or_else(|| &self.late[id - own.len()])
    }

    /// `None` if a stand-in has been printed in its place.
    fn unit_named(&mut self, name: &Value, asking: &std::sync::Arc<dyn Dialect>) -> Result<Option<UnitId>> {
        let (context, job) = (self.context(), self.job);
        context.spend_on(name)?;
        let text = Str::from(self.rules.text(name)?);
        if let Some(id) = self.extras().units_by_name.get(&text) {
            return Ok(Some(*id));
        }
        context.spend(LOOK_UP + 4 * self.variables.slots.len()).and_then(|()| context.allocate(text.len()))?;
        // On a copy, since a failure leaves it half done.
        let mut linked = self.linked().clone();
        let (id, units) = match compile_late(&text, asking, job.host, job.modules, &mut linked) {
            Err(error) if job.host.stubs && error.kind() == ErrorKind::NotFound && error.location().is_none() => {
                let shown = stub::describe_in_markup("include", std::slice::from_ref(name), job.host.autoescape);
                self.output.buffer.extend(shown.bytes());
                return Ok(None);
            }
            compiled => compiled?,
        };
        units.into_iter().for_each(|unit| self.late.push(Box::new(unit)));
        self.variables.grow(linked.scope.slots(), job.data);
        self.extras().linked = Some(linked);
        self.extras().units_by_name.insert(text, id);
        Ok(Some(id))
    }

    /// The slot of a name, if any code can read it.
    pub(super) fn slot_named(&mut self, name: &[u8]) -> Result<Option<Slot>> {
        let known = self.linked().scope.known_variable(name);
        if known.is_some() || !self.linked().is_open {
            return Ok(known);
        }
        // It is never freed, so it counts as work that the step limit bounds.
        self.context().spend(200 + name.len())?;
        let (job, extras) = (self.job, self.extras.get_or_insert_default());
        let scope = &mut extras.linked.get_or_insert_with(|| job.code.linked.clone()).scope;
        let slot = scope.variable(name);
        self.variables.grow(scope.slots(), job.data);
        Ok(Some(slot))
    }

    fn plugin_arguments(&mut self, nodes: &'a [Node]) -> Result<Vec<Value>> {
        self.context().spend(PLUGIN)?;
        nodes.iter().map(|node| self.eval(node).map(|value| self.variables.current(value).into_owned())).collect()
    }

    pub(super) fn plugin(&mut self, function: &Function, name: &str, arguments: &'a [Node]) -> Result<Operand<'a>> {
        let values = self.plugin_arguments(arguments)?;
        self.invoke(function, name, &values)
    }

    fn invoke(&self, function: &Function, name: &str, values: &[Value]) -> Result<Operand<'a>> {
        let value = function(plugin::Call::new(name, values, self.rules))?;
        self.meter.check_time(&self.job.host.limits)?;
        self.context().made(value).map(Cow::Owned)
    }

    pub(super) fn method(&mut self, name: &str, is_optional: bool, operands: &'a [Node]) -> Result<Operand<'a>> {
        let values = self.plugin_arguments(operands)?;
        let (object, arguments) = (&values[0], &values[1..]);
        let class = if let Value::Map(map) = object { map.class() } else { None };
        match class.and_then(|class| plugin::named(&class.methods, name)) {
            Some(method) => self.invoke(method, name, arguments),
            None if is_optional && !object.is_set() => Ok(Cow::Owned(Value::Null)),
            None if self.job.host.stubs => {
                self.invoke(&stub::escaping_function(Role::Function, name, self.job.host.autoescape), name, arguments)
            }
            None => Err(match class {
                Some(class) => Error::unknown(&format!("`{}` method", class.name), name, class.methods.keys()),
                None => Error::render(format!("{} has no methods, so no {}", object.describe(), quoted(name)))
                    .with_help("a program supplies methods through `Object`; `--stub-host` shows their calls instead"),
            }),
        }
    }

    pub(super) fn host_block(
        &mut self,
        block: &BlockFunction,
        name: &str,
        arguments: &'a [Node],
        body: &'a Block,
    ) -> Result<Flow> {
        let blame = |error| body.site.blame(error);
        let (values, rules, mark) =
            (self.plugin_arguments(arguments).map_err(blame)?, self.rules, self.variables.mark());
        let mut handle = BodyHandle { renderer: self, body, flow: Flow::Done };
        let result = block(&mut handle, plugin::Call::new(name, &values, rules));
        let flow = handle.flow;
        self.variables.unwind(mark);
        result.and_then(|value| rules.print(&value, &mut self.output.buffer)).map_err(blame)?;
        self.meter.check_time(&self.job.host.limits).map_err(blame)?;
        self.settle_if_due(&body.site).map(|()| flow)
    }
}

struct BodyHandle<'r, 'a> {
    renderer: &'r mut Renderer<'a>,
    body: &'a Block,
    /// A `break` in the body takes effect once the plugin is done.
    flow: Flow,
}

impl Body for BodyHandle<'_, '_> {
    fn render(&mut self) -> Result<String> {
        let text;
        // The plugin's own frames lie between, and are of unknown size.
        (text, self.flow) = with_room_for(self.renderer.linked().levels, || self.renderer.capture(self.body))?;
        String::from_utf8(text).map_err(|_| Error::new(ErrorKind::Encoding, "the body of this block is not UTF-8"))
    }

    fn set(&mut self, name: &str, value: Value) {
        // Past the step limit, rendering the body fails anyway.
        if let Ok(Some(slot)) = self.renderer.slot_named(name.as_bytes()) {
            self.renderer.variables.bind(slot, value);
        }
    }
}

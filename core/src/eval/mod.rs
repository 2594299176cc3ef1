//! The evaluator: it walks compiled code, and borrows values from the data for as long as it can.

mod expr;
mod loops;
mod output;

use std::borrow::Cow;

pub(crate) use output::Output;
use smallvec::SmallVec;

use self::loops::Round;
use crate::compile::code::{Action, Block, Call, Code, Node, Site};
use crate::compile::find_macro;
use crate::error::{ErrorKind, Result, Via};
use crate::host::Host;
use crate::ops::escape;
use crate::rules::Rules;
use crate::stack::with_room_for;
use crate::value::{UNDEFINED, Value};

/// A value that is borrowed from the data or the code, or else was computed.
type Operand<'a> = Cow<'a, Value>;

/// Returns what `output` has not passed on.
pub(crate) fn render<'a>(code: &'a Code, host: &'a Host, data: &'a Value, output: Output<'a>) -> Result<Vec<u8>> {
    let initial = |key: &Option<_>| key.as_ref().and_then(|key| data.get(key)).unwrap_or(&UNDEFINED);
    let mut renderer = Renderer {
        code,
        host,
        data,
        rules: &code.rules,
        slots: code.slots.iter().map(initial).map(Cow::Borrowed).collect(),
        rounds: vec![Round::default(); code.loop_depth],
        output,
        steps: 0,
        depth: 0,
    };
    with_room_for(code.levels, || renderer.run(&code.main))?;
    renderer.settle(&code.main.site)?;
    Ok(renderer.output.buffer)
}

struct Renderer<'a> {
    code: &'a Code,
    host: &'a Host,
    data: &'a Value,
    rules: &'a Rules,
    slots: Vec<Operand<'a>>,
    /// The state of the running loop at each depth.
    rounds: Vec<Round>,
    output: Output<'a>,
    steps: u64,
    depth: usize,
}

/// How a block ended.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Flow {
    Done,
    Break,
}

impl<'a> Renderer<'a> {
    fn run(&mut self, block: &'a Block) -> Result<Flow> {
        self.steps += block.cost;
        if self.steps > self.host.limits.steps || self.output.is_due() {
            self.settle(&block.site)?;
        }
        for step in &block.steps {
            self.output.buffer.extend_from_slice(&step.text);
            let flow = match &step.action {
                Action::Print(node) => self.print(node, |value, rules, out| rules.print(value, out))?,
                Action::PrintEscaped(how, node) => {
                    self.print(node, |value, rules, out| escape::write(*how, value, rules, out))?
                }
                Action::Eval(node) => self.eval(node).map(|_| Flow::Done)?,
                Action::If(branches, otherwise) => self.choose(branches, otherwise.as_deref())?,
                Action::Loop(each) => self.repeat(each)?,
                Action::Break => Flow::Break,
                Action::Call(call) => self.call(call)?,
            };
            if flow != Flow::Done {
                return Ok(flow);
            }
        }
        self.output.buffer.extend_from_slice(&block.tail);
        Ok(Flow::Done)
    }

    /// Checks the limits and passes output on.
    #[cold]
    fn settle(&mut self, site: &Site) -> Result<()> {
        let settled = self.host.limits.check_steps(self.steps).and_then(|()| self.output.drain());
        // A failure to write is no fault of the template's.
        settled.map_err(|error| if error.kind() == ErrorKind::Limit { site.blame(error) } else { error })
    }

    #[inline]
    fn print(&mut self, node: &'a Node, write: impl Fn(&Value, &Rules, &mut Vec<u8>) -> Result<()>) -> Result<Flow> {
        let written = match expr::peek(node, &self.slots) {
            Some(value) => write(value, self.rules, &mut self.output.buffer),
            None => write(&*self.eval(node)?, self.rules, &mut self.output.buffer),
        };
        written.map_err(|error| node.site.blame(error))?;
        if self.output.is_due() {
            self.settle(&node.site)?;
        }
        Ok(Flow::Done)
    }

    #[inline]
    fn choose(&mut self, branches: &'a [(Node, Block)], otherwise: Option<&'a Block>) -> Result<Flow> {
        for (test, body) in branches {
            if self.test(test)? {
                return self.run(body);
            }
        }
        otherwise.map_or(Ok(Flow::Done), |body| self.run(body))
    }

    fn call(&mut self, call: &'a Call) -> Result<Flow> {
        let name = self.eval(&call.name)?;
        let callee = (self.host.limits.check_depth(self.depth + 1))
            .and_then(|()| find_macro(&self.code.macros, &self.rules.text(&name)?, call.arguments.len()))
            .map_err(|error| call.site.blame(error))?;
        let mut values = self.eval_all(&call.arguments)?;
        let mut exchange = |this: &mut Self| {
            for (slot, value) in callee.parameters.iter().zip(&mut values) {
                std::mem::swap(&mut this.slots[*slot], value);
            }
        };
        exchange(self);
        self.depth += 1;
        let result = with_room_for(self.code.levels, || self.run(&callee.body));
        self.depth -= 1;
        exchange(self);
        result.map_err(|error| call.site.led_to(Via::Call, error))
    }

    fn eval_all(&mut self, nodes: &'a [Node]) -> Result<SmallVec<[Operand<'a>; 4]>> {
        let mut values = SmallVec::new();
        for node in nodes {
            values.push(self.eval(node)?);
        }
        Ok(values)
    }
}

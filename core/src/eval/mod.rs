//! The evaluator: it walks compiled code, and borrows values from the data for as long as it can.

mod apply;
mod calls;
mod census;
mod expr;
mod form;
mod listing;
mod loops;
mod output;
mod paths;
mod place;
mod plain;
mod print;
mod variables;

use std::borrow::Cow;
use std::io::Write;

use elsa::FrozenVec;

pub(crate) use self::form::fill_in;
use self::loops::Round;
use self::output::Output;
use self::variables::Variables;
use crate::compile::code::{Action, Block, Code, Flow, Kind, Macro, Node, Rare, Site, Unit, UnitId};
use crate::compile::{Linked, Modules};
use crate::error::Result;
use crate::host::Host;
use crate::ops::{Context, Draft, Meter};
use crate::rules::Rules;
use crate::stack::with_room_for;
use crate::value::{Map, Str, Value};

/// A value that is borrowed from the data or the code, or else was computed.
type Operand<'a> = Cow<'a, Value>;

/// What is to be rendered.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub(crate) code: &'a Code,
    pub(crate) host: &'a Host,
    pub(crate) modules: &'a Modules,
    pub(crate) data: &'a Value,
}

/// Returns what has not gone to a sink, and the size of the whole.
pub(crate) fn render(job: Job<'_>, expected_size: usize, sink: Option<&mut dyn Write>) -> Result<(Vec<u8>, usize)> {
    let (late, meter, main) = (FrozenVec::new(), Meter::new(&job.host.limits), &job.code.units[0].body);
    if job.code.linked.has_meta {
        prepare(job, &meter.with_same_deadline(&job.host.limits))?;
    }
    let mut renderer = Renderer::new(job, &late, &meter, expected_size, sink.map(|sink| sink as _));
    renderer.start(main)?;
    if renderer.output.is_streamed() || renderer.is_spent() {
        renderer.settle(&main.site)?;
    }
    Ok(renderer.output.finish())
}

/// The value of the expression that the main file starts by evaluating.
pub(crate) fn first_value(job: Job<'_>) -> Result<Value> {
    let (late, meter) = (FrozenVec::new(), Meter::new(&job.host.limits));
    let Some(Action::Eval(node)) = job.code.units[0].body.steps.first().map(|step| &step.action) else {
        return Ok(Value::Undefined);
    };
    let mut renderer = Renderer::new(job, &late, &meter, 0, None);
    with_room_for(job.code.linked.levels, || renderer.eval_current(node)).map(Cow::into_owned)
}

/// What the template exposes, if the program can safely serialise that.
pub(crate) fn meta(job: Job<'_>) -> Result<Map> {
    let (meter, main) = (Meter::new(&job.host.limits), &job.code.units[0]);
    let exposed = prepare(job, &meter)?;
    let context = Context { rules: &main.rules, host: job.host, meter: &meter };
    context.spend_on_whole(&exposed.clone().into()).map_err(|error| main.meta.site.blame(error))?;
    Ok(exposed)
}

/// Runs what precedes rendering, and returns what it exposes.
fn prepare(job: Job<'_>, meter: &Meter) -> Result<Map> {
    let late = FrozenVec::new();
    let mut renderer = Renderer::new(job, &late, meter, 0, None);
    renderer.extras().meta_visited = Some([0].into_iter().collect());
    renderer.start(&job.code.units[0].meta)?;
    Ok(std::mem::take(&mut renderer.extras().exposed).into_iter().collect())
}

struct Renderer<'a> {
    job: Job<'a>,
    rules: &'a Rules,
    meter: &'a Meter,
    variables: Variables<'a>,
    /// The state of the running loop at each depth.
    rounds: Vec<Round>,
    output: Output<'a>,
    draft: Draft,
    /// How deep calls go.
    depth: usize,
    /// The bytes allocated at which the values that are still held are counted.
    next_census: usize,
    /// The files that were found while rendering. Their ids follow those of the code's own.
    late: &'a FrozenVec<Box<Unit>>,
    extras: Option<Box<Extras<'a>>>,
}

/// The state that most renderings never need.
#[derive(Default)]
struct Extras<'a> {
    /// The code's own, once a rendering has added to it.
    linked: Option<Linked>,
    units_by_name: foldhash::HashMap<Str, UnitId>,
    macros: foldhash::HashMap<&'a [u8], &'a Macro>,
    /// While meta statements run, the files whose own have.
    meta_visited: Option<foldhash::HashSet<UnitId>>,
    exposed: indexmap::IndexMap<Str, Value>,
}

impl<'a> Renderer<'a> {
    #[inline(always)]
    fn new(
        job: Job<'a>,
        late: &'a FrozenVec<Box<Unit>>,
        meter: &'a Meter,
        expected_size: usize,
        sink: Option<&'a mut dyn Write>,
    ) -> Self {
        Self {
            job,
            rules: &job.code.units[0].rules,
            meter,
            output: Output::new(expected_size, sink, &job.host.limits),
            variables: Variables::new(job.code.linked.scope.slots(), job.data),
            rounds: Vec::new(),
            draft: Draft::default(),
            depth: 0,
            next_census: job.host.limits.memory,
            late,
            extras: None,
        }
    }

    /// Runs the first block.
    #[inline]
    fn start(&mut self, block: &'a Block) -> Result<Flow> {
        with_room_for(self.job.code.linked.levels, || self.run(block))
    }

    fn extras(&mut self) -> &mut Extras<'a> {
        self.extras.get_or_insert_default()
    }

    fn linked(&self) -> &Linked {
        self.extras.as_ref().and_then(|extras| extras.linked.as_ref()).unwrap_or(&self.job.code.linked)
    }

    #[inline]
    fn context(&self) -> Context<'a> {
        Context { rules: self.rules, host: self.job.host, meter: self.meter }
    }

    #[inline(never)]
    fn run(&mut self, block: &'a Block) -> Result<Flow> {
        self.run_inline(block)
    }

    #[inline(always)]
    fn pay_for(&mut self, block: &Block) -> Result<()> {
        self.meter.count(block.cost);
        if self.is_spent() { self.settle(&block.site) } else { Ok(()) }
    }

    /// For loops, whose rounds are often less work than a call.
    #[inline(always)]
    fn run_inline(&mut self, block: &'a Block) -> Result<Flow> {
        self.pay_for(block)?;
        for step in &block.steps {
            step.text.write(&mut self.output.buffer);
            if let Action::Print(print) = &step.action {
                self.print(print)?;
            } else if let flow @ (Flow::Break | Flow::Continue | Flow::Return) = self.act(&step.action)? {
                return Ok(flow);
            }
        }
        block.tail.write(&mut self.output.buffer);
        Ok(Flow::Done)
    }

    #[inline(always)]
    fn act(&mut self, action: &'a Action) -> Result<Flow> {
        match action {
            Action::Print(print) => self.print_computed(print).map(|()| Flow::Done),
            Action::Eval(node) => self.execute(node).map(|()| Flow::Done),
            Action::If(branches, otherwise) => self.choose(branches, otherwise.as_deref()),
            Action::Loop(each) => self.each(each),
            Action::Repeat(parts) => self.repeat(&parts.0, &parts.1, &parts.2),
            Action::Leave(flow) => Ok(*flow),
            Action::Call(call) => self.call(call),
            Action::Rare(rare) => self.rare(rare),
        }
    }

    #[inline(never)]
    fn rare(&mut self, rare: &'a Rare) -> Result<Flow> {
        match rare {
            Rare::With(slot, value, fields, body) => return self.with(*slot, value, fields, body),
            Rare::Local(slot, site) => {
                self.variables.make_local(*slot, self.context()).map_err(|error| site.blame(error))?;
            }
            Rare::Global(slot, site) => {
                self.variables.make_global(*slot, self.context()).map_err(|error| site.blame(error))?;
            }
            Rare::Capture(place, body) => return self.capture_into(place, body),
            Rare::HostBlock(block, name, arguments, body) => return self.host_block(block, name, arguments, body),
            Rare::Expose(name, node) => {
                let value = self.eval(node)?.into_owned();
                self.extras().exposed.insert(name.clone(), value);
            }
            Rare::Declare(declared) => drop(self.extras().macros.insert(&declared.name, declared)),
            Rare::Include(include) => self.include(include)?,
        }
        Ok(Flow::Done)
    }

    /// Evaluates an expression that is a statement.
    #[inline(never)]
    fn execute(&mut self, node: &'a Node) -> Result<()> {
        if let Kind::Change(change, place, arguments) = &node.kind {
            self.just_change(*change, place, arguments).map_err(|error| node.site.blame(error))?;
        } else {
            self.eval(node)?;
        }
        self.settle_if_due(&node.site)
    }

    #[inline(always)]
    fn is_spent(&self) -> bool {
        self.meter.is_due() || self.is_due()
    }

    #[inline(always)]
    fn is_due(&self) -> bool {
        self.output.is_due() || self.meter.allocated.get() > self.next_census
    }

    #[inline]
    fn settle_if_due(&mut self, site: &Site) -> Result<()> {
        if self.is_due() { self.settle(site) } else { Ok(()) }
    }

    /// Checks the limits and passes output on. All that is held must be in variables.
    #[cold]
    fn settle(&mut self, site: &Site) -> Result<()> {
        (self.meter.check(&self.job.host.limits))
            .and_then(|()| self.output.drain())
            .and_then(|()| self.take_census_if_due())
            .map_err(|error| site.blame(error))
    }

    #[inline(never)]
    fn choose(&mut self, branches: &'a [(Node, Block)], otherwise: Option<&'a Block>) -> Result<Flow> {
        let mut branches = branches.iter();
        let chosen = loop {
            match (branches.next(), otherwise) {
                (Some((test, body)), _) if self.test(test)? => break body,
                (Some(_), _) => {}
                (None, Some(body)) => break body,
                (None, None) => return Ok(Flow::Done),
            }
        };
        self.run_inline(chosen)
    }
}

//! From the IR to the [code] that the evaluator runs.

pub(crate) mod code;
mod expr;
pub(crate) mod form;
mod include;
pub(crate) mod lookup;
mod plugin;
mod print;
mod scope;
mod stmt;
pub(crate) mod text;

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use indexmap::IndexMap;

use self::code::{Code, File, Macro, Macros, Site, Slot, Unit, UnitId};
use self::form::Form;
pub(crate) use self::include::Modules;
use self::plugin::Missing;
use self::scope::Scope;
use crate::dialect::Dialect;
use crate::error::wording::counted;
use crate::error::{Error, Result, quoted};
use crate::host::Host;
use crate::ir::{self, Linkage, Module, StmtKind};
use crate::rules::Rules;
use crate::source::{Source, Span};
use crate::stack::descend;
use crate::value::Str;

/// What has been compiled so far. A rendering goes on from here when it finds a file by name.
#[derive(Clone)]
pub(crate) struct Linked {
    pub(crate) scope: Scope,
    main: Source,
    units: HashMap<PathBuf, UnitId>,
    source_size: usize,
    /// Counted from the first include on. The main file alone has been checked already.
    tokens: Option<usize>,
    /// The deepest nesting of blocks and expressions, which sets how much stack a call needs.
    pub(crate) levels: usize,
    /// Whether anything may have to run before rendering.
    pub(crate) has_meta: bool,
    /// Whether a file may be found only while rendering.
    pub(crate) is_open: bool,
    pub(crate) missing: Missing,
}

pub(crate) fn compile(module: &Module, dialect: &Arc<dyn Dialect>, host: &Host) -> Result<Code> {
    let mut linked = Linked {
        scope: Scope::default(),
        main: module.source.clone(),
        units: HashMap::new(),
        source_size: module.source.bytes().len(),
        tokens: None,
        levels: 0,
        has_meta: false,
        is_open: false,
        missing: Missing::default(),
    };
    let modules = Modules::default();
    let mut compiler = Compiler::new(host, &modules, &mut linked, dialect);
    compiler.unit(module, dialect)?;
    let (units, macros) = compiler.finish()?;
    let form = Form::of(&units[0].body, &linked.scope).filter(|_| !linked.has_meta);
    Ok(Code { units, macros, linked, form })
}

/// Compiles a file that a rendering asks for. Returns its id, and the units that are new.
pub(crate) fn compile_late(
    name: &[u8],
    asking: &Arc<dyn Dialect>,
    host: &Host,
    modules: &Modules,
    linked: &mut Linked,
) -> Result<(UnitId, Vec<Unit>)> {
    let mut compiler = Compiler::new(host, modules, linked, asking);
    let source = compiler.find_called(name)?;
    let id = compiler.called(&source)?;
    match compiler.finish()? {
        (units, macros) if macros.is_empty() => Ok((id, units)),
        _ => Err(Error::render("a file that is found while rendering cannot define hoisted macros")),
    }
}

/// The hoisted macro of this name, if it takes `count` arguments.
pub(crate) fn find_macro<'m>(macros: &'m Macros, name: &[u8], count: usize) -> Result<&'m Macro> {
    match macros.get(name) {
        Some(found) if found.parameters.len() == count => Ok(found),
        Some(found) => {
            let wanted = counted(found.parameters.len(), "argument");
            Err(Error::render(format!("block {} takes {wanted}, but got {count}", quoted(name))))
        }
        None => Err(Error::unknown("block", name, macros.keys().map(Str::to_string))),
    }
}

struct Compiler<'a> {
    host: &'a Host,
    modules: &'a Modules,
    linked: &'a mut Linked,
    /// The units from this run, by id; `None` while one is under way.
    units: IndexMap<UnitId, Option<Unit>>,
    macros: Macros,
    /// Calls to check once every macro is known: the name, the number of arguments and the place.
    literal_calls: Vec<(Str, usize, Site)>,
    /// The files that literal names have led to, so that each is read once. `None` if there is none.
    called: HashMap<String, Option<UnitId>>,
    here: Here,
    /// Each use of a variable so far, and `None` for each call of code elsewhere.
    uses: Vec<Option<Slot>>,
    /// The cost of the block being compiled, so far.
    cost: u64,
    level: usize,
    /// How many called files are under way.
    depth: usize,
}

/// The file being compiled.
struct Here {
    dialect: Arc<dyn Dialect>,
    rules: Rules,
    file: Arc<File>,
    /// Whether there is a loop that `break` could leave.
    in_loop: bool,
}

impl Here {
    fn new(source: &Source, rules: Rules, dialect: &Arc<dyn Dialect>) -> Self {
        let file = Arc::new(File { source: source.clone(), included_at: None });
        Self { dialect: Arc::clone(dialect), rules, file, in_loop: false }
    }
}

impl<'a> Compiler<'a> {
    fn new(host: &'a Host, modules: &'a Modules, linked: &'a mut Linked, dialect: &Arc<dyn Dialect>) -> Self {
        Self {
            host,
            modules,
            here: Here::new(&linked.main, Rules::DEFAULT, dialect),
            linked,
            units: IndexMap::new(),
            macros: Macros::default(),
            literal_calls: Vec::new(),
            called: HashMap::new(),
            uses: Vec::new(),
            cost: 0,
            level: 0,
            depth: 0,
        }
    }

    fn unit(&mut self, module: &Module, dialect: &Arc<dyn Dialect>) -> Result<UnitId> {
        let id = self.linked.units.len();
        self.linked.units.insert(module.source.path().to_owned(), id);
        self.units.insert(id, None);
        let caller = std::mem::replace(&mut self.here, Here::new(&module.source, module.rules, dialect));
        let (outer, level) = (self.linked.scope.enter_file(), std::mem::take(&mut self.level));

        let body = self.block(&module.body, Span::default())?;
        let mut before = Vec::new();
        ir::walk(&module.body, &mut |stmt| match &stmt.kind {
            StmtKind::Meta(meta) => before.extend(meta),
            StmtKind::Include(include) if include.linkage != Linkage::Inline => before.push(stmt),
            _ => {}
        });
        let meta = self.block(before, Span::default())?;
        self.units.insert(id, Some(Unit { rules: module.rules, body, meta }));

        self.linked.scope.leave_file(outer);
        (self.here, self.level) = (caller, level);
        Ok(id)
    }

    fn finish(self) -> Result<(Vec<Unit>, Macros)> {
        self.linked.missing.refuse()?;
        for (name, count, site) in &self.literal_calls {
            find_macro(&self.macros, name, *count).map_err(|error| site.blame(error))?;
        }
        Ok((self.units.into_values().flatten().collect(), self.macros))
    }

    fn site(&self, span: Span) -> Site {
        Site { file: Arc::clone(&self.here.file), span }
    }

    /// The slot of a variable that is no loop's own.
    fn variable_slot(&mut self, name: &str) -> Slot {
        let slot = self.linked.scope.variable(name.as_bytes());
        self.uses.push(Some(slot));
        slot
    }

    /// Compiles each part. Collecting results would allocate room for four, and then shrink it.
    fn all<P, T>(&mut self, parts: &[P], mut compile: impl FnMut(&mut Self, &P) -> Result<T>) -> Result<Box<[T]>> {
        let mut compiled = Vec::with_capacity(parts.len());
        for part in parts {
            compiled.push(compile(self, part)?);
        }
        Ok(compiled.into())
    }

    /// Compiles something that the evaluator will recurse into.
    fn nested<T>(&mut self, compile: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.level += 1;
        self.linked.levels = self.linked.levels.max(self.level);
        let result = descend(|| compile(self));
        self.level -= 1;
        result
    }
}

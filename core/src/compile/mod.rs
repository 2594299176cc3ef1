//! From the IR to the [code](code) that the evaluator runs.

pub(crate) mod code;
mod expr;
mod include;
mod scope;
mod stmt;

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use indexmap::IndexMap;

use self::code::{Code, File, Macro, Site};
use self::scope::Scope;
use crate::dialect::Dialect;
use crate::error::{Error, Result, quoted};
use crate::host::Host;
use crate::ir::Module;
use crate::rules::Rules;
use crate::source::Span;
use crate::stack::descend;
use crate::value::Str;

pub(crate) fn compile(module: &Module, dialect: &Arc<dyn Dialect>, host: &Host) -> Result<Code> {
    let mut compiler = Compiler {
        host,
        dialect: &**dialect,
        rules: module.rules,
        file: Arc::new(File { source: module.source.clone(), included_at: None }),
        scope: Scope::default(),
        macros: IndexMap::new(),
        literal_calls: Vec::new(),
        lowered: HashMap::new(),
        source_size: module.source.bytes().len(),
        cost: 0,
        level: 0,
        levels: 0,
    };
    let main = compiler.block(&module.body, Span::default())?;
    for (name, count, site) in &compiler.literal_calls {
        find_macro(&compiler.macros, name, *count).map_err(|error| site.blame(error))?;
    }
    let Compiler { rules, macros, scope, levels, .. } = compiler;
    Ok(Code { main, rules, macros, loop_depth: scope.deepest_loop(), slots: scope.into_slots(), levels })
}

/// The macro of this name, if it takes `count` arguments.
pub(crate) fn find_macro<'m>(macros: &'m IndexMap<Str, Macro>, name: &[u8], count: usize) -> Result<&'m Macro> {
    match macros.get(name) {
        Some(found) if found.parameters.len() == count => Ok(found),
        Some(found) => {
            let wanted = crate::error::wording::counted(found.parameters.len(), "argument");
            Err(Error::render(format!("block {} takes {wanted}, but got {count}", quoted(name))))
        }
        None => Err(Error::unknown("block", name, macros.keys().map(Str::to_string))),
    }
}

struct Compiler<'a> {
    host: &'a Host,
    dialect: &'a dyn Dialect,
    rules: Rules,
    file: Arc<File>,
    scope: Scope,
    macros: IndexMap<Str, Macro>,
    /// Calls to check once every macro is known: the name, the number of arguments and the place.
    literal_calls: Vec<(Str, usize, Site)>,
    /// Included files, so that each is parsed once.
    lowered: HashMap<PathBuf, Arc<Module>>,
    source_size: usize,
    /// The cost of the block being compiled, so far.
    cost: u64,
    level: usize,
    levels: usize,
}

impl Compiler<'_> {
    fn site(&self, span: Span) -> Site {
        Site { file: Arc::clone(&self.file), span }
    }

    /// Compiles something that the evaluator will recurse into.
    fn nested<T>(&mut self, compile: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.level += 1;
        self.levels = self.levels.max(self.level);
        let result = descend(|| compile(self));
        self.level -= 1;
        result
    }
}

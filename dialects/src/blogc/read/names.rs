//! What a name means in blogc: a real variable, or one derived from another.

use polyplate_core::ir::{Expr, ExprKind, Op, SystemFact, Tail, Unit};
use polyplate_core::{Span, Value, scan};

/// The variable of a `foreach`, in the IR.
pub(crate) const ITEM: &str = "item";

/// The release of blogc whose behaviour this dialect has.
const VERSION: &str = "0.20.1";

/// A place in a template where a name is read.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    /// The variable that holds the entry that can be seen here, if one can.
    pub(crate) entry: Option<&'static str>,
    /// The list of the innermost `foreach`.
    pub(crate) list: Option<&'a str>,
    pub(crate) span: Span,
}

impl Place<'_> {
    /// A real variable always wins, so what the name means is known only when the data is.
    pub(crate) fn value(self, name: &str) -> Expr {
        match self.loop_variable(name).or_else(|| self.derived(name)) {
            Some(otherwise) => self.real(name).coalesce(otherwise).implied(),
            None => self.real(name),
        }
    }

    /// The entry's variable, or else the global one.
    pub(crate) fn real(self, name: &str) -> Expr {
        let stored = self.entry_first(self.literal(name), Expr::variable(name, self.span));
        match self.predefined(name) {
            Some(predefined) => stored.coalesce(predefined).implied(),
            None => stored,
        }
    }

    fn entry_first(self, key: Expr, global: Expr) -> Expr {
        match self.entry {
            Some(entry) => Expr::variable(entry, self.span).index(key).coalesce(global).implied(),
            None => global,
        }
    }

    fn literal(self, value: impl Into<Value>) -> Expr {
        Expr::literal(value, self.span)
    }

    fn predefined(self, name: &str) -> Option<Expr> {
        let fact = match name {
            "BLOGC_VERSION" => return Some(self.literal(VERSION)),
            "BLOGC_SYSINFO_HOSTNAME" => SystemFact::HostName,
            "BLOGC_SYSINFO_USERNAME" => SystemFact::UserName,
            "BLOGC_SYSINFO_DATETIME" => SystemFact::Now("%Y-%m-%d %H:%M:%S"),
            "BLOGC_SYSINFO_INSIDE_DOCKER" => SystemFact::InsideDocker,
            "BLOGC_RUSAGE_CPU_TIME" => SystemFact::CpuTime,
            "BLOGC_RUSAGE_MEMORY" => SystemFact::PeakMemory,
            _ => return None,
        };
        Some(Op::System(fact).apply([], self.span))
    }

    fn loop_variable(self, name: &str) -> Option<Expr> {
        let list = self.list?;
        let item = || Expr::variable(ITEM, self.span);
        match name {
            "FOREACH_ITEM" => Some(item()),
            "FOREACH_VALUE" => {
                let parts = [self.literal(format!("{list}__")), item().through(Op::ConstantCase)];
                let key = Op::Concat.apply(parts, self.span);
                Some(self.entry_first(key.clone(), ExprKind::Data.at(self.span).index(key)))
            }
            _ => None,
        }
    }

    /// `BASE`, then `_FORMATTED`, `_DIGITS` or both.
    fn derived(self, name: &str) -> Option<Expr> {
        let is_count = |digits: &str| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
        let (stem, digits) = name.rsplit_once('_').filter(|(_, digits)| is_count(digits)).unwrap_or((name, ""));
        let base = stem.strip_suffix("_FORMATTED").unwrap_or(stem);
        if base == name {
            return None;
        }
        let plain = || self.loop_variable(base).unwrap_or_else(|| self.real(base));
        let value = match base {
            _ if base == stem => plain(),
            _ if name.starts_with("DATE_") => Op::ReformatDate.apply([plain(), self.real("DATE_FORMAT")], self.span),
            _ => {
                let warning = format!("`{base}` has no formatter, so `{name}` is not formatted");
                Op::Warn.apply([plain(), self.literal(warning)], self.span)
            }
        };
        Some(match scan::integer(digits.as_bytes(), 10).value {
            0 => value,
            count => {
                let cut = Op::Truncate(Unit::Bytes, Tail::IfCut).apply([value, self.literal(count)], self.span);
                plain().through(Op::IsSet).choose(cut, self.literal(Value::Undefined)).implied()
            }
        })
    }
}

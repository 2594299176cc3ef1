//! The host's translations as a table, which a support file can hold without a parser of plural rules.

use std::collections::BTreeMap;

use polyplate_core::ir::{Expr, Op};
use polyplate_core::{Host, Message, Str, Value};
use polyplate_migrate::Task;

/// The translations of one id.
pub(crate) struct Translations {
    /// The first is the one without a count.
    pub(crate) forms: Vec<Str>,
    /// For each count from 0 to 199 and for a million, which form it takes, as a byte from `0` on.
    /// It is empty if there is only one form.
    pub(crate) choices: Vec<u8>,
}

/// The default domain, by id. Of two translators that know an id, the first decides.
pub(crate) fn of(host: &Host) -> BTreeMap<Str, Translations> {
    let mut table = BTreeMap::new();
    for translator in host.translators.iter().rev() {
        for id in translator.ids() {
            let form = |count| translator.translate(Message::new(&id, count)).unwrap_or_default();
            let mut forms = vec![form(None)];
            let mut choice_for = |form: Str| {
                let index = forms.iter().position(|known| *known == form).unwrap_or(forms.len());
                forms.extend((index == forms.len()).then_some(form));
                b'0' + index as u8
            };
            let choices = (0..200).chain([1_000_000]).map(|count| choice_for(form(Some(count)))).collect();
            let choices = if forms.len() > 1 { choices } else { Vec::new() };
            table.insert(id, Translations { forms, choices });
        }
    }
    table
}

/// What must hold if this task translates in a named domain. A translator can list only its default
/// domain, so no other can be copied.
pub(crate) fn caveat(task: Task, arguments: &[Expr]) -> Option<String> {
    let (domain, function) = match task {
        Task::Apply(Op::Translate) => (arguments.get(1)?, "dgettext"),
        Task::Apply(Op::TranslatePlural) => (arguments.get(3)?, "dngettext"),
        _ => return None,
    };
    let is_default = domain.as_literal().and_then(Value::as_str) == Some("");
    (!is_default).then(|| format!("the translations of this domain, if any, come from the application's `{function}`"))
}

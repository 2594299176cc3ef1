//! The table against the dialects.

use std::collections::BTreeSet;

use polyplate_core::ir::{Arithmetic, Change, Comparison, Expr, ExprKind, Op, Relation, SystemFact};
use polyplate_core::rules::{Booleans, Rules};
use polyplate_core::{Host, Map, Span, Value};
use polyplate_migrate::{Helper, Task};

use super::table::{Work, entries};
use super::{Form, Helpers, RuleSet, Serves, find, forms, is_test, rules_name};
use crate::lowering::Function;
use crate::{Blogc, Language, castor, ctemplate, ctpp, php};

/// The filters of release 0.1, which stored templates use.
const RELEASED: &str = "ctpp_text ctpp_compare htmlescape xmlescape wmlescape uriescape urlescape jsonescape ctpp_json base64_decode \
    ctpp_base64 ctpp_md5 hmac_md5 size mb_size ctpp_substr ctpp_mb_substr ctpp_truncate mb_truncate hash_keys \
    in_set ctpp_min ctpp_max num_format date_format ctpp_sprintf ctpl_text ctpl_compare ctemplate_text plain_text \
    first_bytes words constant_case reformat_date fail php_text php_true php_compare eschtml rawurlencode \
    php_urlencode addslashes stripslashes strlen mb_strlen substr mb_substr strpos mb_strpos strstr str_contains \
    str_starts_with str_ends_with strtoupper strtolower mb_strtoupper mb_strtolower ucfirst ucwords php_trim ltrim \
    rtrim str_replace str_repeat str_pad implode explode sprintf php_wordwrap indent_lines squeeze stripws nl2br \
    strip_tags truncate_words count_words preg_test preg_replace preg_select json_encode json_decode md5 ceil \
    floor php_round number_format php_min php_max intval floatval is_array is_string is_numeric has_key \
    property_exists in_array array_keys array_values first_item last_item array_merge array_slice array_reverse \
    array_sum array_column array_unique array_filter array_chunk php_range php_date php_datetime format_date \
    add_days add_months add_years ctpp_number ctpl_number php_number ctpp_divide php_divide intdiv remainder \
    identical coalesce php_item ctpl_item ctemplate_item entries sorted_entries with_item";

fn unknown(count: usize) -> Vec<Expr> {
    vec![Expr::variable("x", Span::default()); count]
}

fn literal(text: &str) -> Expr {
    Expr::literal(text, Span::default())
}

fn helper(op: Op, arguments: &[Expr], set: RuleSet) -> Helper {
    find(Task::Apply(op), arguments, &set.rules()).unwrap()
}

#[test]
fn the_released_names_are_kept() {
    assert_eq!(RELEASED.split(' ').find(|name| !Helpers::filters().any(|known| known == *name)), None);
    assert_eq!(Vec::from_iter(Helpers::functions()), ["now", "gettext", "ngettext", "dgettext", "dngettext"]);
}

#[test]
fn a_name_has_one_meaning_and_new_ones_are_no_globals() {
    let mut seen = BTreeSet::new();
    for (group, entry) in entries() {
        assert!(seen.insert(entry.name) || entry.name == "identical", "{}", entry.name);
        if let Some(found) = entry.task().and_then(|task| find(task, &unknown(2), &group.rules.rules())) {
            let wanted = if is_test(found.name) { Form::Test } else { Form::Filter };
            assert!(forms(found.name).any(|form| form == wanted), "{}", found.name);
        }
    }
}

/// The tasks in an expression that the writer does not spell itself and that have no helper.
fn unserved(expr: &Expr, rules: &Rules, found: &mut Vec<Task>) {
    expr.walk(&mut |expr| {
        let (task, arguments) = match &expr.kind {
            ExprKind::Apply(Op::Concat | Op::Verbatim, _) => return,
            ExprKind::Apply(op, arguments) => (Task::Apply(*op), arguments.clone()),
            ExprKind::Change(change, arguments) => (Task::Change(*change), arguments.clone()),
            ExprKind::Arithmetic(operator, ..) => (Task::Arithmetic(*operator), unknown(2)),
            ExprKind::Compare(relation, how, ..) => (Task::Compare(*relation, *how), unknown(2)),
            _ => return,
        };
        found.extend(find(task, &arguments, rules).is_none().then_some(task));
    });
}

#[test]
fn every_function_of_a_dialect_has_its_helpers() {
    let tables: [(RuleSet, &[Function]); 5] = [
        (RuleSet::Ctpp, ctpp::read::functions::FUNCTIONS),
        (RuleSet::Php, castor::read::functions::FUNCTIONS),
        (RuleSet::Php, castor::read::modifiers::MODIFIERS),
        (RuleSet::Php, castor::read::statements::SEQUENCES),
        (RuleSet::Ctemplate, ctemplate::read::functions::FUNCTIONS),
    ];
    let flags = (0..32).map(|flags| Expr::literal(flags, Span::default()));
    let literals: Vec<Expr> = "s f i d o h a g q".split(' ').map(literal).chain(flags).collect();
    let mut missing = Vec::new();
    for (set, function) in tables.into_iter().flat_map(|(set, table)| table.iter().map(move |each| (set, each))) {
        for (count, argument) in (0..6).flat_map(|count| literals.iter().map(move |each| (count, each))) {
            for arguments in [unknown(count), vec![argument.clone(); count]] {
                unserved(&function.call(arguments, Span::default()), &set.rules(), &mut missing);
            }
        }
    }
    assert_eq!(missing, []);
}

#[test]
fn every_operator_of_php_has_its_helper() {
    let relations = ["==", "!=", "<", "<=", ">", ">="].map(|symbol| Relation::from_symbol(symbol).unwrap());
    let tasks = (php::ARITHMETIC.iter().map(|(_, operator)| Task::Arithmetic(*operator)))
        .chain(relations.map(|relation| Task::Compare(relation, Comparison::Loose)))
        .chain([Relation::Equal, Relation::NotEqual].map(|relation| Task::Compare(relation, Comparison::Identity)))
        .chain([true, false].map(|flag| Task::Change(Change::Step { up: flag, gives_old: flag })))
        .chain([Op::Negate, Op::Order(Comparison::Loose), Op::LastItem].map(Task::Apply))
        .chain([Task::Index, Task::Items, Task::Entries, Task::Count, Task::WithItem]);
    for task in tasks {
        assert!([RuleSet::Php, RuleSet::Ctemplate].iter().all(|set| find(task, &unknown(2), &set.rules()).is_some()));
    }
}

#[test]
fn a_shared_helper_gives_what_each_source_that_it_serves_does() {
    let map = Value::from(Map::from_iter([("b", Value::from(true)), ("1", Map::new().into())]));
    let scalars = [Value::Undefined, true.into(), 2.into(), 2.5.into(), "1px".into(), "2024-01-31".into(), "<".into()];
    let pool: Vec<Value> = scalars.into_iter().chain([vec![map.clone()].into(), map, Map::new().into()]).collect();
    let pairs = pool.iter().flat_map(|a| pool.iter().map(move |b| vec![a.clone(), b.clone()]));
    let calls: Vec<Vec<Value>> = pool.iter().map(|only| vec![only.clone()]).chain(pairs).collect();
    let mut host = Host::default();
    host.limits.memory = 1 << 12;
    let helpers = Helpers::new(&host);
    let shared =
        entries().filter(|(group, entry)| group.serves != Serves::SameValues && matches!(entry.work, Work::Task(_)));
    // That one is a copy by definition, whereas cTemplate's own `=` changes an object in place.
    for (group, entry) in shared.filter(|(_, entry)| entry.name != "with_item") {
        for set in RuleSet::ALL.into_iter().filter(|set| group.serves.covers(group.rules, &set.rules())) {
            for arguments in &calls {
                let run = |set: RuleSet| helpers.run(entry, arguments.clone(), set.rules()).ok();
                let (wanted, own) = (run(set), run(group.rules));
                assert!(wanted.is_none() || wanted == own, "{} for {set:?} on {arguments:?}", entry.name);
            }
        }
    }
}

#[test]
fn rules_that_are_only_near_get_no_helper() {
    let mut rules = Rules::DEFAULT;
    rules.booleans = Booleans::Integers;
    assert_eq!(rules_name(&rules), None);
    assert_eq!(find(Task::Arithmetic(Arithmetic::Add), &unknown(2), &rules), None);
    assert_eq!(find(Task::Coalesce, &unknown(2), &rules), Some(Helper::new("coalesce")));
    assert_eq!(rules_name(&Blogc.profile().rules), Some("plain"));
}

#[test]
fn a_filter_always_has_a_subject() {
    assert_eq!(helper(Op::System(SystemFact::Now("%Y")), &[], RuleSet::Php).constants, ["%Y".into()]);
    assert_eq!(helper(Op::Random, &[], RuleSet::Ctpp).constants.len(), 1);
    assert_eq!([1, 2].map(|count| helper(Op::Join, &unknown(count), RuleSet::Php).subject), [0, 1]);
}

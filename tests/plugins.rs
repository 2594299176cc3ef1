//! What an application supplies.

use std::sync::{Arc, Mutex};

use polyplate::{Body, Engine, Map, MemoryLoader, Message, Object, Request, Rest, Source, Value};
use rstest::rstest;
use serde_json::json;

fn render(engine: &Engine, dialect: &str, text: &str) -> String {
    let user = Object::new("User")
        .with_property("name", "Ada")
        .with_method("greet", |whom: String| format!("Hi, {whom}"))
        .with_items([1, 2]);
    let rendered =
        engine.compile(dialect, "page", text).and_then(|page| page.render(&Map::from_iter([("user", user)]).into()));
    rendered.unwrap_or_else(|error| error.to_string())
}

#[rstest]
#[case("ctpp", "<TMPL_var Add(1, '2')>")]
#[case("castor", "{{ add(1, '2') }}")]
#[case("castor1", "{=add(1, 2, null)}")]
#[case("ctemplate", "#ADD(1, 2)")]
fn a_function_serves_every_dialect_with_calls(#[case] dialect: &str, #[case] text: &str) {
    let engine = Engine::new().with_function("add", |a: i64, b: i64, c: Option<i64>| a + b + c.unwrap_or(0));
    assert_eq!(render(&engine, dialect, text), "3");
}

#[rstest]
#[case("{{ half('x') }}", "page:1:4: argument 1 of `half` must be an integer, but is the string `x`")]
#[case("{{ half() }}", "page:1:4: `half` needs an integer as argument 1")]
#[case("{{ half(2, 4) }}", "page:1:4: `half` takes 1 argument, but got 2")]
#[case("{{ half(3) }}", "page:1:4: it is odd")]
#[case("{{ Math::sum([1, 2], [3]) }} {{ Math::ONE }}", "6 1")]
fn arguments_and_failures_are_typed(#[case] text: &str, #[case] expected: &str) {
    let engine = Engine::new()
        .with_function("half", |n: i64| if n % 2 == 0 { Ok(n / 2) } else { Err("it is odd") })
        .with_function("Math::sum", |Rest(lists): Rest<Vec<i64>>| lists.concat().iter().sum::<i64>())
        .with_constant("Math::ONE", 1);
    assert_eq!(render(&engine, "castor", text), expected);
}

#[test]
fn a_block_may_repeat_its_body_with_variables() {
    let engine = Engine::new().with_block("controls", |body: &mut dyn Body, names: Vec<String>| {
        let each = |name: String| {
            body.set("control", name.into());
            body.render()
        };
        names.into_iter().map(each).collect::<polyplate::Result<String>>()
    });
    assert_eq!(render(&engine, "castor1", "{controls ['a', 'b']}<{$control}>{/controls}{$control}"), "<a><b>");
    assert_eq!(render(&engine, "castor1", "{controls [1]}{=1/0}{/controls}"), "page:1:17: division by zero");
}

#[test]
fn a_condition_needs_no_if_in_its_name() {
    let engine = Engine::new().with_condition("allowed", |right: String| right == "read");
    assert_eq!(render(&engine, "castor1", "{allowed 'read'}a{/allowed}{allowed 'write'}b{else}c{/allowed}"), "ac");
}

#[test]
fn objects_have_properties_methods_and_items() {
    let text = "{$user->name} {$user->greet('Bob')} {foreach $user as $n}{$n}{/foreach}{$none?->greet()}";
    assert_eq!(render(&Engine::new(), "castor1", text), "Ada Hi, Bob 12");
    assert_eq!(render(&Engine::new(), "ctpp", "<TMPL_var user.name>"), "Ada");
    assert!(render(&Engine::new(), "castor1", "{$user->gret()}").ends_with("did you mean `greet`?"));
}

#[test]
fn meta_tags_run_first_and_in_included_files() {
    let styles = Arc::new(Mutex::new(Vec::new()));
    let seen = Arc::clone(&styles);
    let files = MemoryLoader::new()
        .with(
            "page.tpl",
            "{if false}{meta title $t}{/if}{meta_if $t}{meta a 1}{meta_else}{meta b 2}{meta_endif}{include $part}",
        )
        .with("part.tpl", "{meta_html css 'a.css'}{meta c [3]}text");
    let engine = Engine::new().with_loader(files).with_meta("html", move |kind: String, path: String| {
        seen.lock().unwrap().push(format!("{kind} {path}"));
    });
    let (page, data) = (engine.load("page.tpl").unwrap(), json!({"t": "Tea", "part": "part.tpl"}).into());
    assert_eq!(page.render(&data).unwrap(), "text");
    assert_eq!(*styles.lock().unwrap(), ["css a.css"]);
    assert_eq!(Value::from(page.meta(&data).unwrap()), json!({"title": "Tea", "a": 1, "c": [3]}).into());
}

#[test]
fn a_closure_can_translate_and_resolve_selectors() {
    let engine = Engine::new()
        .with_translator(|message: Message<'_>| (message.id == b"shop~cart.title").then(|| "Basket".into()))
        .with_loader(|request: Request<'_>| {
            Ok((request.name == "shop~cart").then(|| Source::new("shop/cart.ctpl", "{{ @shop~cart.title@ }}")))
        });
    assert_eq!(render(&engine, "castor1", "{include 'shop~cart'}"), "Basket");
}

const JELIX_PAGE: &str = "{meta_html css 'a'}{form $user->name}{jurl 'a~b', ['id' => 1]}{/form}{ifacl2 'x'}{$no->label()|wiki}{/ifacl2}{include 'a~b'}";

#[test]
fn the_error_lists_all_that_is_missing() {
    assert_eq!(
        render(&Engine::new(), "castor1", JELIX_PAGE),
        "page:1:20: unknown block `form`; the application must supply block `form`, tag `jurl`, condition `ifacl2`, \
         modifier `wiki` and meta plugin `html`"
    );
}

#[test]
fn stubs_show_each_call() {
    let preview = render(&Engine::new().with_stubs(true), "castor1", JELIX_PAGE);
    assert_eq!(preview, "[form Ada][jurl a~b, (id: 1)][/form][wiki [label]][include a~b]");
}

#[test]
fn the_host_s_directives_can_be_supplied() {
    let engine = Engine::new()
        .with_function("LIST", |name: String| Value::from(json!([{"Title": name}])))
        .with_function("LINK", |Rest(parts): Rest<String>| parts.join("?"));
    assert_eq!(
        render(&engine, "ctemplate", "#LIST(News)$Title #LINK(Page, Slug=a, $Title)#ENDLIST"),
        "News Page?Slug=a?News"
    );
}

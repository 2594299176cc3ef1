//! The stand-ins of `polyplate verify` must show each mistake around a plugin, and must not make one up.

mod support;

use rstest::rstest;
use serde_json::{Value, json};
use support::Folder;

/// In Castor 1: a page, and the same with a mistake.
const MISTAKES: [(&str, &str); 17] = [
    ("{ifacl2 'admin'}S{/ifacl2}", "S"),
    ("{ifacl2 'admin'}S{/ifacl2}", "{ifacl2 'guest'}S{/ifacl2}"),
    ("{ifacl2 'admin'}S{else}a{/ifacl2}", "{ifacl2 'admin'}S{else}b{/ifacl2}"),
    ("{if file_exists($d)}a{/if}", "{if file_exists($e)}a{/if}"),
    ("{if $a->can('read')}a{/if}", "{if $a->can('write')}a{/if}"),
    ("{if $a->can(1) && $a->can(2)}a{/if}", "{if $a->can(1) || $a->can(2)}a{/if}"),
    ("{assign $ok = $a->can()}{if $ok}a{else}b{/if}", "{assign $ok = $a->can()}{if $ok}a{else}c{/if}"),
    ("{foreach $a->all() as $x}{$x}{/foreach}", "{foreach $a->all() as $x}{$x}.{/foreach}"),
    ("{$a->m()}", "{$b->m()}"),
    ("{$a->m()|eschtml}", "{$a->m()}"),
    ("{$a|format|title}", "{$a|title|format}"),
    ("{=App::NAME|eschtml}", "{=App::NAME}"),
    ("{form 'a'}b{/form}", "{form 'b'}b{/form}"),
    ("{@m~k@}", "m~k"),
    ("{@m~k@}", "{=@m~k@|eschtml}"),
    ("{meta_html css 'a.css'}x", "x"),
    ("{meta_html css 'a.css'}x", "{meta_html css 'b.css'}x"),
];

#[track_caller]
fn report(folder: &Folder, arguments: &str, status: i32) -> Value {
    let run = folder.run(&format!("verify {arguments} --generate 30 --format json"));
    assert_eq!(run.status, status, "{}{}", run.stdout, run.stderr);
    serde_json::from_str(&run.stdout).unwrap()
}

#[rstest]
#[case::castor("castor", "--to castor")]
#[case::embedded("jinja", "--engine minijinja")]
#[ignore = "needs Python with Jinja2"]
#[case::jinja2("jinja", "--engine jinja2")]
#[ignore = "needs PHP with Twig"]
#[case::twig("twig", "--engine twig")]
fn each_mistake_is_found_and_nothing_else(#[case] target: &str, #[case] flags: &str) {
    let folder = Folder::with(&[("right/part.tpl", "{meta_html js $a}"), ("wrong/part.tpl", "")]);
    for (number, (right, wrong)) in MISTAKES.iter().enumerate() {
        folder.write(&format!("right/{number}.tpl"), right);
        folder.write(&format!("wrong/{number}.tpl"), wrong);
    }
    folder.write("right/whole.tpl", "{if $b}{include 'part.tpl'}{/if}{$a?->m()}");
    folder.write("wrong/whole.tpl", "");
    let verify = |name: &str, status: i32| {
        folder.run(&format!("migrate {name} --from castor1 --to {target} --out-dir new-{name}")).output();
        report(&folder, &format!("right new-{name} --from castor1 {flags}"), status)
    };
    assert_eq!(verify("right", 0)["unreached"], json!([]));
    for page in verify("wrong", 3)["pages"].as_array().unwrap() {
        assert_ne!(page["different"], 0, "{page}");
    }
}

#[rstest]
#[case::embedded("jinja", "--engine minijinja")]
#[ignore = "needs Python with Jinja2"]
#[case::jinja2("jinja", "--engine jinja2")]
#[ignore = "needs PHP with Twig"]
#[case::twig("twig", "--engine twig")]
fn plural_forms_and_domains_are_translated_alike(#[case] target: &str, #[case] flags: &str) {
    let folder =
        Folder::with(&[("old/a.ctpp", r#"<TMPL_var _(a, d)><TMPL_var _("b", "c", n)><TMPL_var _(a, b, n, d)>"#)]);
    folder.run(&format!("migrate old --to {target} --out-dir new")).output();
    assert_eq!(report(&folder, &format!("old new {flags}"), 0)["verdict"], "same");
}

#[test]
#[ignore = "needs PHP with Twig"]
fn twig_must_not_escape_a_tag() {
    let folder = Folder::with(&[("a.tpl", "{jurl 'a'}"), ("a.twig", "{{ jurl('a') }}")]);
    assert_eq!(
        report(&folder, "a.tpl a.twig --from castor1", 3)["differences"][0]["diff"],
        "-[jurl a]&\n+[jurl a]&amp;"
    );
}

#[test]
fn a_call_that_prints_nothing_is_shown_with_its_place() {
    let folder = Folder::with(&[("a.tpl", "x{meta_html css 'a'}"), ("a.j2", "{% set _ = meta_html('css', 'b') %}x")]);
    let run = folder.run("verify a.tpl a.j2 --from castor1 --generate 2");
    let wanted = "\
a.tpl:1:2: the calls of plugins differ on 2 records, near a.j2:1
  -[meta_html css, a]
  +[meta_html css, b]
";
    assert!(run.status == 3 && run.stdout.starts_with(wanted), "{}", run.stdout);
}

#[rstest]
#[case::moved_and_repeated("{% set b = f(2) %}{{ f(1) }}{{ f(2) }}", 0)]
#[case::added("{% set b = f(3) %}{{ f(1) }}{{ f(2) }}", 3)]
#[case::unknown("{% if g() %}{{ f(1) }}{{ f(2) }}{% endif %}", 3)]
fn only_the_set_of_calls_counts(#[case] new: &str, #[case] status: i32) {
    let folder = Folder::with(&[("a.tpl", "{f 1}{f 2}"), ("a.j2", new)]);
    assert_eq!(folder.run("verify a.tpl a.j2 --from castor1 --generate 2").status, status);
}

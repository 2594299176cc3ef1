//! `polyplate migrate --review`.

mod support;

use std::process::Command;

use serde_json::{Value, json};
use support::Folder;

const HOSTILE: &str = r#"</td></table></script><img src=x onerror="document.title='hit'"><!-- &amp;"#;
/// A name that every system allows.
const HOSTILE_NAME: &str = "a&lt;'b";

/// Looks at the page from inside, and leaves what it sees in the body, as the bytes of JSON.
const PROBE: &str = r##"<script>{
  const texts = (selector) => [...document.querySelectorAll(selector)].map((node) => node.textContent);
  const press = (key) => document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  const seen = {
    groups: texts("nav a"), needs: texts("#needs li"), exact: texts("#exact .name"),
    cells: texts("#exact .file:first-of-type tbody td"), foreign: texts("img, main script, [src], link").length,
  };
  press("n");
  const row = document.activeElement;
  seen.finding = [row.checkVisibility(), row.cells[0].textContent, row.nextElementSibling.className];
  press("/");
  document.activeElement.value = "BROKEN";
  document.activeElement.dispatchEvent(new Event("input"));
  seen.filtered = texts(".file:not([hidden]) .name");
  seen.overflows = document.documentElement.scrollWidth > innerWidth;
  seen.title = document.title;
  document.body.textContent = "SEEN " + new TextEncoder().encode(JSON.stringify(seen)) + " ";
}</script>"##;

fn reviewed_site() -> (Folder, String) {
    let folder = Folder::with(&[
        (&format!("site/{HOSTILE_NAME}.castor"), &format!("{HOSTILE}\n")),
        ("site/broken.castor", "fine\n{% if '<img src=x>' '<img src=y>' %}"),
        ("site/page.castor", "{% jurl 'home' %}"),
    ]);
    folder.run("migrate site --to castor --out-dir out --review review.html").complaint(1);
    let page = folder.read("review.html");
    (folder, page)
}

#[test]
fn users_text_is_escaped() {
    let (_, page) = reviewed_site();
    assert!(page.contains("&lt;/script&gt;&lt;img src=x onerror=&quot;") && page.contains("a&amp;lt;&#039;b"));
    assert!(!page.contains("<img"));
}

#[test]
fn sources_are_shown_as_they_were_read() {
    let folder = Folder::with(&[("site/part.inc", "included text")]);
    folder.write("site/a.tmpl", b"\xcd\xc9\xd2 <TMPL_include 'part.inc'>");
    folder.run("migrate site/a.tmpl --to ctpl --encoding KOI8-R --review review.html").output();
    let page = folder.read("review.html");
    assert!(page.contains("<td>мир &lt;TMPL_include") && page.contains("<td>мир included text"), "{page}");
    assert!(page.split_once(r#"id="inlined""#).unwrap().1.contains("part.inc"));
}

#[test]
#[ignore = "needs Chromium"]
fn the_page_works_in_chromium() {
    let (folder, page) = reviewed_site();
    folder.write("probe.html", page + PROBE);
    let mut chromium = Command::new(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                 --disable-component-update --disable-sync --window-size=400,800 --dump-dom";
    chromium.args(flags.split(' ')).arg(format!("--user-data-dir={}", folder.path("profile").display()));
    // It does not start as root otherwise. The owner of a new file is this user.
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&folder.path("probe.html").metadata().unwrap()) == 0 {
        chromium.arg("--no-sandbox");
    }
    let output = chromium.arg(folder.path("probe.html")).output().expect("Chromium is installed");
    let dom = String::from_utf8_lossy(&output.stdout);
    let seen = dom.split_once("<body>SEEN ").and_then(|(_, rest)| rest.split(' ').next()).expect(&dom);
    let bytes: Vec<u8> = seen.split(',').map(|byte| byte.parse().unwrap()).collect();
    let wanted = json!({
        "groups": ["1 unreadable", "2 exact"],
        "needs": ["jurl"],
        "exact": [format!("site/{HOSTILE_NAME}.castor"), "site/page.castor"],
        "cells": [HOSTILE, HOSTILE],
        "foreign": 0,
        "finding": [true, "2", "note error"],
        "filtered": ["site/broken.castor"],
        "overflows": false,
        "title": "Migration review",
    });
    assert_eq!(serde_json::from_slice::<Value>(&bytes).unwrap(), wanted);
}

//! Rendering results on an engine that is hosted by another language.

use std::fs;
use std::process::Command;

use polyplate::migrate::Status;
use serde_json::json;

use super::corpus::{self, Site};
use super::trial::{Printed, Trial, Verdict, assert_honest};

pub struct Host {
    /// The environment variable that may name another program.
    pub variable: &'static str,
    pub program: &'static str,
    /// Its name in `conformance/engines`.
    pub script: &'static str,
}

/// Renders all results in one process, in environments that have these settings.
pub fn run<'s>(trials: Vec<Trial<'s>>, host: &Host, settings: &[&str]) -> Vec<(Trial<'s>, Vec<Printed>)> {
    let job = |trial: &Trial| {
        let page = trial.name_of(trial.page());
        let data: Vec<_> = trial.data().filter(|_| page.is_some()).collect();
        json!({"folder": trial.out_dir(), "page": page, "support": trial.report.support, "settings": settings, "data": data})
    };
    let jobs = tempfile::NamedTempFile::new().unwrap();
    fs::write(&jobs, trials.iter().map(job).collect::<serde_json::Value>().to_string()).unwrap();
    let output = Command::new(std::env::var(host.variable).unwrap_or(host.program.into()))
        .arg(format!("{}/engines/{}", env!("CARGO_MANIFEST_DIR"), host.script))
        .arg(jobs.path())
        .env("TZ", "UTC")
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let printed: Vec<Vec<Printed>> = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(printed.len(), trials.len());
    trials.into_iter().zip(printed).collect()
}

/// A line for each site that is not exact. Every other one is exact, and right.
pub fn not_exact(sites: &[Site], verdicts: &[Verdict]) -> String {
    assert_honest(verdicts);
    let others = sites.iter().zip(verdicts).filter(|(_, verdict)| verdict.status != Status::Exact);
    others.map(|(site, verdict)| format!("{:10}{:10}{}\n", verdict.word(), site.dialect, site.name)).collect()
}

pub fn pages_with_crlf() -> Vec<Site> {
    let with_crlf = |mut site: Site| {
        site.files.values_mut().for_each(|text| *text = text.replace("\r\n", "\n").replace('\n', "\r\n"));
        site.engine = site.engine.with_loader(site.files.clone().into_iter().collect::<polyplate::MemoryLoader>());
        let data = serde_json::to_string(&site.renderings[0].data).unwrap();
        site.rendered([data])
    };
    let sites: Vec<Site> = corpus::pages().into_iter().filter_map(with_crlf).collect();
    assert!(!sites.is_empty());
    sites
}

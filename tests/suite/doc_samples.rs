//! Runs every Enigma sample in the README and docs, and compares what it prints with what the page shows.
//! Each must also be as `enigma fmt` lays it out.
//!
//! A fence marked `enigma` is a whole program. The fences right after it may give its `input`, its `output`, and its
//! `stderr`, which starts with what `enigma check` says. What is not shown must be empty. After `enigma` may stand
//! `args="a b"`, `file=NAME` to save it under that name for the page's later samples, and `norun` to only check it.

use std::fs;
use std::path::Path;

use enigma::languages::enigma::format::format;

use crate::sandbox::{Sandbox, repository};

struct Fence<'a> {
    line: usize,
    kind: &'a str,
    options: &'a str,
    text: String,
}

impl Fence<'_> {
    fn option(&self, name: &str) -> Option<&str> {
        let (_, value) = self.options.split_once(&format!("{name}="))?;
        value.strip_prefix('"').map_or(value.split(' ').next(), |quoted| quoted.split('"').next())
    }
}

fn fences(page: &str) -> Vec<Fence<'_>> {
    let mut fences = Vec::new();
    let mut lines = page.lines().zip(1..);
    while let Some((opening, line)) = lines.next() {
        if let Some(info) = opening.strip_prefix("```") {
            let (kind, options) = info.split_once(' ').unwrap_or((info, ""));
            let text =
                lines.by_ref().take_while(|(line, _)| *line != "```").flat_map(|(line, _)| [line, "\n"]).collect();
            fences.push(Fence { line, kind, options, text });
        }
    }
    fences
}

/// Gives the number of samples on the page, and adds a description of each that differs to `faults`.
fn run_page(path: &Path, faults: &mut String) -> usize {
    let page = fs::read_to_string(path).unwrap();
    let (fences, sandbox) = (fences(&page), Sandbox::new());
    let groups = fences.chunk_by(|_, next| ["input", "output", "stderr"].contains(&next.kind));
    let samples: Vec<_> = groups.filter(|group| group[0].kind == "enigma").collect();
    for group in &samples {
        let sample = &group[0];
        let shown = |kind| group.iter().find(|fence| fence.kind == kind).map_or("", |fence| &fence.text);
        let file = sample.option("file").unwrap_or("sample.enigma");
        sandbox.write(file, &sample.text);
        if let Some(formatted) = format(&sample.text).ok().filter(|formatted| *formatted != sample.text) {
            faults.push_str(&format!("{}:{} should be laid out so:\n{formatted}", path.display(), sample.line));
        }
        let mut run = sandbox.enigma(&["check", file]);
        if run.status == 0 && !sample.options.contains("norun") {
            let mut arguments = vec!["run", "--interpret", file];
            arguments.extend(sample.option("args").unwrap_or_default().split_whitespace());
            let warnings = run.stderr;
            run = sandbox.enigma_with_input(&arguments, shown("input"));
            run.stderr.insert_str(0, &warnings);
        }
        if run.stdout != shown("output") || run.stderr != shown("stderr") || run.status != 0 && run.stderr.is_empty() {
            let place = format!("{}:{}", path.display(), sample.line);
            faults.push_str(&format!(
                "{place} gave status {}\n```output\n{}```\n```stderr\n{}```\n",
                run.status, run.stdout, run.stderr
            ));
        }
    }
    samples.len()
}

#[test]
fn every_sample_prints_what_its_page_shows() {
    let docs = fs::read_dir(repository().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.chain([repository().join("README.md")]).filter(|path| path.is_file());
    let mut faults = String::new();
    let samples: usize = pages.map(|page| run_page(&page, &mut faults)).sum();
    assert!(faults.is_empty(), "{faults}");
    assert!(samples > 20, "only {samples} samples were found");
}

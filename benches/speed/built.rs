//! `--built` on the pages that Hugo makes of the seeded blog, beside the time that Hugo takes.

use std::convert::Infallible;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use html5gum::emitters::callback::{CallbackEmitter, CallbackEvent};
use html5gum::{Span, Tokenizer};

use crate::measure::{Run, Series, run};
use crate::{ATOMGEN, blog};

const ROUNDS: usize = 5;
const BUILD: [&str; 3] = ["build", "--built", "public"];
const SETTINGS: &str = "url = 'https://speed.example/'\ntitle = 'Speed'\nauthor = 'Speed'\n";
/// Sends atomgen to addresses that have no page, so that it must search them all.
const WRONG_RULE: &str = "permalink = '/elsewhere/{slug}/'\n";

/// Hugo as it comes: with highlighted code, and with lists for the tags.
const HUGO: &str = "baseURL = 'https://speed.example/'
title = 'Speed'
disableKinds = ['rss']
markup.goldmark.renderer.unsafe = true
";
const HEAD: &str = r#"<!doctype html><html lang="en"><meta charset="utf-8">
<title>{{ .Title }} | Speed</title><link rel="canonical" href="{{ .Permalink }}">
<header><nav><a href="/">Speed</a> <a href="/posts/">Posts</a> <a href="/tags/">Tags</a></nav></header>"#;
const PAGE: &str = r#"<main><article><h1>{{ .Title }}</h1>
<p class="meta"><time>{{ .Date.Format "2 January 2006" }}</time>, {{ .ReadingTime }} minutes</p>
{{ .TableOfContents }}{{ .Content }}
<ul class="tags">{{ range .GetTerms "tags" }}<li><a href="{{ .RelPermalink }}">{{ .Title }}</a>{{ end }}</ul>
</article>{{ with .Prev }}<a href="{{ .RelPermalink }}">{{ .Title }}</a>{{ end }}</main>
<footer>Written for a benchmark</footer>"#;
const LIST: &str = r#"<main>{{ range first 10 .Pages }}
<h2><a href="{{ .RelPermalink }}">{{ .Title }}</a></h2>{{ .Summary }}{{ end }}</main>"#;

pub fn table(root: &Path, hugo: &Path) -> io::Result<()> {
    let (site, larger) = (root.join("10000"), root.join("30000"));
    write(&site, 10_000)?;
    let [
        mut theirs,
        mut bare,
        mut by_rule,
        mut by_search,
        mut threefold,
    ] = <[Series; 5]>::default();
    for _ in 0..ROUNDS {
        if site.join("public").exists() {
            fs::remove_dir_all(site.join("public"))?;
        }
        theirs.0.push(run(&site, hugo, &["--quiet"])?);
        bare.0
            .push(run(&site, std::env::current_exe()?, &["--bare-pages"])?);
        fs::remove_dir_all(site.join("out"))?;
        by_rule.0.push(first_build(&site, "")?);
        by_search.0.push(first_build(&site, WRONG_RULE)?);
    }
    write(&larger, 30_000)?;
    run(&larger, hugo, &["--quiet"])?;
    for _ in 0..ROUNDS {
        threefold.0.push(first_build(&larger, WRONG_RULE)?);
    }

    let row = |work: &str, runs: &Series, ratio: &str, target: &str| {
        let (time, memory) = (runs.seconds() * 1000.0, runs.mebibytes());
        println!("| {work} | {time:.0} ms | {memory:.0} MiB | {ratio} | {target} |");
    };
    println!("\n| Built site | Time | Peak memory | Ratio | Target |\n|---|---|---|---|---|");
    row("Hugo, 10,000 pages", &theirs, "", "");
    for (work, runs, target) in [
        ("A bare loop: read, tokenize, write", &bare, ""),
        (
            "Their feed, by the permalink rule",
            &by_rule,
            "0.14; 64 MiB",
        ),
        (
            "Their feed, by searching every page",
            &by_search,
            "at most 0.5; 128 MiB",
        ),
    ] {
        let ratio = format!("{:.2} of Hugo's time", runs.seconds() / theirs.seconds());
        row(work, runs, &ratio, target);
    }
    let growth = format!(
        "{:.1} times the time and {:.1} times the memory of 10,000",
        threefold.seconds() / by_search.seconds(),
        threefold.mebibytes() / by_search.mebibytes()
    );
    row("The same, 30,000 pages", &threefold, &growth, "at most 3.6");
    refusals(&root.join("1"), hugo)
}

/// The least that any tool must do to take bodies from these pages, as a floor. It has atomgen's
/// tokenizer, builds no tree, and reads no Markdown.
pub fn bare_loop() -> io::Result<()> {
    let folders = fs::read_dir("public/posts")?.map(|entry| Ok(entry?.path().join("index.html")));
    let mut pages: Vec<PathBuf> = folders.collect::<io::Result<_>>()?;
    pages.retain(|page| !page.ends_with("index.html/index.html"));
    crate::write_each(&pages, |page| {
        let mut tags = 0_usize;
        let count = |event: CallbackEvent<'_>, _: Span<()>| -> Option<Infallible> {
            tags += usize::from(matches!(event, CallbackEvent::OpenStartTag { .. }));
            None
        };
        let Ok(()) = Tokenizer::new_with_emitter(page, CallbackEmitter::new(count)).finish();
        format!("{tags} {page}")
    })
}

pub fn write(site: &Path, posts: usize) -> io::Result<()> {
    blog::write(site, posts)?;
    fs::write(site.join("hugo.toml"), HUGO)?;
    fs::write(site.join("layouts/page.html"), [HEAD, PAGE].concat())?;
    fs::write(site.join("layouts/list.html"), [HEAD, LIST].concat())
}

/// A build that finds no lock, cache or output of an earlier one.
fn first_build(site: &Path, settings: &str) -> io::Result<Run> {
    fs::write(site.join("atomgen.toml"), [SETTINGS, settings].concat())?;
    for path in [
        ".atomgen",
        "atomgen.lock",
        "public/entries",
        "public/feed.atom",
    ] {
        let path = site.join(path);
        if path.is_dir() {
            fs::remove_dir_all(path)?;
        } else if path.exists() {
            fs::remove_file(path)?;
        }
    }
    run(site, ATOMGEN, &BUILD)
}

/// How long it takes to refuse a page that is past a limit.
fn refusals(site: &Path, hugo: &Path) -> io::Result<()> {
    write(site, 1)?;
    run(site, hugo, &["--quiet"])?;
    let page = site.join("public/posts/0/index.html");
    let sound = fs::read_to_string(&page)?;
    for (work, more) in [
        ("A page of 100 MB, refused", "<p>word".repeat(15_000_000)),
        ("A page a million deep, refused", "<div>".repeat(1_000_000)),
    ] {
        fs::write(&page, [&*sound, &more].concat())?;
        let mut command = Command::new(ATOMGEN);
        command.current_dir(site).args(BUILD).stdin(Stdio::null());
        let start = Instant::now();
        let output = command.output()?;
        let time = start.elapsed().as_secs_f64() * 1000.0;
        let said = String::from_utf8_lossy(&output.stderr);
        if output.status.success() || !said.contains("public/posts/0/index.html") {
            return Err(io::Error::other(format!("not refused by name: {said}")));
        }
        println!("| {work} | {time:.0} ms | | | |");
    }
    Ok(())
}

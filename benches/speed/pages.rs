//! `write_pages` beside Hugo, each writing a page and an Entry Document for every post.

use std::path::Path;
use std::{fs, io};

use crate::measure::{Series, run};
use crate::{ATOMGEN, blog, from_nothing};

const POSTS: usize = 10_000;
const ROUNDS: usize = 5;

const PAGE: &str = r#"<header><a href="{{ site.Home.RelPermalink }}">{{ site.Title }}</a></header>
<article><h1>{{ .Title }}</h1><p><time>{{ .Date.Format "2006-01-02" }}</time> · Speed · {{ delimit .Params.tags ", " }}</p>
{{ .Content }}</article>"#;
const HOME: &str = r#"<h1>{{ site.Title }}</h1>{{ range site.RegularPages }}
<article><h2><a href="{{ .RelPermalink }}">{{ .Title }}</a></h2><p><time>{{ .Date.Format "2006-01-02" }}</time></p></article>{{ end }}"#;
const HEAD: &str = r#"<!DOCTYPE html><meta charset="utf-8"><title>{{ .Title }}</title>
<link rel="alternate" type="application/atom+xml" href="{{ (.OutputFormats.Get "atom").Permalink }}">"#;

/// The blog links to `/wiki/N/`, where this site has nothing. Each post would get a warning.
fn with_links_to_posts(text: &str) -> String {
    let mut pieces = text.split("](/wiki/");
    let mut linked = pieces.next().unwrap_or_default().to_owned();
    for (number, rest) in pieces.filter_map(|piece| piece.split_once('/')) {
        let post = number.parse().unwrap_or(0) % POSTS;
        linked += &format!("](/posts/{post}/{rest}");
    }
    linked
}

/// Adds pages to both programs' settings for the benchmark's blog.
fn write(root: &Path) -> io::Result<()> {
    blog::write(root, POSTS)?;
    for entry in fs::read_dir(root.join("content/posts"))? {
        let file = entry?.path();
        fs::write(&file, with_links_to_posts(&fs::read_to_string(&file)?))?;
    }
    let style = include_str!("../../templates/page.css");
    for (name, body) in [("page", PAGE), ("home", HOME)] {
        let layout = format!("{HEAD}\n<style>{style}</style>\n{body}\n");
        fs::write(root.join(format!("layouts/{name}.html")), layout)?;
    }
    let hugo = fs::read_to_string(root.join("hugo.toml"))?;
    let outputs = "home = ['html', 'atom'], page = ['html', 'atom']";
    let hugo = hugo.replace("home = ['atom'], page = ['atom']", outputs);
    fs::write(root.join("hugo.toml"), hugo)?;
    let settings = "generator = 'none'\nposts = 'content/posts'\npermalink = '/posts/{slug}/'\n\
        write_pages = true\n";
    fs::write(
        root.join("atomgen.toml"),
        [blog::ATOMGEN, settings].concat(),
    )
}

pub fn table(root: &Path, hugo: &Path) -> io::Result<()> {
    write(root)?;
    let [mut theirs, mut first, mut again] = <[Series; 3]>::default();
    for _ in 0..ROUNDS {
        theirs.0.push(from_nothing(root, hugo, &["--quiet"])?);
        first
            .0
            .push(from_nothing(root, Path::new(ATOMGEN), &["build"])?);
        again.0.push(run(root, ATOMGEN, &["build"])?);
    }
    println!("\n| With pages | Time | Peak memory | Ratio | Target |\n|---|---|---|---|---|");
    let faster = |runs: &Series| {
        format!(
            "{:.1} times as fast as Hugo",
            theirs.seconds() / runs.seconds()
        )
    };
    for (work, runs, ratio, target) in [
        ("Hugo, 10,000 posts", &theirs, String::new(), ""),
        (
            "First build, 10,000 posts",
            &first,
            faster(&first),
            "5 times; 48 MiB",
        ),
        ("Rebuild, no change", &again, faster(&again), ""),
    ] {
        let (time, memory) = (runs.seconds() * 1000.0, runs.mebibytes());
        println!("| {work} | {time:.0} ms | {memory:.0} MiB | {ratio} | {target} |");
    }
    Ok(())
}

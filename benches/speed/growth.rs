//! Whether time and memory grow linearly with one input, from its usual size to a hundred times that.

use std::fs;
use std::io;
use std::path::Path;

use crate::measure::{Series, run};
use crate::{ATOMGEN, blog};

fn front(more: &str) -> String {
    format!("---\ntitle: T\ndate: 2020-01-01\n{more}---\n")
}

fn feed(entries: usize) -> String {
    let entry = |number| {
        format!(
            "<entry><id>urn:x:{number}</id><title>T</title><updated>2020-01-01T00:00:00Z</updated><content>{}</content></entry>\n",
            "word ".repeat(1200)
        )
    };
    let head = "<id>urn:x:feed</id><title>T</title><updated>2020-01-01T00:00:00Z</updated><author><name>A</name></author>";
    format!(
        "<feed xmlns=\"http://www.w3.org/2005/Atom\">{head}{}</feed>",
        (0..entries).map(entry).collect::<String>()
    )
}

pub fn table(root: &Path) -> io::Result<()> {
    type Make = fn(usize) -> String;
    let inputs: [(&str, Make); 6] = [
        ("Markdown", |times| {
            front("") + &blog::Writer::new().body(50 * times, false)
        }),
        ("Unclosed HTML", |times| {
            front("") + &"<p><b>some <a href=x>words\n".repeat(600 * times)
        }),
        ("Template tags", |times| {
            front("")
                + &"{% if page.title %}{{ page.title | upcase }}{% endif %} word\n"
                    .repeat(200 * times)
        }),
        ("Front matter", |times| {
            front(
                &(0..100 * times)
                    .map(|number| format!("key{number}: [a, b]\n"))
                    .collect::<String>(),
            )
        }),
        ("YAML aliases", |times| {
            front(&format!(
                "a: &a [x, y, z]\nb: [{}]\n",
                "*a, ".repeat(100 * times)
            ))
        }),
        ("A feed to validate", |times| feed(20 * times)),
    ];
    fs::create_dir_all(root.join("posts"))?;
    fs::write(
        root.join("atomgen.toml"),
        "url = 'https://speed.example/'\ntitle = 'Speed'\nauthor = 'Speed'\n",
    )?;
    println!("\n| Input | Usual size | Ten times that | A hundred times |\n|---|---|---|---|");
    for (name, make) in inputs {
        print!("| {name} |");
        for text in [1, 10, 100].map(make) {
            let is_feed = text.starts_with("<feed");
            fs::write(
                root.join(if is_feed { "feed.xml" } else { "posts/a.md" }),
                &text,
            )?;
            let arguments: &[&str] = if is_feed {
                &["validate", "feed.xml"]
            } else {
                &["build"]
            };
            let runs = Series(
                (0..5)
                    .map(|_| run(root, ATOMGEN, arguments))
                    .collect::<io::Result<_>>()?,
            );
            print!(
                " {} KB: {:.0} ms, {:.0} MiB |",
                text.len().div_ceil(1000),
                runs.seconds() * 1000.0,
                runs.mebibytes()
            );
        }
        println!();
    }
    Ok(())
}

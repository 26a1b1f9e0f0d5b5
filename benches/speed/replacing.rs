//! Taking over the feeds that Hugo makes of the seeded blog, beside the time that Hugo takes.

use std::fs;
use std::io;
use std::path::Path;

use crate::measure::{Series, run};
use crate::{ATOMGEN, built};

const POSTS: usize = 10_000;
const ROUNDS: usize = 3;

struct Figures {
    hugo: Series,
    adopt: Series,
    build: Series,
}

pub fn table(root: &Path, hugo: &Path) -> io::Result<()> {
    built::write(root, POSTS)?;
    let config = fs::read_to_string(root.join("hugo.toml"))?;
    fs::write(root.join("hugo.toml"), config.replace("['rss']", "[]"))?;
    let few = measure(root, hugo)?;
    // Each post stays in three tags' feeds, so the number of items is nearly the same.
    for number in 0..POSTS {
        let post = root.join(format!("content/posts/{number}.md"));
        let text = fs::read_to_string(&post)?;
        fs::write(
            post,
            text.replacen("topic-", &format!("{}-", number % 50), 3),
        )?;
    }
    let many = measure(root, hugo)?;

    let row = |work: &str, runs: &Series, ratio: &str, target: &str| {
        let (time, memory) = (runs.seconds() * 1000.0, runs.mebibytes());
        println!("| {work} | {time:.0} ms | {memory:.0} MiB | {ratio} | {target} |");
    };
    println!("\n| The generator's feeds | Time | Peak memory | Ratio | Target |");
    println!("|---|---|---|---|---|");
    row("Hugo, 10,000 posts in 63 feeds", &few.hugo, "", "");
    for (work, runs) in [
        ("`adopt --built`", &few.adopt),
        ("A build that edits them", &few.build),
    ] {
        let ratio = format!("{:.2} of Hugo's time", runs.seconds() / few.hugo.seconds());
        row(work, runs, &ratio, "at most 0.33; 128 MiB");
    }
    let ratio = format!(
        "{:.1} times that",
        many.build.seconds() / few.build.seconds()
    );
    row(
        "The same items in 3,000 feeds",
        &many.build,
        &ratio,
        "at most 2",
    );
    Ok(())
}

fn measure(site: &Path, hugo: &Path) -> io::Result<Figures> {
    let [mut theirs, mut adopt, mut build] = <[Series; 3]>::default();
    for _ in 0..ROUNDS {
        if site.join("public").exists() {
            fs::remove_dir_all(site.join("public"))?;
            fs::remove_file(site.join("atomgen.lock"))?;
        }
        fs::write(site.join("atomgen.toml"), "author = 'Speed'\n")?;
        theirs.0.push(run(site, hugo, &["--quiet"])?);
        adopt
            .0
            .push(run(site, ATOMGEN, &["adopt", "--built", "public"])?);
        build.0.push(run(site, ATOMGEN, &["build"])?);
    }
    Ok(Figures {
        hugo: theirs,
        adopt,
        build,
    })
}

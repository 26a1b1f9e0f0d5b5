//! The example site against `tests/golden`. `UPDATE_GOLDEN=1 cargo test` renews that folder.

use std::fs;
use std::path::Path;

use crate::harness::{Blog, files_in};

fn copy_of_example() -> Blog {
    let (blog, example) = (
        Blog::empty(),
        Path::new(env!("CARGO_MANIFEST_DIR")).join("example-site"),
    );
    for name in files_in(&example)
        .keys()
        .filter(|name| !name.starts_with("public/") && !name.starts_with('.'))
    {
        blog.put(name, fs::read(example.join(name)).unwrap());
    }
    blog
}

fn is_copy(name: &str) -> bool {
    name.ends_with(".wav") || name.ends_with(".svg")
}

#[test]
fn the_example_site_gives_the_golden_files_and_the_lock_that_is_committed() {
    let (blog, golden) = (
        copy_of_example(),
        Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden"),
    );
    let lock = blog.read("atomgen.lock");
    blog.remove("atomgen.lock").run(0, &["build", "--strict"]);
    let mut built = files_in(&blog.root.join("public"));
    // The list of files has the digests of the copies.
    built.retain(|name, _| !is_copy(name));
    if std::env::var_os("UPDATE_GOLDEN").is_some() {
        let _ = fs::remove_dir_all(&golden);
        for (name, text) in &built {
            fs::create_dir_all(golden.join(name).parent().unwrap()).unwrap();
            fs::write(golden.join(name), text).unwrap();
        }
    }
    assert_eq!(built, files_in(&golden));
    assert_eq!(blog.read("atomgen.lock"), lock);
}

#[test]
fn its_documents_have_no_warning_and_nothing_for_a_whitespace_fixer() {
    let blog = copy_of_example();
    blog.post("blanks", "date: 2024-08-01", "```\nblank \ntab\t\n```")
        .build();
    for (name, text) in blog.output().into_iter().filter(|(name, _)| !is_copy(name)) {
        assert!(
            text.ends_with('\n')
                && !text.ends_with("\n\n")
                && text.lines().all(|line| line == line.trim_end()),
            "{name}"
        );
        assert!(
            !name.ends_with(".atom") || atomgen::atom::validate(&name, text.as_bytes()).is_empty(),
            "{name}"
        );
    }
    assert_eq!(
        blog.content("blanks"),
        "<pre><code>blank \ntab\t\n</code></pre>"
    );
}

#[test]
fn every_address_in_its_feeds_and_pages_leads_to_a_file() {
    let blog = copy_of_example();
    blog.build();
    let followed = crate::pages::follow_all(&blog, "https://example.org/notes/");
    for end in [
        "notes/about/",
        "bulges.svg",
        "beats.wav",
        "icon.svg",
        "2024/thunder/",
    ] {
        assert!(
            followed.iter().any(|address| address.ends_with(end)),
            "{end}"
        );
    }
}

#[test]
fn the_readme_shows_what_the_build_really_says() {
    let said = copy_of_example().build();
    crate::harness::has(include_str!("../../README.md"), &[&said.text]);
}

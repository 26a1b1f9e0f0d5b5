//! Finding the posts where the usual folder does not exist.

use crate::harness::Blog;

/// The files that become posts. Those marked with `-` have no date.
fn found(files: &[&str]) -> Vec<String> {
    let blog = Blog::with(&[]);
    for file in files {
        let (path, date) = file
            .strip_prefix('-')
            .map_or((*file, "date: 2024-03-01\n"), |path| (path, ""));
        blog.put(path, format!("---\ntitle: {path}\n{date}---\n{path}"));
    }
    blog.build().has(&["posts-found"]);
    let mut titles = blog.titles();
    titles.sort();
    titles
}

#[test]
fn the_blog_is_found_inside_the_documentation() {
    let files = [
        "-README.md",
        "-docs/index.md",
        "docs/install.md",
        "-docs/blog/index.md",
        "docs/blog/posts/a.md",
    ];
    assert_eq!(found(&files), ["docs/blog/posts/a.md"]);
}

#[test]
fn dated_pages_and_samples_are_no_posts() {
    let files = [
        "about.md",
        "src/resume/en.md",
        "src/notes/a/index.md",
        "src/notes/2023/b.md",
        "themes/t/posts/x.md",
        "node_modules/m/blog/y.md",
        ".github/z.md",
    ];
    assert_eq!(
        found(&files),
        ["src/notes/2023/b.md", "src/notes/a/index.md"]
    );
}

#[test]
fn a_large_section_stays_beside_one_that_is_named_as_a_blog() {
    let files = [
        "w/essays/a.md",
        "w/til/b.md",
        "w/til/c.md",
        "w/til/d.md",
        "w/misc/e.md",
    ];
    assert_eq!(found(&files), files[..4]);
}

#[test]
fn posts_may_lie_at_the_top() {
    assert_eq!(found(&["-README.md", "a.md", "b.md"]), ["a.md", "b.md"]);
}

#[test]
fn a_site_without_any_is_still_an_error() {
    Blog::with(&[("docs/a.md", "# A")])
        .refuse()
        .has(&["no-posts-folder", "`posts`"]);
}

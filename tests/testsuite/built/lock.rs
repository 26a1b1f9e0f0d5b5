//! Ids and the lock, with the built site and without it.

use std::fs;

use super::{BASICS, FIND, page, publish, site, with_head};
use crate::harness::{Blog, URL, has, prose};

#[test]
fn a_post_has_the_same_id_with_and_without_the_built_site() {
    let blog = site("");
    publish(&blog, 3);
    blog.build();
    let (ids, lock) = (blog.ids(), blog.read("atomgen.lock"));
    blog.remove("atomgen.lock")
        .put("atomgen.toml", format!("url = '{URL}'\n{BASICS}"))
        .build();
    assert_eq!((blog.ids(), blog.read("atomgen.lock")), (ids, lock));
}

#[test]
fn the_hook_needs_no_pages_and_keeps_only_the_lock() {
    let blog = site("");
    blog.post("a", "", &prose(1)).git(&["init"]);
    blog.run(0, &["hook", "install"]);
    blog.git(&["add", "--all"]);
    let said = blog.try_git(&["commit", "-m", "Add"]);
    said.has(&["only the lock"]);
    has(&blog.git(&["show", "HEAD:atomgen.lock"]), &["posts/a.md"]);
    assert!(!blog.root.join("public").exists());
}

#[test]
fn the_hook_and_the_build_do_not_undo_each_others_changes() {
    let blog = site("");
    publish(&blog, 2);
    let dated = "<meta property=article:published_time content=2021-02-03>";
    let text = with_head(&page("Undated", &format!("<p>{}</p>", prose(8))), dated);
    blog.put("posts/undated.md", prose(8))
        .put("public/u.html", text)
        .post("without-page", "", &prose(9))
        .put(".gitignore", "public\n")
        .git(&["init"]);
    blog.run(0, &["hook", "install"]);
    blog.commit_all();
    let of_hook = blog.read("atomgen.lock");

    blog.build();
    let of_build = blog.read("atomgen.lock");
    has(&of_build, &of_hook.lines().collect::<Vec<_>>());
    has(&of_build, &["posts/undated.md"]);

    fs::remove_dir_all(blog.root.join("public")).unwrap();
    blog.commit_all();
    assert_eq!(blog.git(&["show", "HEAD:atomgen.lock"]), of_build);
}

/// A site in git with the hook, and with a post in `file` that only its page dates.
fn dated_by_page(settings: &str, file: &str) -> Blog {
    let blog = Blog::empty();
    let dated = "<meta property=article:published_time content=2021-02-03>";
    let html = with_head(&page("Undated", &format!("<p>{}</p>", prose(8))), dated);
    blog.put("atomgen.toml", format!("url = '{URL}'\n{BASICS}{settings}"))
        .put(file, format!("---\ntitle: Undated\n---\n{}", prose(8)))
        .put("public/u.html", html)
        .put(".gitignore", "public\n")
        .git(&["init"]);
    blog.run(0, &["hook", "install"]);
    blog.run(0, &["build", "--built", "public"]);
    blog
}

/// Commits all, and checks that the hook left the lock as it was.
#[track_caller]
fn commit_without_change(blog: &Blog) {
    let before = blog.read("atomgen.lock");
    blog.git(&["add", "--all"]);
    blog.try_git(&["commit", "-m", "Edit"])
        .lacks(&["posts-dropped"]);
    assert_eq!(blog.git(&["show", "HEAD:atomgen.lock"]), before);
}

#[test]
fn the_hook_leaves_a_post_that_needs_its_page_to_the_build_even_if_it_is_renamed() {
    for (settings, file, renamed) in [
        (FIND, "posts/a.md", "posts/b.md"),
        ("", "posts/a.md", "posts/b.md"),
        ("", "posts/a.qmd", "posts/b.qmd"),
    ] {
        let blog = dated_by_page(settings, file);
        commit_without_change(&blog);
        blog.git(&["mv", file, renamed]);
        commit_without_change(&blog);
        blog.run(0, &["build", "--built", "public"]);
        has(&blog.read("atomgen.lock"), &[renamed, ":posts/a"]);
        commit_without_change(&blog);

        blog.remove(renamed)
            .put("posts/other.md", prose(3))
            .commit_all();
        has(&blog.read("atomgen.lock"), &["deleted="]);
    }
    commit_without_change(&dated_by_page("", "posts/a/README.md"));
}

#[test]
fn a_hook_that_keeps_only_the_lock_speaks_of_no_feed_file() {
    let blog = site("");
    blog.post("a", "", &prose(1)).git(&["init"]);
    blog.git(&["add", "--all"]);
    for (code, arguments, line) in [
        (1, "hook run --check", "atomgen.lock is stale: 1 post"),
        (0, "hook run", "atomgen.lock was updated: 1 post"),
        (0, "hook run --check", "atomgen.lock is up to date: 1 post"),
    ] {
        let said = blog.run(code, &arguments.split(' ').collect::<Vec<_>>());
        said.has(&[line]).lacks(&["feed.atom", "entries"]);
    }
}

//! Ids and the lock, with the built site and without it.

use std::fs;

use super::{BASICS, page, publish, site, with_head};
use crate::harness::{URL, has, prose};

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

//! Links that lead astray, and builds at once. `.ci/checks/test_faults.py` has kills and full disks.

use crate::harness::{BINARY, Blog, prose};

#[test]
fn builds_at_once_take_turns() {
    let blog = Blog::new("");
    for number in 0..100 {
        blog.post(&format!("p{number}"), "", &prose(number));
    }
    let builds: Vec<_> = (0..4)
        .map(|_| {
            blog.command(BINARY)
                .arg("build")
                .stdout(std::process::Stdio::piped())
                .spawn()
                .unwrap()
        })
        .collect();
    let outputs: Vec<_> = builds
        .into_iter()
        .map(|build| build.wait_with_output().unwrap())
        .collect();
    assert!(outputs.iter().all(|output| output.status.success()));
    assert_eq!(
        outputs
            .iter()
            .filter(|output| String::from_utf8_lossy(&output.stdout).contains(" 0 files written"))
            .count(),
        3
    );
    assert!(blog.output().len() == 102 && !blog.root.join(".atomgen/tmp").exists());
}

#[test]
fn no_slug_leads_out_of_the_output_or_the_site() {
    let blog = Blog::new("");
    blog.move_to("https://blog.example/b/", "")
        .post("a", "slug: ../../../x", "")
        .post("b", "slug: '..'", "")
        .post("c", "slug: 'C:\\_x'", "")
        .build();
    assert_eq!(
        blog.output()
            .keys()
            .filter(|name| name.starts_with("entries/2024/"))
            .count(),
        3
    );
    assert!(blog.pages().iter().all(|page| page.starts_with("/b/")));
}

#[test]
fn no_path_in_a_post_reads_outside_the_site_or_a_hidden_file() {
    let blog = Blog::new("");
    blog.put("../private.txt", "private")
        .put(".git/config", "private");
    for path in [
        "../../private.txt",
        "%2e%2e/%2e%2e/private.txt",
        "/../private.txt",
        "../.git/config",
        &blog.root.with_file_name("private.txt").to_string_lossy(),
    ] {
        for key in [
            "content: {type: text/plain, file: PATH}",
            "enclosures: [PATH]",
        ] {
            blog.post(
                "a",
                &format!("atom: {{{}}}", key.replace("PATH", &format!("'{path}'"))),
                "",
            )
            .refuse()
            .has(&["posts/a.md:2"]);
        }
    }
}

#[cfg(unix)]
mod links {
    use std::os::unix::fs::symlink;

    use crate::harness::Blog;

    #[test]
    fn a_link_is_followed_only_within_the_site() {
        let blog = Blog::new("");
        blog.put("notes/2024-01-01-n.md", "# Inside")
            .put("../2024-01-01-private.md", "# Private");
        symlink("../notes", blog.root.join("posts/notes")).unwrap();
        blog.build();
        assert_eq!(blog.titles(), ["Inside"]);
        symlink(
            "../../2024-01-01-private.md",
            blog.root.join("posts/2024-01-01-p.md"),
        )
        .unwrap();
        blog.refuse()
            .has(&["outside-site", "posts/2024-01-01-p.md"]);
    }

    #[test]
    fn a_loop_is_named_and_changes_nothing() {
        for (link, target, said) in [
            ("posts/loop", ".", "makes a loop"),
            ("posts/self.md", "self.md", "posts/self.md"),
        ] {
            let blog = Blog::new("");
            symlink(target, blog.root.join(link)).unwrap();
            blog.post("a", "", "").run(2, &["build"]).has(&[link, said]);
            assert!(blog.output().is_empty());
        }
    }

    #[test]
    fn nothing_is_written_or_removed_through_a_link_in_the_output() {
        for link in ["public/entries", "public/entries/2024"] {
            let blog = Blog::new("");
            blog.put("../elsewhere/mine.atom", "mine")
                .put(&format!("{link}.txt"), "")
                .post("a", "", "");
            symlink(blog.root.with_file_name("elsewhere"), blog.root.join(link)).unwrap();
            blog.refuse().has(&["linked-output"]);
            blog.remove("posts/a.md").build();
            assert_eq!(
                crate::harness::files_in(&blog.root.with_file_name("elsewhere"))
                    .into_keys()
                    .collect::<Vec<_>>(),
                ["mine.atom"]
            );
        }
    }
}

//! `write_pages`: the pages, the copies, and where every address leads.

use std::collections::BTreeSet;
use std::fs;

use percent_encoding::percent_decode_str;

use crate::harness::{Blog, URL, files_in, has, lacks, prose};

fn site(settings: &str) -> Blog {
    Blog::new(&format!("write_pages = true\n{settings}"))
}

fn with_permalink(blog: &Blog, rule: &str) {
    blog.put(
        "atomgen.toml",
        blog.read("atomgen.toml").replace("'/{slug}/'", rule),
    );
}

fn published(blog: &Blog) -> Vec<String> {
    let names = files_in(&blog.root.join("public")).into_keys();
    names
        .filter(|name| !name.ends_with(".atom") && name != ".atomgen-files")
        .collect()
}

fn everything(blog: &Blog) -> String {
    let files = files_in(&blog.root.join("public"));
    files.into_iter().flat_map(<[String; 2]>::from).collect()
}

/// What a server of `public` at `url` answers with.
#[track_caller]
fn served(blog: &Blog, url: &str, address: &str) -> String {
    let path = percent_decode_str(&address[url.len()..]).decode_utf8_lossy();
    let mut file = blog.root.join("public").join(&*path);
    if file.is_dir() {
        file.push("index.html");
    }
    let bytes = fs::read(file).unwrap_or_else(|_| panic!("nothing is at {address}"));
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Follows each address of the site in every feed and page, and returns them.
#[track_caller]
pub fn follow_all(blog: &Blog, url: &str) -> BTreeSet<String> {
    let mut followed = BTreeSet::new();
    for (name, text) in files_in(&blog.root.join("public")) {
        let text = text.replace("&quot;", "\"");
        let starts = [
            " href=\"", " src=\"", " url=\"", "Url=\"", "<icon>", "<uri>",
        ];
        for rest in starts.iter().flat_map(|start| text.split(start).skip(1)) {
            let reference = rest
                .split(['"', '<', '#', '?'])
                .next()
                .unwrap()
                .replace("&amp;", "&");
            let mut address = reference.clone();
            if !reference.contains(':') {
                let mut names: Vec<&str> = name.split('/').collect();
                names.pop();
                for part in reference.split('/').filter(|part| *part != ".") {
                    match part {
                        ".." => drop(names.pop().unwrap()),
                        _ => names.push(part),
                    }
                }
                address = format!("{url}{}", names.join("/"));
            }
            if address.starts_with(url) && !reference.is_empty() {
                served(blog, url, &address);
                followed.insert(address);
            }
        }
    }
    followed
}

/// What is at the address of the first picture in the entry.
#[track_caller]
fn picture_of(blog: &Blog, url: &str, title: &str) -> String {
    let content = blog.content(title);
    let (_, rest) = content.split_once(" src=\"").unwrap();
    served(blog, url, rest.split('"').next().unwrap())
}

#[test]
fn a_post_gets_a_page_with_its_whole_text_whatever_the_feed_holds() {
    let blog = site("[feed]\ncontent = 'summary'\nformulas = 'tex'\nlimit = 1\nrss = 'rss.xml'");
    blog.post(
        "old",
        "date: 2024-01-01\nmath: true",
        "First.\n\nLater $x^2$.",
    );
    blog.post("new", "title: <b>Tom & Jerry", "Text")
        .run(0, &["build", "--strict"]);
    has(
        &blog.read("public/old/index.html"),
        &[
            "<p>Later <math",
            "type=\"application/atom+xml\" href=\"https://blog.example/feed.atom\"",
            "href=\"https://blog.example/rss.xml\"",
            "type=entry\" href=\"https://blog.example/entries/2024/old.atom\"",
        ],
    );
    let home = blog.read("public/index.html");
    has(
        &home,
        &["href=\"./old/\"", "&lt;b", "Tom &amp; Jerry", "feed.atom"],
    );
    assert!(home.find("./new/") < home.find("./old/"));
    lacks(&everything(&blog), &["<b>", "<script"]);
    blog.build().has(&["0 files written"]);
}

#[test]
fn each_file_has_an_address_of_its_own_under_any_permalink() {
    let rules = ["'/{slug}/'", "'/{slug}.html'", "'/{year}/{slug}'", "false"];
    for (rule, url) in rules
        .into_iter()
        .flat_map(|rule| [(rule, URL), (rule, "https://blog.example/b/")])
    {
        let blog = Blog::new("");
        with_permalink(
            blog.move_to(url, "write_pages = true\nicon = 'icon.png'"),
            rule,
        );
        for name in ["tea", "rain"] {
            let front = format!("title: {name}\nimage: cover.png\natom: {{enclosures: [a.mp3]}}");
            let body = "![](<é x.png>) ![](../../../images/top.png) ![](/logo.png) [A paper](/paper.pdf)\n\n\
                <video poster='../shared.png'></video><img srcset='b.png 1x, b2.png 2x'>";
            blog.post(&format!("2024/{name}/index"), &front, body);
            for file in ["é x.png", "cover.png", "a.mp3", "b.png", "b2.png"] {
                blog.put(
                    &format!("posts/2024/{name}/{file}"),
                    format!("{file} of {name}"),
                );
            }
        }
        for file in [
            "images/top.png",
            "static/logo.png",
            "static/paper.pdf",
            "posts/2024/shared.png",
            "icon.png",
        ] {
            blog.put(file, file);
        }
        blog.run(0, &["build", "--strict"]);
        follow_all(&blog, url);
        has(
            &everything(&blog),
            &["b2.png of tea", "posts/2024/shared.png"],
        );
        for name in ["tea", "rain"] {
            assert_eq!(picture_of(&blog, url, name), format!("é x.png of {name}"));
            let links = blog.entry(name).links;
            let enclosure = links.iter().find(|link| link.rel == "enclosure").unwrap();
            assert_eq!(
                served(&blog, url, &enclosure.href),
                format!("a.mp3 of {name}")
            );
        }
    }
}

#[test]
fn nothing_that_is_hidden_or_unused_is_copied() {
    let blog = site("");
    let body = "![](used.png) <img hidden src=hidden.png>\n\n<!-- ![](comment.png) -->\n\n`![](code.png)`\n\n\
        [1](.env) [2](/atomgen.toml) [3](/posts/plan/index.md) [4](https://blog.example/posts/diary/index.md)";
    blog.post("tea/index", "", body);
    blog.post("plan/index", "draft: true", "SECRET ![](map.png)");
    blog.post("later/index", "date: 2999-01-01", "SECRET ![](map.png)");
    blog.post(
        "diary/index",
        "password: sesame\natom: {enclosures: [map.png]}",
        "SECRET ![](map.png)",
    );
    for file in [
        "tea/hidden.png",
        "tea/comment.png",
        "tea/code.png",
        "tea/notes.txt",
        "tea/.env",
        "plan/map.png",
        "later/map.png",
        "diary/map.png",
    ] {
        blog.put(&format!("posts/{file}"), "SECRET");
    }
    blog.put("posts/tea/used.png", "used")
        .put("static/.env", "SECRET")
        .put("static/.git/config", "SECRET");
    blog.put("static/.well-known/me", "me").build();
    assert_eq!(
        published(&blog),
        [
            ".well-known/me",
            "diary/index.html",
            "index.html",
            "tea/index.html",
            "tea/used.png"
        ]
    );
    lacks(&everything(&blog), &["SECRET", "sesame"]);
    has(
        &blog.read("public/diary/index.html"),
        &["This post is locked"],
    );
}

#[test]
fn a_key_a_link_out_of_the_site_and_a_static_folder_with_drafts_are_refused() {
    let blog = site("");
    blog.put("static/feed.pem", "-----BEGIN PRIVATE KEY-----")
        .refuse()
        .has(&["published-key"]);
    blog.remove("static/feed.pem");
    #[cfg(unix)]
    for target in ["../../outside.txt", "../posts/plan.md"] {
        blog.put("../outside.txt", "SECRET")
            .post("plan", "draft: true", "SECRET");
        std::os::unix::fs::symlink(target, blog.root.join("static/a.txt")).unwrap();
        blog.refuse().has(&["outside-site", "static/a.txt"]);
        blog.remove("static/a.txt");
    }
    blog.configure("write_pages = true\nstatic = '.'")
        .refuse()
        .has(&["holds the posts"]);
}

#[test]
fn a_git_lfs_pointer_is_not_published_in_silence() {
    let pointer = format!(
        "version https://git-lfs.github.com/spec/v1\noid sha256:{}\nsize 9\n",
        "0".repeat(64)
    );
    site("")
        .put("static/talk.mp3", pointer)
        .build()
        .has(&["lfs-pointer", "static/talk.mp3"]);
}

#[test]
fn pages_and_copies_go_with_their_post_or_their_setting_and_other_files_stay() {
    let blog = site("");
    blog.put("public/about/index.html", "By hand")
        .put("static/a.css", "a")
        .put("static/b.css", "b");
    blog.post("tea/index", "", "![](cup.png)")
        .put("posts/tea/cup.png", "cup")
        .build();
    blog.post("tea/index", "slug: chai", "![](cup.png)")
        .put("posts/tea/cup.png", "mug")
        .build();
    assert_eq!(blog.read("public/chai/cup.png"), "mug");
    assert!(!blog.root.join("public/tea").exists());

    blog.put("public/b.css", "Changed by hand");
    blog.configure("").build();
    assert_eq!(published(&blog), ["about/index.html", "b.css"]);
    assert!(!blog.root.join("public/.atomgen-files").exists());
}

#[test]
fn someone_elses_file_is_never_replaced() {
    let blog = site("");
    let theirs = [
        "public/index.html",
        "public/tea/index.html",
        "public/tea/cup.png",
    ];
    for path in theirs {
        blog.put(path, "By hand");
    }
    blog.post("tea/index", "", "![](cup.png)")
        .put("posts/tea/cup.png", "cup");
    blog.build().has(&["foreign-file"]).has(&theirs);
    blog.remove("posts/tea/index.md").build();
    assert_eq!(theirs.map(|path| blog.read(path)), ["By hand"; 3]);
}

#[test]
fn a_home_page_in_the_static_folder_takes_the_place_of_ours() {
    let blog = site("");
    blog.post("a", "", "").build();
    blog.put("static/index.html", "Mine")
        .run(0, &["build", "--strict"]);
    assert_eq!(blog.read("public/index.html"), "Mine");
    blog.remove("static/index.html")
        .run(0, &["build", "--strict"]);
    has(&blog.read("public/index.html"), &["./a/"]);
}

#[test]
fn a_line_of_the_list_removes_nothing_that_is_not_ours() {
    let blog = site("");
    blog.post("a", "", "")
        .put("public/mine.html", "Mine")
        .build();
    let page = blog.read("public/a/index.html");
    blog.put("kept.html", &page)
        .put(
            "public/.atomgen-files",
            "page mine.html\npage ../kept.html\n",
        )
        .build();
    assert_eq!(
        [blog.read("public/mine.html"), blog.read("kept.html")],
        ["Mine", &page]
    );
}

#[test]
fn the_output_may_be_the_sites_own_folder() {
    let blog = site("");
    blog.put(
        "atomgen.toml",
        blog.read("atomgen.toml").replace("'public'", "'.'"),
    );
    blog.post("tea/index", "", "![](cup.png) ![](/top.png)")
        .put("posts/tea/cup.png", "cup")
        .put("top.png", "top");
    blog.run(0, &["build", "--strict"]);
    blog.run(0, &["build", "--strict", "--check"]);
    assert_eq!(blog.read("tea/cup.png"), "cup");
    blog.post("tea/index", "draft: true", "").run(0, &["build"]);
    assert!(!blog.root.join("tea").exists());
    assert_eq!(
        [blog.read("top.png"), blog.read("posts/tea/cup.png")],
        ["top", "cup"]
    );
}

#[test]
fn two_things_at_one_address_and_an_address_that_no_file_can_have_are_errors() {
    for (front, file, cause) in [
        ("slug: a", "static/x", "the page of `posts/"),
        ("permalink: /", "static/x", "the home page is there"),
        ("permalink: /feed.html", "static/x", "a feed is there"),
        ("permalink: /.git/", "static/x", "no file can be published"),
        (
            "",
            "static/a/index.html",
            "the page of `posts/a.md` is there",
        ),
        ("", "static/feed.atom", "a feed is there"),
    ] {
        let blog = site("[feed]\npage = true");
        blog.post("a", "", "").post("b", front, "").put(file, "x");
        blog.refuse().has(&["path-taken", cause]);
    }
}

#[test]
fn a_link_that_leads_nowhere_is_named_with_its_line_unless_it_is_written_in_full() {
    let blog = site("");
    blog.put("public/cv.pdf", "By hand").post("b", "", "");
    blog.post(
        "a",
        "",
        "[1](/b) [2](/cv.pdf) [3](https://blog.example/shop/) [4](/) [5](/feed.atom)",
    );
    blog.run(0, &["build", "--strict"]);
    blog.post("a", "", "Text\n\n[Gone](/gone/)").build().has(&[
        "dead-link",
        "posts/a.md:8",
        "https://blog.example/gone/",
    ]);
    blog.post("a", "", "![](gone.png) [Gone](gone.md)")
        .build()
        .lacks(&["dead-link"]);
}

#[test]
fn it_is_an_error_beside_a_generator_a_built_site_or_encryption() {
    for file in ["hugo.toml", "mkdocs.yml"] {
        let blog = site("");
        blog.put(file, "")
            .refuse()
            .has(&["atomgen.toml:6", "generator writes its pages"]);
        blog.configure("write_pages = true\ngenerator = 'none'")
            .build();
    }
    site("[built]\nselector = 'main'")
        .refuse()
        .has(&["built site has pages"]);
    site("")
        .put("public/index.html", "")
        .run(1, &["build", "--built", "public"])
        .has(&["built site has pages"]);
    site("[encrypt]").refuse().has(&["what the feed encrypts"]);
}

#[test]
fn a_template_of_the_users_makes_pages_that_are_ours_too() {
    let blog = site("[templates]\nsite = 'site.html'");
    let template = "{{ root }} {% if post %}{{ post.title }} {{ post.content }}{% endif %}\
        {% for entry in entries %}{{ entry.url }}{% endfor %}";
    blog.put("site.html", template)
        .post("a", "", "Text")
        .run(0, &["build", "--strict"]);
    has(&blog.read("public/a/index.html"), &["../ a <p>Text</p>"]);
    has(&blog.read("public/index.html"), &["./ ./a/"]);
    blog.put("site.html", "{{ psot }}")
        .remove("posts/a.md")
        .build()
        .has(&["unknown-variable"]);
    assert_eq!(published(&blog), ["index.html"]);
}

#[test]
fn with_drafts_the_pages_link_to_each_other_on_the_disk() {
    let blog = site("");
    blog.post("a", "draft: true", "[B](b.md#end)")
        .post("b", "", "");
    blog.run(0, &["build", "--drafts", "--output", ".atomgen/site"]);
    has(
        &blog.read(".atomgen/site/index.html"),
        &["./a/index.html", "Draft"],
    );
    has(
        &blog.read(".atomgen/site/a/index.html"),
        &["../b/index.html#end", "\"../index.html\""],
    );
    assert_eq!(blog.output().len(), 0);
}

#[test]
fn a_large_file_that_changes_within_its_size_is_copied_again() {
    let blog = site("");
    for byte in [1, 2] {
        blog.put("static/talk.mp3", vec![byte; 1 << 20]).build();
        assert_eq!(
            fs::read(blog.root.join("public/talk.mp3")).unwrap(),
            vec![byte; 1 << 20]
        );
        blog.build().has(&["0 files written"]);
    }
}

#[test]
fn the_hook_commits_the_staged_pages_and_copies_and_their_removal() {
    let blog = site("");
    blog.git(&["init"]);
    blog.run(0, &["hook", "install"]);
    blog.post("tea/index", "", "![](cup.png)")
        .put("posts/tea/cup.png", "staged")
        .put("static/a.css", "a");
    blog.git(&["add", "--all"]);
    blog.put("posts/tea/cup.png", "SECRET")
        .put("static/SECRET.txt", "")
        .post("SECRET", "", &prose(1))
        .build();
    blog.remove("static/a.css").git(&["commit", "-m", "Tea"]);
    assert_eq!(
        blog.git(&["show", "HEAD:public/tea/cup.png", "HEAD:public/a.css"]),
        "stageda"
    );
    lacks(&blog.git(&["show"]), &["SECRET"]);

    // A build by hand has removed them from the disk before the hook runs.
    blog.git(&["rm", "--force", "posts/tea/index.md"]);
    blog.build();
    blog.git(&["commit", "-m", "No tea"]);
    lacks(&blog.git(&["ls-files", "public"]), &["tea"]);
}

#[test]
fn a_copy_is_the_same_where_git_converts_line_ends() {
    let blog = site("");
    blog.put("static/a.css", "a\nb\n").build();
    blog.put(".gitattributes", "*.css text eol=crlf")
        .git(&["init"]);
    blog.commit_all();
    blog.remove("static/a.css")
        .remove("public/a.css")
        .git(&["checkout", "."]);
    blog.run(0, &["build", "--check", "--strict"]);
    blog.put("static/a.css", "c\r\n")
        .run(0, &["build", "--strict"]);
    assert_eq!(blog.read("public/a.css"), "c\n");
}

#[test]
fn without_pages_a_file_beside_a_post_has_its_own_address_or_a_warning() {
    for output in ["'.'", "'public'"] {
        let blog = Blog::new("");
        with_permalink(&blog, "false");
        blog.put(
            "atomgen.toml",
            blog.read("atomgen.toml").replace("'public'", output),
        );
        blog.post(
            "tea/index",
            "image: b.png\natom: {enclosures: [c.mp3]}",
            "![](a.png)",
        );
        let files = ["posts/tea/a.png", "posts/tea/b.png", "posts/tea/c.mp3"];
        for file in files {
            blog.put(file, "x");
        }
        if output == "'.'" {
            blog.run(0, &["build", "--strict"]);
            has(
                &blog.read("feed.atom"),
                &files
                    .map(|file| format!("{URL}{file}"))
                    .each_ref()
                    .map(String::as_str),
            );
        } else {
            blog.build().has(&["unpublished-file"]).has(&files);
        }
    }
}

const INIT: [&str; 7] = ["init", "--url", URL, "--title", "T", "--author", "A"];

#[test]
fn init_turns_pages_on_only_where_there_is_no_generator_and_no_page() {
    for (file, is_on) in [
        ("README.md", true),
        ("posts/demo/demo.html", true),
        ("index.html", false),
        ("layouts/post.html", false),
        ("mkdocs.yml", false),
        ("hugo.toml", false),
    ] {
        let blog = Blog::empty();
        let said = blog.put(file, "").run(0, &INIT);
        assert_eq!(said.text.contains("write_pages"), is_on, "{file}");
        assert_eq!(
            blog.read("atomgen.toml").contains("\nwrite_pages = true"),
            is_on
        );
    }
}

#[test]
fn the_workflow_of_a_site_without_a_generator_needs_no_command() {
    let (new, without_links) = (Blog::empty(), Blog::new(""));
    with_permalink(&without_links, "false");
    for blog in [new, without_links] {
        let said = blog.run(
            0,
            &[&INIT[..], &["--workflow", "--action", "a/atomgen@v1"]].concat(),
        );
        said.lacks(&["warning", "note"]);
        let workflow = blog.read(".github/workflows/pages.yml");
        has(
            &workflow,
            &["BUILT: \"public\"", "output: ${{ env.BUILT }}"],
        );
        lacks(&workflow, &["exit 1", "built:"]);
        blog.build();
    }
}

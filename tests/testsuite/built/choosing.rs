//! Which files are posts, by the evidence of their pages.

use std::cell::Cell;

use super::{page, site, with_head};
use crate::harness::{Blog, Said, URL, has, lacks, prose};

/// A site whose files each get a page, and have their paths for titles.
struct Writer {
    blog: Blog,
    written: Cell<u64>,
}

impl Writer {
    fn new(files: &[&str]) -> Self {
        let writer = Self {
            blog: site(""),
            written: Cell::new(0),
        };
        for file in files {
            writer.add(file, "date: 2024-03-01");
        }
        writer
    }

    /// Returns the page's address.
    fn add(&self, file: &str, front: &str) -> String {
        self.add_as(file, front, page)
    }

    fn add_as(&self, file: &str, front: &str, template: fn(&str, &str) -> String) -> String {
        let number = self.written.get() + 1;
        self.written.set(number);
        let text = prose(number);
        self.blog
            .put(file, format!("---\ntitle: '{file}'\n{front}\n---\n{text}"))
            .put(
                &format!("public/{number}.html"),
                template(file, &format!("<p>{text}</p>")),
            );
        format!("{URL}{number}.html")
    }

    fn feed(&self, links: &[String]) {
        let items: String = links
            .iter()
            .map(|link| format!("<item><link>{link}</link></item>"))
            .collect();
        self.blog.put(
            "public/rss.xml",
            format!("<rss><channel>{items}</channel></rss>"),
        );
    }

    /// The files that become entries, and what the build says.
    #[track_caller]
    fn posts(&self) -> (Vec<String>, Said) {
        let said = self.blog.build();
        self.blog.run(0, &["build", "--check"]);
        let mut titles = self.blog.titles();
        titles.sort();
        (titles, said)
    }
}

fn slides(title: &str, body: &str) -> String {
    format!("<title>{title}</title><div class=deck><section class=slide>{body}</section></div>")
}

#[test]
fn a_dated_file_with_a_page_like_the_others_is_a_post_wherever_it_lies() {
    for files in [
        &[
            "docs/garden/a.md",
            "docs/garden/b.md",
            "docs/kitchen/bread/c.md",
        ][..],
        &[
            "app/(a)/tide/page.mdx",
            "app/(a)/wind/page.mdx",
            "app/(a)/writing/page.mdx",
        ],
        &[
            "content/posts/a.md",
            "content/posts/b.md",
            "content/recipes/c.md",
        ],
        &["blog/a.md", "logbook/2024/b/index.md", "src/til/c.mkdown"],
    ] {
        let (posts, said) = Writer::new(files).posts();
        assert_eq!(posts, files);
        said.has(&["posts-found"]).lacks(&["warning"]);
    }
}

#[test]
fn a_section_with_another_template_is_posts_once_it_is_most_of_the_main_feed() {
    let writer = Writer::new(&[]);
    writer.blog.put("hugo.toml", "title = 'T'");
    let mut links = vec![writer.add("content/post/a.md", "date: 2024-03-01")];
    for (name, expected) in [("a", 1), ("b", 3)] {
        let file = format!("content/letters/{name}.md");
        links.push(writer.add_as(&file, "date: 2024-03-01", slides));
        writer.feed(&links);
        assert_eq!(writer.posts().0.len(), expected);
    }
}

#[test]
fn cards_slides_and_lone_pages_stay_out_and_are_named() {
    let writer = Writer::new(&[
        "content/posts/a.md",
        "content/posts/b.md",
        "content/kolofon.md",
    ]);
    writer.blog.put("hugo.toml", "title = 'T'");
    for name in ["a", "b", "c"] {
        writer.add_as(
            &format!("content/decks/{name}.md"),
            "date: 2024-03-01",
            slides,
        );
        let card = format!("content/work/{name}.md");
        let front = format!("---\ntitle: Card {name}\ndate: 2024-03-01\n---\n");
        let html = page(&format!("Card {name}"), "");
        writer
            .blog
            .put(&card, front)
            .put(&format!("public/work/{name}/index.html"), html);
    }
    writer.add("content/projects/a.md", "date: 2024-03-01");
    writer.add("content/publication/article/a.md", "date: 2024-03-01");
    let (posts, said) = writer.posts();
    assert_eq!(posts, ["content/posts/a.md", "content/posts/b.md"]);
    said.lacks(&["warning"]);
    let report = writer.blog.run(0, &["build", "--format", "json"]);
    assert_eq!(report.json()["left_out"].as_array().unwrap().len(), 9);
    report.has(&[
        "such as About",
        "not made like",
        "without any text",
        "is named like",
    ]);
}

#[test]
fn the_sites_feed_decides_before_likeness_and_names() {
    let writer = Writer::new(&[]);
    let listed = [
        writer.add("posts/a.md", "date: 2024-01-01"),
        writer.add_as("projects/b.md", "date: 2024-02-01", slides),
        writer.add("posts/c.md", "date: 2024-03-01"),
    ];
    writer.add("scraps/d.md", "date: 2024-02-02");
    writer.add("logbook/e.md", "date: 2020-01-01");
    writer.feed(&listed);
    let (posts, said) = writer.posts();
    assert_eq!(
        posts,
        ["logbook/e.md", "posts/a.md", "posts/c.md", "projects/b.md"]
    );
    said.has(&["scraps/d.md", "feeds leave its section out"]);

    // One that lacks the newest post is stale.
    writer.feed(&listed[..2]);
    assert_eq!(writer.posts().0.len(), 5);
}

#[test]
fn hugos_main_sections_decide_unless_the_site_has_none_of_them() {
    let files = ["content/a/x.md", "content/posts/y.md", "content/talks/z.md"];
    for (sections, expected) in [
        ("['talks', 'a']", [files[0], files[2]]),
        ("['blog']", [files[0], files[1]]),
    ] {
        let writer = Writer::new(&files);
        writer
            .blog
            .put("hugo.toml", format!("[params]\nmainSections = {sections}"));
        assert_eq!(writer.posts().0, expected);
    }
}

#[test]
fn a_site_with_a_lock_gets_only_the_new_posts_of_a_folder_that_did_not_count() {
    let writer = Writer::new(&["blog/a.md"]);
    writer.posts();
    writer.add("logbook/old.md", "date: 2023-01-01");
    let (posts, said) = writer.posts();
    assert_eq!(posts, ["blog/a.md"]);
    said.has(&["logbook/old.md", r#"posts = ["blog", "logbook"]"#])
        .lacks(&["warning"]);
    has(&writer.blog.read("atomgen.lock"), &["version 1"]);

    writer.add("logbook/new.md", "date: 2024-04-01");
    writer.posts();
    writer.add("blog/b.md", "date: 2024-05-01");
    assert_eq!(
        writer.posts().0,
        ["blog/a.md", "blog/b.md", "logbook/new.md"]
    );

    let settings = writer.blog.read("atomgen.toml");
    writer.blog.put(
        "atomgen.toml",
        format!("posts = ['blog', 'logbook']\n{settings}"),
    );
    assert_eq!(writer.posts().0.len(), 4);
    writer.blog.put("atomgen.toml", settings);
    assert_eq!(writer.posts().0.len(), 4);
}

#[test]
fn an_old_post_with_a_rare_extension_does_not_arrive_as_new() {
    let writer = Writer::new(&["posts/a.md"]);
    writer.posts();
    writer.add("posts/old.mkdown", "date: 2020-01-01");
    writer.add("posts/new.mkdown", "date: 2024-04-01");
    let (posts, said) = writer.posts();
    assert_eq!(posts, ["posts/a.md", "posts/new.mkdown"]);
    said.has(&["posts/old.mkdown", r#"posts = ["posts"]"#]);
    writer.blog.configure("").build().has(&["old-post"]);
    writer.blog.configure("posts = 'posts'").build();
    assert_eq!(writer.blog.titles().len(), 3);
}

#[test]
fn a_line_that_an_earlier_hook_wrote_does_not_make_an_old_post_new() {
    let writer = Writer::new(&["content/posts/a.md"]);
    writer.add("content/recipes/old.md", "date: 2020-01-01");
    let blog = &writer.blog;
    blog.put(".gitignore", "public\n").git(&["init"]);
    blog.git(&["add", "--all"]);
    blog.run(0, &["hook", "run"]);
    has(&blog.read("atomgen.lock"), &["content/recipes/old.md"]);
    assert_eq!(writer.posts().0, ["content/posts/a.md"]);
}

#[test]
fn the_hook_follows_the_posts_that_only_the_built_site_has_shown() {
    let writer = Writer::new(&["blog/a.md", "logbook/b.md", "logbook/c.md"]);
    writer.add("logbook/draft.md", "date: 2024-03-01\ndraft: true");
    let blog = &writer.blog;
    blog.put(".gitignore", "public\n").git(&["init"]);
    blog.run(0, &["hook", "install"]);
    writer.posts();
    let (lock, ids) = (blog.read("atomgen.lock"), blog.ids());
    blog.commit_all();
    assert_eq!(blog.git(&["show", "HEAD:atomgen.lock"]), lock);

    blog.git(&["mv", "logbook/b.md", "logbook/moved.md"]);
    blog.commit_all();
    let lock = blog.read("atomgen.lock");
    has(&lock, &["logbook/moved.md"]);
    writer.posts();
    assert_eq!((blog.read("atomgen.lock"), blog.ids()), (lock.clone(), ids));

    // A hook that makes its feed from the Markdown does not read that folder, and deletes nothing.
    let settings = format!("url = '{URL}'\n{}", super::BASICS);
    blog.put("atomgen.toml", settings).commit_all();
    assert_eq!(blog.read("atomgen.lock"), lock);
}

#[test]
fn front_matter_that_is_not_valid_gives_what_can_be_read() {
    let blog = site("");
    let heads = [
        "+++\ntitle = \"A\"\ndate = Date(2021, 3, 20)\nrss = \"On \\(x\\) and y\"\n+++",
        "---\ntitle: B: the hull\ndate: 2021-03-20 09:15\nsummary: One line.\nAnd one more.\n---",
        "---\ntitle: \"C\ntags: [a, b\ndate: 2021-03-20\n---",
    ];
    for (number, (head, title)) in (1..).zip(heads.iter().zip(["A", "B: the hull", "C"])) {
        let text = prose(number);
        blog.put(&format!("posts/{number}.md"), format!("{head}\n{text}"))
            .put(
                &format!("public/x{number}.html"),
                page(title, &format!("<p>{text}</p>")),
            );
    }
    blog.git(&["init"]);
    blog.git(&["add", "posts", "atomgen.toml"]);
    blog.run(0, &["hook", "run"]).lacks(&["warning"]);
    blog.run(0, &["build", "--strict"]);
    blog.run(0, &["hook", "run", "--check"]);
    for title in ["A", "B: the hull", "C"] {
        has(&blog.entry(title).updated.to_rfc3339(), &["2021-03-20"]);
    }
    assert_eq!(
        blog.entry("B: the hull").summary.unwrap().value,
        "One line. And one more."
    );
}

#[test]
fn a_key_that_might_hide_a_post_and_cannot_be_read_hides_it() {
    for line in [
        "hidden: [yes",
        "draft true",
        "draft：true",
        "published: {when",
        "params: {a: 1, private: true",
        "extra:\n  a: b: c\n  password: x",
    ] {
        let writer = Writer::new(&["posts/open.md"]);
        writer.add("posts/unclear.md", &format!("{line}\ndate: 2024-03-01"));
        let (posts, said) = writer.posts();
        assert_eq!(posts, ["posts/open.md"], "{line}");
        said.has(&["posts/unclear.md"]);
    }
}

#[test]
fn a_hook_that_keeps_only_the_lock_skips_a_faulty_post_and_needs_no_author() {
    let blog = Blog::empty();
    blog.put("atomgen.toml", format!("url = '{URL}'\n{}", super::FIND))
        .post("good", "", &prose(1))
        .post("faulty", "atom: {published: soon}", &prose(2))
        .git(&["init"]);
    blog.run(0, &["hook", "install"]);
    blog.commit_all();
    let lock = blog.read("atomgen.lock");
    has(&lock, &["posts/good.md"]);
    lacks(&lock, &["faulty"]);
}

#[test]
fn a_post_in_other_markup_is_named_with_the_pages_and_without() {
    let writer = Writer::new(&["posts/a.md"]);
    let blog = &writer.blog;
    let dated = "<meta property=article:published_time content=2021-02-03>";
    blog.put("posts/b.njk", "---\ndate: 2024-01-01\n---\n<p>Text")
        .put("posts/plots.ipynb", "{\"cells\": []}")
        .put(
            "public/plots/index.html",
            with_head(&page("Plots", ""), dated),
        )
        .put("posts/data.ipynb", "{\"cells\": []}")
        .put("posts/list.njk", "---\ntitle: All\n---");
    blog.build()
        .has(&["posts/b.njk", "posts/plots.ipynb"])
        .lacks(&["data.ipynb", "list.njk"]);
    blog.configure("")
        .build()
        .has(&["posts/b.njk"])
        .lacks(&["data.ipynb", "list.njk"]);
}

#[test]
fn a_fuller_copy_that_nothing_tells_apart_is_warned_of_and_loses_if_it_lies_below_the_other() {
    let (start, rest) = (prose(1), prose(2));
    for (fuller, winner) in [("members/x/a", "/x/a/"), ("y/a", "/y/a/")] {
        let blog = site("");
        let whole = page("a", &format!("<p>{start}</p><p>{rest}</p>"));
        blog.post("a", "", &format!("{start}\n\n{rest}"))
            .put(
                "public/x/a/index.html",
                page("a", &format!("<p>{start}</p>")),
            )
            .put(&format!("public/{fuller}/index.html"), whole);
        blog.build().has(&["warning", "fits as well"]);
        assert_eq!(blog.pages(), [winner]);
    }
}

#[test]
fn of_two_versions_of_a_page_the_published_one_wins() {
    let (start, rest) = (prose(1), prose(2));
    let whole = page("a", &format!("<p>{start}</p><p>{rest}</p>"));
    let teaser = page("a", &format!("<p>{start}</p>"));
    let hidden = with_head(&whole, "<meta name=robots content=NOINDEX>");
    let sitemap = format!("<urlset><url><loc>{URL}long/way.html</loc></url></urlset>");
    for (front, files, winner) in [
        (
            "permalink: /x.html",
            [("x.html", &teaser), ("m.html", &whole), ("y.txt", &rest)],
            "/x.html",
        ),
        (
            "permalink: /m.html",
            [("x.html", &teaser), ("m.html", &hidden), ("y.txt", &rest)],
            "/x.html",
        ),
        (
            "",
            [
                ("a.html", &whole),
                ("long/way.html", &whole),
                ("sitemap.xml", &sitemap),
            ],
            "/long/way.html",
        ),
        (
            "",
            [
                ("b.html", &whole),
                ("long/a.html", &whole),
                ("y.txt", &rest),
            ],
            "/long/a.html",
        ),
    ] {
        let blog = site("");
        blog.post("a", front, &format!("{start}\n\n{rest}"));
        for (name, text) in files {
            blog.put(&format!("public/{name}"), text);
        }
        blog.build().lacks(&["fits as well"]);
        assert_eq!(blog.pages(), [winner]);
    }
}

#[test]
fn hyphenation_and_a_base_do_not_hide_a_page() {
    let blog = site("");
    let text = prose(1).replace('e', "é");
    let shown = text
        .replace('é', "e\u{301}")
        .replace('a', "a&shy;")
        .replace('o', "o<wbr>");
    let head = "<base href=/log/><link rel='Canonical' href=one>";
    blog.post("a", "title: Récif", &text).put(
        "public/log/one/index.html",
        with_head(
            &page("Re\u{301}\u{ad}cif", &format!("<p>{shown}</p>")),
            head,
        ),
    );
    blog.build().lacks(&["warning"]);
    assert_eq!(blog.pages(), ["/log/one"]);
}

#[test]
fn what_quartz_ignores_and_what_is_for_members_stays_out() {
    let config = "const config = {configuration: {ignorePatterns: ['inbox', '**/*.todo.md']}}\nexport default config";
    let blog = Blog::new("");
    blog.put("quartz.config.ts", config)
        .post("open", "", "Open")
        .post("inbox/a", "", "Secret")
        .post("deep/b.todo", "", "Secret")
        .post("paid", "visibility: paid", "Secret")
        .build();
    assert_eq!(blog.titles(), ["open", "paid"]);
    lacks(&blog.read("public/feed.atom"), &["Secret"]);

    blog.put("quartz.config.ts", "export default {}")
        .post("private/c", "", "Private")
        .build();
    lacks(&blog.read("public/feed.atom"), &["Private"]);
}

//! How files become posts: the walk, encodings and front matter.

use crate::harness::{Blog, has};

fn terms(blog: &Blog, title: &str) -> Vec<String> {
    blog.entry(title)
        .categories
        .into_iter()
        .map(|category| category.term)
        .collect()
}

#[test]
fn only_posts_are_read() {
    let blog = Blog::new("");
    for path in [
        "_index.md",
        ".git/a.md",
        ".hidden.md",
        "_drafts/a.md",
        "node_modules/a.md",
        "a.txt",
    ] {
        blog.put(
            &format!("posts/{path}"),
            "---\ntitle: No\ndate: 2024-01-01\n---\n",
        );
    }
    for path in ["README.md", "2024-01-03-bundle/readme.fr.md"] {
        blog.put(&format!("posts/{path}"), "# How to write a post");
    }
    for path in [
        "2024-01-02-Up.MD",
        "2024-01-03-bundle/index.markdown",
        "2024/01/04/deep.md",
        "2024-01-05-cafe\u{301} हिन्दी.md",
    ] {
        blog.put(&format!("posts/{path}"), "# Yes");
    }
    blog.put("posts/2024-01-06-other.rst", "")
        .build()
        .has(&["posts/2024-01-06-other.rst", "only Markdown"]);
    let report = blog.run(0, &["build", "--format", "json"]).json();
    assert_eq!(report["left_out"][0]["file"], "posts/2024-01-06-other.rst");
    assert_eq!(
        blog.pages(),
        [
            "/Up/",
            "/bundle/",
            "/caf%C3%A9%20%E0%A4%B9%E0%A4%BF%E0%A4%A8%E0%A5%8D%E0%A4%A6%E0%A5%80/",
            "/deep/"
        ]
    );
    assert_eq!(
        (blog.titles()[0].as_str(), blog.content("Yes").as_str()),
        ("Yes", "")
    );
}

#[test]
fn every_syntax_of_front_matter_gives_the_same_entry() {
    let blog = Blog::new("");
    let mut feeds = Vec::new();
    for head in [
        "---\ntitle: 1.10\ndate: 2024-03-01 10:00\ntags: [007, 1e3]\n---",
        "\n\n--- \nTitle: '1.10'\nDATE: 1 March 2024 10am\ntags:\n- 007\n- 1e3\n...",
        "---\nbase: &base {title: 1.10}\n<<: *base\npubDate: 2024-03-01T10:00\ntags: ['007',\n1e3]\n---",
        "+++\ntitle = 1.10\ndate = 2024-03-01 10:00:00\n[taxonomies]\ntags = ['007', 1e3]\n+++",
        "{\n\t\"title\": 1.10, \"date\": \"2024-03-01T10:00:00Z\", \"tags\": [\"\\u003007\", 1e3]\n}",
        "Title: 1.10\nDate: 2024-03-01 10:00\nTags: 007, 1e3",
        "title: 1.10\ndate: 2024/3/1 10:00:00\ntags:\n  - 007\n  - 1e3\n---",
        "title: 1.10\n# draft: true\ndate: 2024/3/1 10:00:00\ntags:\n\t- 007\n\t- 1e3\n-----",
        "------\ntitle: 1.10\ndate: 2024-03-01 10:00\ntags: [007, 1e3]\n\n---",
        "---\ntitle: 1.10\ndate: 2024-03-01 10:00\ntags: [007, 1e3]\n-----",
        "\"title\": 1.10, \"date\": \"2024-03-01 10:00\",\n\"tags\": [\"007\", 1e3]\n;;;",
        ";;;\n\"title\": 1.10, \"date\": \"2024-03-01 10:00\",\n\"tags\": [\"007\", 1e3]\n;;;",
        "<!-- \n.. title: 1.10\n.. date: 2024-03-01 10:00:00 UTC+00:00\n.. link:\n.. tags: 007, 1e3\n-->",
        ".. title: 1.10\n.. date: 2024-03-01 10:00:00 UTC\n.. tags: 007, 1e3",
    ] {
        blog.put("posts/a.md", format!("{head}\n\nBody.\n"))
            .build()
            .lacks(&["warning"]);
        assert_eq!(terms(&blog, "1.10"), ["007", "1e3"], "{head}");
        feeds.push(blog.read("public/feed.atom"));
    }
    feeds.dedup();
    assert_eq!(feeds.len(), 1, "{feeds:#?}");
}

#[test]
fn every_way_of_saving_a_post_gives_the_same_feed() {
    let texts = [
        (
            "Déjà vu",
            "Un été très chaud à Orléans, où l’on préfère la forêt.",
            encoding_rs::WINDOWS_1252,
        ),
        (
            "Привет",
            "Сегодня хорошая погода, и мы пойдём гулять в парк.",
            encoding_rs::WINDOWS_1251,
        ),
        (
            "日記",
            "今日は天気が良いので、公園へ散歩に行きました。",
            encoding_rs::SHIFT_JIS,
        ),
    ];
    for (title, body, code_page) in texts {
        let (blog, text) = (
            Blog::new(""),
            format!("---\ntitle: {title}\ndate: 2024-03-01\n---\n\n{body}\nMore.\n"),
        );
        blog.put("posts/a.md", &text).build();
        let (clean, marked) = (blog.output(), format!("\u{feff}{text}"));
        for form in [
            marked.clone().into_bytes(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked
                .chars()
                .flat_map(|c| u32::from(c).to_le_bytes())
                .collect(),
            text.replace('\n', "\r").into_bytes(),
            text.replace('\n', "\r\n").into_bytes(),
        ] {
            blog.put("posts/a.md", form).build().lacks(&["warning"]);
            assert_eq!(blog.output(), clean);
        }
        blog.put("posts/a.md", code_page.encode(&text).0)
            .build()
            .has(&["posts/a.md:2", code_page.name()]);
        assert_eq!(blog.output(), clean);
    }
}

#[test]
fn one_stray_byte_does_not_garble_the_rest() {
    let blog = Blog::new("");
    blog.put(
        "posts/2024-01-01-a.md",
        [&b"# a\n\n\xff "[..], "café déjà".as_bytes()].concat(),
    )
    .build()
    .has(&["a.md:3", "U+FFFD"]);
    assert_eq!(blog.content("a"), "<p>\u{fffd} café déjà</p>");
}

#[test]
fn what_generators_accept_is_at_most_a_warning() {
    let blog = Blog::new("");
    let front = "title: first\ntitle: \"a\nb\"\nlang: zh_cn\nupdated: never\nsummary: {x: 1}\nauthor: {name: N, email: no at}\nid: 42\nslug: [x]";
    blog.post("a", front, "")
        .build()
        .has(&["duplicate-key", "a.md:6", "a.md:7", "bad-email"]);
    let entry = blog.entry("a b");
    assert_eq!(
        (entry.updated, entry.summary, entry.authors[0].email.clone()),
        (entry.published.unwrap(), None, None)
    );
    has(
        &blog.read("public/feed.atom"),
        &["<entry xml:lang=\"zh-CN\">"],
    );
}

#[test]
fn an_unreadable_draft_flag_keeps_the_post_back() {
    let blog = Blog::new("");
    blog.post("a", "draft: maybe", "")
        .post("b", "draft: true\ndate: someday", "")
        .post("c", "draft: no", "")
        .build()
        .has(&["a.md:2", "counts as a draft"]);
    assert_eq!(blog.titles(), ["c"]);
}

#[test]
fn the_usual_keys_and_the_sites_own_are_understood() {
    let blog = Blog::new("[front_matter]\ntitle = 'headline'\ndate = 'meta.when'");
    blog.put("posts/a.md", "---\nheadline: H\nmeta: {when: 2024-01-01}\nlast_modified_at: 2024-02-02\nExcerpt: E\ncategory: Long name\ntags: a, b\nguid: urn:x:1\n---\n").build();
    let entry = blog.entry("H");
    assert_eq!(
        (
            entry.updated.to_rfc3339().as_str(),
            entry.summary.unwrap().as_str(),
            entry.id.as_str()
        ),
        ("2024-02-02T00:00:00+00:00", "E", "urn:x:1")
    );
    assert_eq!(terms(&blog, "H"), ["a", "b", "Long name"]);
}

#[test]
fn prose_with_a_colon_is_not_a_header() {
    let blog = Blog::new("");
    blog.put("posts/2024-01-01-quick-note.md", "Update: it works.\n")
        .build()
        .has(&["no-title"]);
    assert_eq!(blog.content("quick note"), "<p>Update: it works.</p>");
}

#[test]
fn syntax_errors_are_at_their_line_in_the_file() {
    for (text, place) in [
        ("\n---\ntitle: é\nx: a: b\n---\n", "a.md:4"),
        ("+++\ntitle = 'a'\ndate = soon\n+++\n", "a.md:3"),
        ("{\n\"title\": \"a\",\n\"date\": ,\n}\n", "a.md:3"),
        ("\"title\": \"a\",\n\"date\": ,\n;;;\n", "a.md:2:9"),
        ("---\ntitle: a\n\nNever closed", "a.md:1"),
    ] {
        Blog::new("").put("posts/a.md", text).refuse().has(&[place]);
    }
}

#[test]
fn a_no_break_space_that_breaks_the_syntax_is_named() {
    for (text, place) in [
        ("---\ntitle:\u{a0}a\ndate: 2024-01-01\n---\n", "a.md:2:7"),
        ("+++\ntitle\u{a0}= 'a'\n+++\n", "a.md:2:6"),
    ] {
        Blog::new("")
            .put("posts/a.md", text)
            .refuse()
            .has(&[place, "no-break space"]);
    }
    Blog::new("")
        .put("posts/a.md", "---\ntitle: a\u{a0}b\nx: a: b\n---\n")
        .refuse()
        .lacks(&["no-break space"]);
}

#[test]
fn forbidden_characters_go_with_a_warning_however_they_are_spelled() {
    let blog = Blog::new("");
    blog.post("a", "title: \"a\\x07\\tb\\nc\"", "x")
        .post("b", "", "one\u{1}\ttwo")
        .post("c", "", "&#8;x")
        .build()
        .has(&["a.md:2", "b.md:6", "c.md:6", "U+0008"]);
    assert_eq!(
        (
            blog.content("a\tb\nc").as_str(),
            blog.content("b").as_str(),
            blog.content("c").as_str()
        ),
        ("<p>x</p>", "<p>one\ttwo</p>", "<p>x</p>")
    );
}

#[test]
fn updated_can_come_from_git_where_a_move_is_no_edit() {
    let blog = Blog::new("updated = 'git'");
    let commit = |date: &str| {
        blog.git(&["add", "posts", "atomgen.toml"]);
        blog.git(&["commit", "-m", "Change", "--date", date]);
    };
    blog.post("a", "", "First words.")
        .post("b", "", "Other words.")
        .refuse()
        .has(&["no-history"]);
    blog.git(&["init"]);
    blog.build();
    commit("2024-04-01T00:00:00Z");
    blog.post("a", "", "Second words.");
    commit("2024-05-01T00:00:00Z");
    blog.git(&["mv", "posts/a.md", "posts/moved.md"]);
    commit("2024-06-01T00:00:00Z");
    blog.build();
    assert_eq!(
        ["a", "b"].map(|title| blog.entry(title).updated.to_rfc3339()),
        ["2024-05-01T00:00:00+00:00", "2024-03-01T10:00:00+00:00"]
    );

    blog.git(&["clone", "--depth", "1", "--no-local", ".", "../shallow"]);
    blog.run(1, &["-C", "../shallow", "build"])
        .has(&["shallow clone", "fetch-depth: 0"]);
}

#[test]
fn yaml_that_a_generator_accepts_is_accepted() {
    let cases: [(&str, &[&str]); 13] = [
        ("tags:\ttea", &["tea"]),
        ("tags:\t\t[tea,\t'a\tb']", &["tea", "a\tb"]),
        ("tags:\n\t- tea\n\t- milk", &["tea", "milk"]),
        ("tags:\n  - tea\n\t- milk\n\t\n\t# none", &["tea", "milk"]),
        ("tags:\n-\ttea", &["tea"]),
        ("extra:\n\tother:\t1\n\ttags:\n\t\t- tea", &["tea"]),
        ("tags: [tail -]", &["tail -"]),
        ("tags: [é -, -, it's]", &["é -", "-", "it's"]),
        ("tags: ['tea']# why", &["tea"]),
        ("extra: {tags: [tea,\nmilk]\n}", &["tea", "milk"]),
        ("extra:\n  tags:\n  - 'green\ntea'", &["green tea"]),
        ("tags: [\"\\ud83c\\udf75\"]", &["🍵"]),
        ("note: |\n\t[ isn't\n\t\tclosed\ntags:\ttea", &["tea"]),
    ];
    let blog = Blog::new("");
    for (front, tags) in cases {
        blog.post("a", front, "").build().lacks(&["warning"]);
        assert_eq!(terms(&blog, "a"), tags, "{front}");
    }
}

#[test]
fn a_configuration_may_have_tabs_too() {
    let blog = Blog::with(&[
        ("_config.yml", "title:\t\tT\npermalink:\t/notes/:title/\n"),
        ("_posts/2024-03-01-a.md", "---\ntitle: A\n---\n"),
    ]);
    blog.build();
    assert_eq!(blog.pages(), ["/notes/a/"]);
}

#[test]
fn findings_in_repaired_yaml_are_given_once_and_at_their_place() {
    let blog = Blog::new("");
    let front = "x: {y: 1, y: 2}\nextra:\n\tz: [a -]\n\tupdated:\tnever";
    let said = blog.post("a", front, "").build();
    said.has(&["a.md:5:11"]);
    assert_eq!(said.text.matches("stands twice").count(), 1);
    blog.post("a", "tags:\n\t- a\nx: a: b", "")
        .refuse()
        .has(&["a.md:4"]);
}

#[test]
fn pelicans_header_is_text_even_between_dashes() {
    let blog = Blog::with(&[("pelicanconf.py", "")]);
    for (head, title) in [
        ("Title: Tea: a guide\nDate: 2024-01-02\n---", "Tea: a guide"),
        ("---\nTitle: Tea #1\nDate: 2024-01-02\n---", "Tea #1"),
        ("---\ntitle: Tea: two\ndate: 2024-01-02\n---", "Tea: two"),
        ("---\ntitle: 'In YAML'\ndate: 2024-01-02\n---", "In YAML"),
    ] {
        blog.put("content/a.md", format!("{head}\nBody.\n")).build();
        assert_eq!(blog.content(title), "<p>Body.</p>");
    }
}

#[test]
fn what_only_looks_like_front_matter_stays_in_the_body() {
    let blog = Blog::new("");
    for (text, kept) in [
        ("-----\nAbove.\n\n-----\nBelow.", "Above."),
        ("\"Above,\" she said.\n;;;\nBelow.", "Above"),
        ("<!-- title: none -->\nBelow.", "Below."),
        ("Title: T\n\nNote: above\n-----\nBelow.", "Note: above</h2>"),
        ("---\ntitle: T\n----\nAbove.\n\n---\nBelow.", "Above."),
    ] {
        blog.put("posts/2024-01-01-a.md", text).build();
        let content = blog.entries().remove(0).content.unwrap().value.unwrap();
        has(&content, &[kept, "Below."]);
    }
}

#[test]
fn a_date_with_two_readings_is_read_as_the_generator_does() {
    let post = "---\ntitle: A\ndate: 04/09/2024 5pm\n---\n";
    let blog = Blog::with(&[("astro.config.mjs", ""), ("src/content/blog/a.md", post)]);
    blog.build();
    assert_eq!(
        blog.entry("A").updated.to_rfc3339(),
        "2024-04-09T17:00:00+00:00"
    );
    let plain = Blog::new("");
    plain.put("posts/a.md", post).refuse().has(&["ambiguous"]);
}

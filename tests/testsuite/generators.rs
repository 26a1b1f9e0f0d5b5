//! Each generator's conventions. `.ci/checks/test_generators.py` holds them against the real programs.

use crate::harness::{Blog, has};

const DATED: &str = "---\ntitle: T\ndate: 2024-03-01T10:00:00Z\n---\n";

fn dated(more: &str) -> String {
    format!("---\ndate: 2024-03-01T10:00:00Z\n{more}\n---\n# T")
}

#[test]
fn jekyll_needs_no_configuration_of_ours() {
    let blog = Blog::empty();
    blog.put("_config.yml", "url: https://blog.example\nbaseurl: /b\ntitle: J\ntimezone: Asia/Tokyo\npermalink: pretty\ndefaults:\n- {scope: {path: ''}, values: {author: ann}}");
    blog.put("_data/authors.yml", "ann: {name: Ann A, web: /ann}")
        .put(
            "News/_posts/2024-01-01-C++ & me.md",
            "---\ntitle: a\ndate: 2024-01-01 20:00 +0000\ncategories: X y\n---\n",
        );
    blog.put("about.md", DATED)
        .put("_posts/undated.md", DATED)
        .put("_site/_posts/2024-01-01-x.md", DATED);
    blog.run(0, &["build"])
        .has(&["feed.atom: 1 entry from 1 Jekyll post", "_posts/undated.md"]);
    has(
        &blog.read("feed.atom"),
        &[
            "https://blog.example/b/news/x/y/2024/01/02/C++-&amp;-me/",
            "<name>Ann A</name>",
            "https://blog.example/ann",
            "term=\"News\"",
        ],
    );
}

#[test]
fn hugo_has_languages_bundles_cascades_and_expiry() {
    let blog = Blog::with(&[
        (
            "config/_default/hugo.toml",
            "[languages.en]\n[languages.fr]\nlocale = 'fr-FR'",
        ),
        (
            "config/_default/permalinks.toml",
            "[page]\nnews = '/:year/:slug/'",
        ),
        ("content/posts/A B!/index.md", DATED),
        ("content/posts/A B!/index.fr.md", DATED),
        ("content/posts/A B!/resource.md", DATED),
        ("content/news/x.md", &dated("title: Héllo, World")),
        ("content/own.md", &dated("url: /some/where")),
        ("content/old.md", &dated("expiryDate: 2024-04-01")),
        ("content/later.md", &dated("publishDate: 2999-01-01")),
        (
            "content/wip/_index.md",
            "---\ncascade: {draft: true}\n---\n",
        ),
        ("content/wip/deep/x.md", DATED),
    ]);
    blog.build().has(&["1 expired", "1 future", "1 draft"]);
    assert_eq!(
        blog.pages(),
        [
            "/2024/h%C3%A9llo-world/",
            "/fr/posts/a-b/",
            "/posts/a-b/",
            "/some/where/"
        ]
    );
    has(
        &blog.read("public/feed.atom"),
        &["href=\"https://blog.example/fr/posts/a-b/\" hreflang=\"fr-FR\""],
    );
}

#[test]
fn zola_transliterates_and_honours_draft_sections() {
    let blog = Blog::with(&[
        (
            "config.toml",
            "base_url = 'https://blog.example'\n[languages.de]",
        ),
        ("content/Blog/2024-01-01_Élan 北京.md", "# T"),
        ("content/Blog/x.de.md", &dated("slug: Über uns")),
        (
            "content/y.md",
            "+++\ntitle = 'T'\npath = '2023/05/06/own'\n+++\n",
        ),
        ("content/wip/_index.md", "+++\ndraft = true\n+++\n"),
        ("content/wip/x.md", DATED),
    ]);
    blog.build().has(&["Zola posts", "1 draft"]);
    assert_eq!(
        blog.pages(),
        [
            "/2023/05/06/own/",
            "/Blog/elan-bei-jing/",
            "/de/Blog/uber-uns/"
        ]
    );
}

#[test]
fn hexo_cuts_the_slug_out_by_new_post_name() {
    let blog = Blog::with(&[
        (
            "_config.yml",
            "new_post_name: :year-:month-:day-:title.md\npermalink: :category/:i_month/:title.html",
        ),
        (
            "source/_posts/2024-03-01-My_Post.md",
            "---\ntitle: T\ncategories: [Tech, Web Dev]\n---\n",
        ),
        ("source/_posts/Été 2.0.md", DATED),
        ("source/_posts/_hidden.md", DATED),
    ]);
    blog.build();
    assert_eq!(
        blog.pages(),
        [
            "/Tech/Web-Dev/3/My_Post.html",
            "/uncategorized/3/Ete-2-0.html"
        ]
    );
}

#[test]
fn pelican_makes_the_slug_from_the_title() {
    let blog = Blog::with(&[
        ("pelicanconf.py", "raise SystemExit"),
        (
            "content/a.md",
            "Title: Déjà vu: what's new?\nDate: 2024-01-01\nAuthors: Doe, Ann; Roe, Bo\n\nText",
        ),
        (
            "content/b.md",
            "Title: B\nDate: 2024-01-01\nSlug: deja-vu-whats-new\nLang: fr\n\nTexte",
        ),
        (
            "content/c.md",
            "Title: C\nDate: 2024-01-01\nStatus: hidden\n\nText",
        ),
        ("content/pages/about.md", DATED),
    ]);
    blog.build();
    assert_eq!(
        blog.pages(),
        ["/deja-vu-whats-new-fr.html", "/deja-vu-whats-new.html"]
    );
    assert_eq!(
        blog.entries()[0]
            .authors
            .iter()
            .map(|author| author.name.as_str())
            .collect::<Vec<_>>(),
        ["Doe, Ann", "Roe, Bo"]
    );
    blog.put(
        "atomgen.toml",
        "url = 'https://blog.example'\ntitle = 'T'\nauthor = 'A'",
    )
    .run(0, &["build"])
    .has(&["STATIC_PATHS = [", "content/feed.atom"]);
}

#[test]
fn docusaurus_has_its_routes_and_its_author_file() {
    let blog = Blog::with(&[
        ("docusaurus.config.ts", ""),
        (
            "blog/authors.yml",
            "ann: {name: Ann A, url: 'https://ann.example'}",
        ),
        (
            "blog/news/2024-3-01-Big-Day/index.mdx",
            "---\ntitle: a\nauthors: [ann, {name: Guest}]\n---\nIntro\n\n{/* truncate */}\n\nRest",
        ),
        ("blog/2024-03-02-x.md", "---\ntitle: b\nslug: /own\n---\n"),
        ("blog/2024-03-03-y.md", "---\nunlisted: true\n---\n"),
        ("blog/_partial.mdx", DATED),
    ]);
    blog.build();
    assert_eq!(blog.pages(), ["/blog/2024/3/01/news/Big-Day", "/blog/own"]);
    let entry = blog.entry("a");
    assert_eq!(
        (
            entry.authors[0].uri(),
            entry.authors[1].name(),
            entry.summary.as_deref()
        ),
        (Some("https://ann.example"), "Guest", Some("<p>Intro</p>"))
    );
}

#[test]
fn eleventy_has_directory_data_and_permalink_templates() {
    let blog = Blog::with(&[
        ("eleventy.config.js", ""),
        ("src/posts/2024-01-01-a.md", "# T"),
        (
            "src/posts/own/own.json",
            r#"{"permalink": "/{{ page.date | date: '%Y' }}/{{ title | slugify }}/index.html"}"#,
        ),
        ("src/posts/own/b.md", &dated("title: Q&A Über")),
        ("src/posts/c.md", "---\ndate: git Created\n---\n"),
    ]);
    blog.build().has(&["src/posts/c.md", "no date"]);
    assert_eq!(
        blog.pages(),
        ["/2024/q-and-a-ueber/", "/posts/2024-01-01-a/"]
    );
}

#[test]
fn astro_has_collection_ids() {
    let blog = Blog::with(&[
        ("astro.config.mjs", ""),
        (
            "src/content/blog/2024/My Post v1.2.md",
            "---\ntitle: T\npubDate: 'Jul 08 2022'\n---\n",
        ),
    ]);
    blog.build();
    assert_eq!(blog.pages(), ["/blog/2024/my-post-v12/"]);
}

#[test]
fn where_the_configuration_is_code_the_missing_keys_are_named() {
    Blog::empty().put("astro.config.mjs", "").refuse().has(&[
        "`url` and `title` are not set",
        "Astro's configuration is code",
    ]);
}

#[test]
fn a_feed_that_the_generator_would_overwrite_is_named_with_its_switch() {
    let blog = Blog::with(&[
        ("hugo.toml", "baseURL = 'https://blog.example'\ntitle = 'T'"),
        ("content/a.md", DATED),
        ("atomgen.toml", "author = 'A'\n[feed]\npath = 'index.xml'"),
    ]);
    blog.run(0, &["build"])
        .has(&["feed-overwritten", "disableKinds", "static/index.xml"]);
    blog.put(
        "hugo.toml",
        "baseURL = 'https://blog.example'\ntitle = 'T'\ndisableKinds = ['RSS']",
    )
    .run(0, &["build", "--strict"]);
}

#[test]
fn only_keys_that_the_generator_reads_move_an_address() {
    let jekyll = Blog::with(&[
        ("_config.yml", "permalink: pretty"),
        (
            "_posts/2024-03-01-a.md",
            "---\ntitle: a\ncreated: 2020-01-01\n---\n",
        ),
    ]);
    jekyll.build();
    assert_eq!(jekyll.pages(), ["/2024/03/01/a/"]);
    let hugo = Blog::with(&[
        ("hugo.toml", ""),
        (
            "content/p.md",
            "---\ntitle: p\ndate: 2024-01-01\nparams: {slug: other}\n---\n",
        ),
        (
            "content/later.md",
            "---\ntitle: later\ndate: 2024-01-01\npubdate: 2999-01-01\n---\n",
        ),
    ]);
    hugo.build();
    assert_eq!(hugo.pages(), ["/p/"]);
}

#[test]
fn files_beside_a_post_are_linked_where_the_generator_publishes_them() {
    let hugo = Blog::with(&[
        ("hugo.toml", "[languages.en]\n[languages.fr]"),
        (
            "content/a/index.md",
            "---\ntitle: en\ndate: 2024-01-01\n---\n[x]({{< ref path=\"/a\" lang=\"fr\" >}})",
        ),
        (
            "content/a/index.fr.md",
            "---\ntitle: fr\ndate: 2024-01-01\n---\n![](i.png)",
        ),
        ("content/a/i.png", ""),
    ]);
    hugo.build();
    assert!(
        hugo.content("fr").contains("example/a/i.png")
            && hugo.content("en").contains("example/fr/a/\"")
    );
    let hexo = Blog::with(&[
        ("package.json", "{\"hexo\": {}}"),
        ("_config.yml", "permalink: posts/:title.html"),
        (
            "source/_posts/a.md",
            "---\ntitle: a\ndate: 2024-01-01\n---\n{% asset_img p.png %}",
        ),
    ]);
    hexo.build();
    assert!(hexo.content("a").contains("example/posts/a/p.png"));
}

#[test]
fn hugo_takes_a_slug_from_the_files_name_only_with_the_date() {
    for (sources, front, page) in [
        ("'date', ':filename'", "date: 2024-03-01", "/long/"),
        (
            "':default', ':filename'",
            "publishDate: 2024-03-01",
            "/long/",
        ),
        ("'date', ':filename'", "", "/short/"),
        ("':filename', ':default'", "date: 2024-03-01", "/short/"),
    ] {
        let config = format!("permalinks.posts = '/:slug/'\nfrontmatter.date = [{sources}]");
        let post = format!("---\ntitle: Long\n{front}\n---\n");
        let blog = Blog::with(&[
            ("hugo.toml", &config),
            ("content/posts/2024-03-01-short.md", &post),
        ]);
        blog.build();
        assert_eq!(blog.pages(), [page], "{sources} with {front}");
    }
}

//! Settings that are literals in a generator's Python or JavaScript configuration.

use crate::harness::Blog;

const POST: &str = "---\ntitle: Tea Time\ndate: 2024-03-01 12:00\n---\nText.";
const GUESS: &str = "guessed-link";

/// A site in which only the generator's configuration gives the address.
fn site(settings: &str, files: &[(&str, &str)]) -> Blog {
    let blog = Blog::with(files);
    blog.put("atomgen.toml", format!("output = 'public'\n{settings}"));
    blog
}

#[test]
fn pelicans_settings_are_read_with_those_for_publishing_on_top() {
    let config = "SITENAME = 'Notes'\nAUTHOR = u'Ann'\nSITEURL = ''\nTIMEZONE = 'Asia/Tokyo'\n\
        PATH = 'text'\nPAGE_PATHS = ['fixed']\nDEFAULT_LANG = 'de'\n\
        ARTICLE_URL = '{category}/{date:%Y/%b}/{slug}/'";
    let publish = "from pelicanconf import *\nSITEURL = 'https://blog.example/b'";
    let blog = site(
        "",
        &[
            ("pelicanconf.py", config),
            ("publishconf.py", publish),
            ("text/Hot Drinks/a.md", POST),
            ("text/fixed/about.md", POST),
        ],
    );
    blog.build().lacks(&["warning"]);
    assert_eq!(blog.pages(), ["/b/hot-drinks/2024/Mar/tea-time/"]);
    let feed = blog.feed_at("feed.atom");
    assert_eq!(
        (feed.title.as_str(), feed.authors[0].name(), feed.lang()),
        ("Notes", "Ann", Some("de"))
    );
    assert_eq!(feed.updated.to_rfc3339(), "2024-03-01T12:00:00+09:00");
}

#[test]
fn pelicans_slug_follows_its_settings_or_is_a_guess() {
    for (config, page) in [
        ("SLUGIFY_SOURCE = 'basename'", Some("/2024-03-01-a_b.html")),
        ("SLUGIFY_PRESERVE_CASE = True", Some("/Tea-Time.html")),
        (
            r"FILENAME_METADATA = r'(?P<date>\d{4}-\d\d-\d\d)-(?P<slug>.*)'",
            Some("/A_b.html"),
        ),
        ("FILENAME_METADATA = '.(?P<slug>[a-z]+)'", None),
        ("ARTICLE_URL = make()", None),
        ("ARTICLE_URL = '{series}/{slug}'", None),
        ("from shared import *", None),
    ] {
        let blog = Blog::with(&[
            ("pelicanconf.py", config),
            ("content/2024-03-01-A_b.md", POST),
        ]);
        assert_eq!(
            blog.build().text.contains(GUESS),
            page.is_none(),
            "{config}"
        );
        if let Some(page) = page {
            assert_eq!(blog.pages(), [page]);
        }
    }
}

#[test]
fn pelicans_default_status_makes_drafts() {
    let blog = Blog::with(&[
        ("pelicanconf.py", "DEFAULT_METADATA = {'status': 'draft'}"),
        ("content/a.md", POST),
        (
            "content/b.md",
            "Title: B\nDate: 2024-01-01\nStatus: published\n",
        ),
    ]);
    blog.build();
    assert_eq!(blog.titles(), ["B"]);
    blog.put("pelicanconf.py", "DEFAULT_METADATA = make('draft')");
    blog.build().has(&["unknown-drafts"]);
}

#[test]
fn docusaurus_gives_its_address_and_its_blogs_route() {
    let config = |base: &str, route: &str| {
        format!(
            "const config: Config = {{title: 'Docs', url: 'https://blog.example',\n\
            baseUrl: {base}, trailingSlash: true, presets: [['classic', {{blog: {{path: 'news', \
            routeBasePath: {route}}}}} satisfies Options]]}};\nexport default config;"
        )
    };
    let blog = site("author = 'A'", &[("news/a.md", POST)]);
    let name = "docusaurus.config.ts";
    blog.put(name, config("base()", "'/'"))
        .refuse()
        .has(&["`url` is not set"]);
    blog.put(name, config("'/d/'", "'/'"))
        .build()
        .lacks(&["warning"]);
    assert_eq!(blog.pages(), ["/d/a/"]);
    blog.put(name, config("'/d/'", "route()"))
        .build()
        .has(&[GUESS, "routeBasePath"]);
}

#[test]
fn astros_route_is_the_path_of_the_page_that_shows_the_collection() {
    let config = "export default defineConfig({site: 'https://blog.example', base: '/b', \
        trailingSlash: 'never', integrations: [mdx()]})";
    let route = |collection: &str, value: &str| {
        format!(
            "(await getCollection(\"{collection}\"))\
            .map(post => ({{ params: {{ slug: {value} }} }}))"
        )
    };
    let blog = site(
        "title = 'T'\nauthor = 'A'",
        &[
            ("astro.config.mjs", config),
            ("src/content/blog/a.md", POST),
            ("src/pages/work/[slug].astro", &route("work", "post.id")),
            ("src/pages/notes/[...slug].astro", &route("blog", "post.id")),
        ],
    );
    blog.build().lacks(&["warning"]);
    assert_eq!(blog.pages(), ["/b/notes/a"]);
    blog.put(
        "src/pages/notes/[...slug].astro",
        route("blog", "dated(post.id)"),
    );
    blog.build().has(&[GUESS, "src/pages"]);
}

#[test]
fn eleventy_gives_its_folders_and_the_literals_of_its_data() {
    let config = "export default function (e) {}\n\
        export const config = {pathPrefix: '/b/', dir: {input: 'web', data: '../data'}};";
    let metadata = "export default {title: 'T', url: 'https://blog.example', author: {name: 'A'}}";
    let blog = site(
        "",
        &[
            ("eleventy.config.js", config),
            ("data/metadata.js", metadata),
            ("web/posts/tea/2024-03-01-index.md", POST),
        ],
    );
    blog.build().lacks(&["warning"]);
    assert_eq!(blog.pages(), ["/b/posts/tea/2024-03-01-index/"]);
    let data = "web/posts/posts.11tydata.js";
    blog.put(
        data,
        "module.exports = {permalink: '/{{ page.fileSlug }}/'}",
    )
    .build();
    assert_eq!(blog.pages(), ["/b/tea/"]);
    blog.put(
        data,
        "module.exports = {eleventyComputed: {permalink: (data) => data.x}}",
    );
    blog.build()
        .has(&["posts.11tydata.js:1", "needs the site's own code"]);
}

#[test]
fn only_an_early_zola_keeps_a_slug_as_typed() {
    for (setting, page) in [("", "/a-b/"), ("generate_rss = true", "/a--b/")] {
        let blog = Blog::with(&[
            ("zola.toml", setting),
            (
                "content/a.md",
                "+++\ndate = 2018-03-01\nslug = 'a--b'\n+++\n# T",
            ),
        ]);
        blog.build();
        assert_eq!(blog.pages(), [page]);
    }
}

#[test]
fn code_that_leaves_an_address_as_it_is_gets_no_warning() {
    let data = "posts/posts.11tydata.js";
    let blog = Blog::with(&[("eleventy.config.js", ""), ("posts/a.md", POST)]);
    for (value, is_known) in [
        ("data.draft ? false : data.permalink", true),
        ("data.draft ? '/drafts/' : data.permalink", false),
        ("data.permalink || made(data)", false),
    ] {
        blog.put(
            data,
            format!("export default {{eleventyComputed: {{permalink: data => {value}}}}}"),
        );
        assert_eq!(blog.build().text.contains("warning"), !is_known, "{value}");
    }

    let blog = Blog::with(&[("astro.config.mjs", ""), ("src/content/blog/a.md", POST)]);
    for (value, is_known) in [
        (r"post.id.replace(/\.mdx?$/, '')", true),
        (r"post.id.replace(/^\d+-/, '')", false),
    ] {
        let page = format!("const slug = {value}; return {{ params: {{ slug }} }};");
        blog.put("src/pages/blog/[slug].astro", page);
        assert_eq!(blog.build().text.contains(GUESS), !is_known, "{value}");
    }
}

#[test]
fn front_matter_in_javascript_gives_its_literals_and_publishes_no_doubtful_draft() {
    let blog = Blog::with(&[("eleventy.config.js", "")]);
    for (name, code) in [
        ("a", "const title = 'A'\nconst f = () => 1"),
        ("b", "{ title: 'B', f() {} }"),
        ("c", "const title = 'C';\nconst draft = true;"),
        ("d", "{ title: 'D', draft: isEarly() }"),
    ] {
        blog.put(
            &format!("posts/2024-03-01-{name}.md"),
            format!("---js\n{code}\n---\nText."),
        );
    }
    blog.build();
    assert_eq!(blog.titles(), ["B", "A"]);
    assert_eq!(blog.content("A"), "<p>Text.</p>");
}

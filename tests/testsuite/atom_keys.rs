//! All of Atom, from front matter and the configuration.

use crate::harness::{Blog, has, lacks};

fn document(settings: &str, atom: &str) -> String {
    let blog = Blog::new(settings);
    blog.post("a", &format!("summary: S\natom: {atom}"), "")
        .build()
        .lacks(&["warning"]);
    blog.read("public/entries/2024/a.atom")
}

#[test]
fn the_configuration_describes_the_feed() {
    let blog = Blog::new(
        "subtitle = { html = '<b onclick=x>B</b>', lang = 'de' }\nrights = { xhtml = 'a<br>b' }\nicon = 'i.png'\nlogo = '/l.png'\nlanguage = 'en_gb'\n\
         contributors = ['pat']\ncategories = [{ term = 't', scheme = 'urn:x:s', label = 'L' }]\nlinks = [{ rel = 'license', href = 'licence/' }]\n\
         extensions = { 'x:note' = 'hi' }\nattributes = { 'x:mark' = '1' }\n[namespaces]\nx = 'urn:x:ns'\nunused = 'urn:x:unused'\n\
         [people.pat]\nname = 'Pat'\nemail = 'p@blog.example'\nextensions = { 'x:role' = 'editor' }\n\
         [feed]\nid = 'urn:x:feed'\nbase = 'b/'\nhub = 'https://hub.example/'\ngenerator = { name = 'G', version = '1', uri = 'https://g.example/' }",
    );
    blog.build();
    let feed = blog.read("public/feed.atom");
    has(
        &feed,
        &[
            "xml:lang=\"en-GB\" xml:base=\"https://blog.example/b/\" xmlns:x=\"urn:x:ns\" x:mark=\"1\">",
            "<id>urn:x:feed</id>",
            "<subtitle type=\"html\" xml:lang=\"de\">&lt;b>B&lt;/b></subtitle>",
            "<rights type=\"xhtml\"><div xmlns=\"http://www.w3.org/1999/xhtml\">a<br/>b</div></rights>",
            "<icon>https://blog.example/i.png</icon>",
            "<logo>https://blog.example/l.png</logo>",
            "<email>p@blog.example</email>\n    <x:role xmlns:x=\"urn:x:ns\">editor</x:role>\n  </contributor>",
            "<category term=\"t\" scheme=\"urn:x:s\" label=\"L\"/>",
            "<link rel=\"license\" href=\"https://blog.example/licence/\"/>",
            "<link rel=\"hub\" href=\"https://hub.example/\"/>",
            "<generator uri=\"https://g.example/\" version=\"1\">G</generator>",
            "<x:note xmlns:x=\"urn:x:ns\">hi</x:note>",
        ],
    );
    lacks(&feed, &["unused"]);
}

#[test]
fn the_atom_table_describes_an_entry() {
    let atom = "\n  title: {html: A <i>b</i>}\n  rights: CC0\n  lang: fr\n  contributors: [{name: C, uri: /c}]\n  namespaces: {g: 'urn:x:g'}\n  \
                links: [{rel: 'urn:x:rel', href: x.pdf, type: application/pdf, hreflang: de, title: \"a\\n\\\"b\\\"\", length: 3}]\n  \
                extensions: {'g:place': {'@id': 1, 'g:name': [A, <B>]}}\n  replies: {href: '#comments', count: 2}\n  \
                source: {id: 'urn:x:other', title: Other, updated: 2020-01-01, author: Origin, links: [{rel: self, href: 'https://o.example/f'}]}";
    has(
        &document("", atom),
        &[
            "xml:lang=\"fr\"",
            "<title type=\"html\">A &lt;i>b&lt;/i></title>",
            "<rights>CC0</rights>",
            "<uri>https://blog.example/c</uri>",
            "<link rel=\"urn:x:rel\" type=\"application/pdf\" href=\"https://blog.example/a/x.pdf\" hreflang=\"de\" title=\"a&#10;&quot;b&quot;\" length=\"3\"/>",
            "<g:place xmlns:g=\"urn:x:g\" id=\"1\"><g:name>A</g:name><g:name>&lt;B&gt;</g:name></g:place>",
            "rel=\"replies\" type=\"text/html\" href=\"https://blog.example/a/#comments\" xmlns:thr=\"http://purl.org/syndication/thread/1.0\" thr:count=\"2\"",
            "<source>\n    <id>urn:x:other</id>",
            "</updated>\n  <author>\n    <name>Origin</name>",
        ],
    );
}

#[test]
fn the_table_is_also_found_where_zola_and_hugo_keep_their_extras() {
    let blog = Blog::new("");
    blog.put(
        "posts/z.md",
        "+++\ntitle = 'z'\ndate = 2024-01-01\n[extra.atom]\nid = 'urn:x:z'\n+++\n",
    )
    .post("h", "params: {atom: {skip: true}}", "")
    .build();
    assert_eq!(blog.ids().into_values().collect::<Vec<_>>(), ["urn:x:z"]);
}

#[test]
fn content_of_every_kind_is_carried_as_its_type_demands() {
    for (content, written) in [
        (
            "{text: a < b}",
            "type=\"text\" xml:base=\"https://blog.example/a/\">a &lt; b<",
        ),
        (
            "{text: 'a,b', type: text/csv}",
            "type=\"text/csv\" xml:base=\"https://blog.example/a/\">a,b<",
        ),
        (
            "{text: '<!DOCTYPE r [<!ENTITY e \"v\">]><r>&e;</r>', type: application/xml}",
            "><r xmlns=\"\">v</r></content>",
        ),
        ("{text: hi, type: application/x-thing}", ">aGk=</content>"),
        ("{xhtml: <b>open}", "<b>open</b></div>"),
        (
            "{src: 'https://c.example/a.pdf', etag: '\"e\"'}",
            "<content type=\"application/pdf\" src=\"https://c.example/a.pdf\" etag=\"&quot;e&quot;\"",
        ),
    ] {
        has(
            &document("", &format!("{{content: {content}}}")),
            &[written],
        );
    }
}

#[test]
fn content_that_is_elsewhere_always_has_a_type_and_a_guess_is_warned_of() {
    for (path, media_type, is_guess) in [
        ("a.pdf?b.png", "application/pdf", false),
        ("v1.2/talk", "text/html", true),
        ("show.php?id=1", "text/html", true),
        ("a.unheard-of", "application/octet-stream", true),
    ] {
        let blog = Blog::new("");
        let front = format!("summary: S\natom: {{content: {{src: 'https://c.example/{path}'}}}}");
        let said = blog.post("a", &front, "").build();
        let content = blog.entry("a").content.unwrap();
        assert_eq!(content.content_type(), Some(media_type));
        assert_eq!(said.text.contains("no-type"), is_guess, "{}", said.text);
    }
}

#[test]
fn input_that_would_break_a_must_stops_the_build_at_its_line() {
    for (line, code) in [
        (
            "content: {src: 'https://c.example/a.pdf'}",
            "missing-summary",
        ),
        ("content: {text: x, type: image/png}", "missing-summary"),
        (
            "content: {text: x, type: multipart/mixed}",
            "composite-type",
        ),
        (
            "content: {src: 'https://c.example/', type: html}",
            "bad-media-type",
        ),
        (
            "content: {text: '<open>', type: text/xml}",
            "not-well-formed",
        ),
        (
            "content: {text: '<svg onload=\"x\"/>', type: image/svg+xml}",
            "active-content",
        ),
        (
            "links: [{href: /other, type: TEXT/HTML}]",
            "duplicate-alternate",
        ),
        ("links: [{href: 'https://a b/', rel: via}]", "bad-iri"),
        (
            "links: [{href: 'javascript:x', rel: via}]",
            "active-content",
        ),
        ("links: [{href: /x, rel: a/b}]", "bad-relation"),
        ("links: [{href: /x, rel: via, md5: abc}]", "bad-digest"),
        ("links: [{href: /x, rel: via, etag: bare}]", "bad-etag"),
        (
            "links: [{href: /x, rel: via, modified: 2024-01-01}]",
            "bad-date",
        ),
        ("author: {name: N, email: N <n@x>}", "bad-email"),
        ("lang: en_US", "bad-language"),
        ("id: tag:x", "bad-tag-uri"),
        ("categories: [{term: t, scheme: mine}]", "bad-iri"),
        ("extensions: {'no:prefix': x}", "bad-namespace"),
        ("enclosures: [absent.mp3]", "missing-file"),
        ("enclosure: a.mp3", "did you mean `enclosures`"),
    ] {
        Blog::new("")
            .post("a", &format!("atom:\n  {line}"), "")
            .refuse()
            .has(&["posts/a.md:3:", code]);
    }
}

#[test]
fn an_enclosure_takes_its_facts_from_its_file() {
    let blog = Blog::new("");
    blog.move_to("https://blog.example/b/", "")
        .put("posts/a/my talk.m4a", "abc")
        .put("static/audio/s.ogg", "12345");
    blog.post(
        "a/index",
        "atom: {enclosures: [my talk.m4a, /audio/s.ogg, {href: 'https://cdn.example/r.mp3', length: 9}]}",
        "",
    )
    .build();
    let feed = blog.read("public/feed.atom");
    has(
        &feed,
        &[
            "type=\"audio/mp4\" href=\"https://blog.example/b/a/my%20talk.m4a\" length=\"3\"/>",
            "type=\"audio/ogg\" href=\"https://blog.example/b/audio/s.ogg\" length=\"5\"/>",
            "type=\"audio/mpeg\" href=\"https://cdn.example/r.mp3\" length=\"9\"/>",
        ],
    );
    blog.post(
        "a/index",
        "atom: {enclosures: [{href: my talk.m4a, length: 4}]}",
        "",
    )
    .refuse()
    .has(&["has 3 bytes"]);
}

#[test]
fn digests_are_computed_when_asked_for_and_checked_when_given() {
    const MD5_OF_ABC: &str = "900150983cd24fb0d6963f7d28e17f72";
    let blog = Blog::new("[link_extensions]\nhashes = ['sha1']");
    blog.put("posts/f.pdf", "abc")
        .post(
            "a",
            &format!(
                "summary: S\natom: {{content: {{src: f.pdf, md5: {}}}}}",
                MD5_OF_ABC.to_uppercase()
            ),
            "",
        )
        .build();
    has(
        &blog.read("public/feed.atom"),
        &[&format!(
            "md5=\"{MD5_OF_ABC}\" sha1=\"a9993e364706816aba3e25717850c26c9cd0d89d\""
        )],
    );
    lacks(&blog.read("public/feed.atom"), &["etag", "modified"]);
    blog.put("posts/f.pdf", "abd")
        .refuse()
        .has(&["wrong-digest", "a.md:3"]);
}

#[test]
fn a_large_file_is_hashed_again_after_an_edit_that_keeps_its_size_and_time() {
    let blog = Blog::new("[link_extensions]\nhashes = ['md5']");
    let (location, mut digests) = (blog.root.join("posts/e.mp3"), Vec::new());
    for byte in [1, 2] {
        blog.put("posts/e.mp3", vec![byte; 300_000])
            .post("a", "atom: {enclosures: [e.mp3]}", "");
        std::fs::File::options()
            .write(true)
            .open(&location)
            .unwrap()
            .set_modified(std::time::UNIX_EPOCH)
            .unwrap();
        // Long enough for the file to count as settled, and so to be remembered.
        std::thread::sleep(std::time::Duration::from_millis(30));
        blog.build();
        digests.push(blog.read("public/feed.atom"));
    }
    assert_ne!(digests[0], digests[1]);
}

#[test]
fn translations_link_to_each_other_and_end_on_their_own_page() {
    let blog = Blog::new("language = 'en'");
    blog.post("hello", "translationKey: k", "")
        .post("hallo", "translationKey: k\nlang: de", "")
        .build();
    let links = blog
        .entry("hello")
        .links
        .into_iter()
        .filter(|link| link.rel == "alternate");
    let links: Vec<_> = links
        .map(|link| format!("{} {}", &link.href[20..], link.hreflang.unwrap_or_default()))
        .collect();
    assert_eq!(links, ["/hello/ ", "/hallo/ de", "/hello/ en"]);
}

#[test]
fn a_posts_image_is_its_thumbnail_and_replies_can_be_set_for_all() {
    let blog = Blog::new("[feed]\nreplies = 'comments.atom'");
    blog.post("a", "cover: {image: c.jpg}", "").build();
    has(
        &blog.read("public/feed.atom"),
        &[
            "<media:thumbnail xmlns:media=\"http://search.yahoo.com/mrss/\" url=\"https://blog.example/a/c.jpg\"/>",
            "<link rel=\"replies\" type=\"application/atom+xml\" href=\"https://blog.example/a/comments.atom\"/>",
        ],
    );
}

#[test]
fn an_enclosure_among_hexos_assets_is_in_the_folder_named_after_the_page() {
    let blog = Blog::new("generator = 'hexo'\nposts = 'posts'");
    blog.put("posts/show/one #1.mp3", "sound")
        .post(
            "show",
            "permalink: show.html\natom: {enclosures: [{href: 'one%20%231.mp3'}]}",
            "",
        )
        .build();
    has(
        &blog.read("public/feed.atom"),
        &["href=\"https://blog.example/show/one%20%231.mp3\" length=\"5\""],
    );
}

//! `atomgen validate`.

use atomgen::Severity;

use crate::harness::Blog;

const HEAD: &str = "<id>urn:x:f</id><title>F</title><updated>2024-01-01T00:00:00Z</updated><link rel='self' href='https://x.example/f'/>";
const ENTRY: &str = "<id>urn:x:e</id><title>E</title><updated>2024-01-01T00:00:00Z</updated><author><name>N</name></author>";
const PREFIXES: &str = "xmlns:x='urn:x:ns' xmlns:fh='http://purl.org/syndication/history/1.0' xmlns:at='http://purl.org/atompub/tombstones/1.0'";

fn feed(in_feed: &str, in_entry: &str) -> String {
    let content = if in_entry.contains("<content") {
        ""
    } else {
        "<content>C</content>"
    };
    format!(
        "<feed xmlns='http://www.w3.org/2005/Atom' {PREFIXES}>{HEAD}{in_feed}\n<entry>{ENTRY}{content}{in_entry}</entry></feed>"
    )
}

fn findings(document: impl AsRef<[u8]>) -> String {
    let found = atomgen::atom::validate("f", document.as_ref());
    assert!(
        found.iter().all(|found| found.position().is_some()
            && found.help().is_some()
            && (found.section().is_some() || found.code() == "limit")),
        "{found:?}"
    );
    found
        .iter()
        .map(|found| {
            format!(
                "{}{}",
                if found.severity() == Severity::Error {
                    "!"
                } else {
                    ""
                },
                found.code()
            )
        })
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn each_fault_in_an_entry_has_its_own_code() {
    for (markup, expected) in [
        ("", ""),
        (
            "<x:any x:a='1' b='2'><entry/>text</x:any><Signature xmlns='http://www.w3.org/2000/09/xmldsig#'><odd/></Signature>",
            "",
        ),
        ("<title>Two</title>", "!duplicate-element"),
        ("<x:any xmlns:p=''/>", "!not-well-formed"),
        ("<x:any xmlns=''/>", ""),
        (
            "<link rel='related' href='JavaScript:go()'/>",
            "active-content",
        ),
        (
            "<content type='text/html'>&lt;script>go()&lt;/script></content>",
            "active-content",
        ),
        (
            "<content type='image/svg+xml'><svg xmlns='http://www.w3.org/2000/svg' onload='go()'/></content>",
            "active-content",
        ),
        (
            "<content type='application/xml'><script xmlns='urn:x:play'/></content>",
            "",
        ),
        ("<subtitle/>", "!unknown-element"),
        ("words", "!unexpected-text"),
        (
            "<published> 2024-01-01T00:00:00Z</published>",
            "!unexpected-whitespace",
        ),
        ("<published>2024-01-01 00:00:00Z</published>", "!bad-date"),
        (
            "<contributor><email>a@b</email></contributor>",
            "!missing-element",
        ),
        (
            "<category scheme='urn:x:s' mode='x'/>",
            "!missing-attribute !unknown-attribute",
        ),
        (
            "<link href='https://x.example/' length='1k' hreflang='e_n'/>",
            "!bad-length !bad-language",
        ),
        (
            "<link href='https://x.example/1'/><link rel='http://www.iana.org/assignments/relation/alternate' href='https://x.example/2'/>",
            "!duplicate-alternate",
        ),
        (
            "<link rel='enclosure' href='a.mp3'/>",
            "relative-address no-length",
        ),
        (
            "<link href='https://x.example/' sha1='00' etag='\"e\"'/>",
            "link-extension !bad-digest",
        ),
        ("<summary type='text/plain'/>", "!bad-text-type"),
        (
            "<summary type='html'>&lt;img src=a.png onload=x></summary>",
            "active-content relative-address",
        ),
        (
            "<content type='xhtml'><div>Atom's own div</div></content>",
            "!missing-xhtml-div",
        ),
        (
            "<content type='image/png'>not base64!</content>",
            "!missing-summary !bad-base64",
        ),
        (
            "<summary>S</summary><content src='https://x.example/'>text</content>",
            "no-type !content-beside-src",
        ),
        (
            "<content type='text/plain'><x:b/></content>",
            "!unexpected-element",
        ),
        (
            "<source><id>HTTP://x.example</id><title>S</title></source>",
            "incomplete-source unnormalized-id",
        ),
    ] {
        assert_eq!(findings(feed("", markup)), expected, "{markup}");
    }
}

#[test]
fn archives_and_tombstones_are_checked() {
    let tombstone = "<at:deleted-entry ref='urn:x:1' when='2024-01-01T00:00:00Z'/>";
    for (markup, expected) in [
        (tombstone, ""),
        (&tombstone.repeat(2), "!duplicate-tombstone"),
        (
            "<at:deleted-entry when='today'><at:by/></at:deleted-entry>",
            "!missing-attribute !bad-date !missing-element",
        ),
        ("<fh:archive/>", "history-link"),
        ("<fh:complete>yes</fh:complete>", "!history-marker"),
        (
            "<fh:complete/><link rel='next' href='https://x.example/2'/>",
            "history-conflict",
        ),
    ] {
        assert_eq!(findings(feed(markup, "")), expected, "{markup}");
    }
}

#[test]
fn ids_are_checked_in_their_schemes_syntax() {
    for (id, expected) in [
        ("tag:me@x.example,2024-02:a#b", ""),
        ("tag:x.example,2023-02-29:a", "!bad-tag-uri"),
        ("tag:x.example:80,2024:a", "!bad-tag-uri"),
        ("urn:uuid:1225c695cfb84ebbaaaa80da344efa6a", "!bad-uuid"),
        ("urn:a.b:c", "!bad-urn"),
        ("/relative", "!bad-iri"),
        ("https://x.example/é", "non-ascii-id"),
    ] {
        assert_eq!(
            findings(feed("", "").replace("urn:x:e", id)),
            expected,
            "{id}"
        );
    }
}

#[test]
fn any_declared_encoding_is_read_and_a_wrong_one_is_an_error() {
    let declared = |label: &str| {
        format!(
            "<?xml version='1.0' encoding='{label}'?>{}",
            feed("<rights>ж</rights>", "")
        )
    };
    assert_eq!(
        findings(encoding_rs::KOI8_R.encode(&declared("koi8-r")).0),
        ""
    );
    assert_eq!(
        findings(
            format!("\u{feff}{}", declared("UTF-16"))
                .encode_utf16()
                .flat_map(u16::to_be_bytes)
                .collect::<Vec<_>>()
        ),
        ""
    );
    assert_eq!(
        findings(encoding_rs::KOI8_R.encode(&declared("utf-8")).0),
        "!encoding"
    );
}

#[test]
fn the_xml_declaration_must_be_well_formed_and_true() {
    let with = |declared: &str, text: &str| {
        format!(
            "<?xml {declared}?>{}",
            feed(&format!("<rights>{text}</rights>"), "")
        )
    };
    for (declared, text, expected) in [
        ("version='1.1' standalone='yes'", "é", ""),
        ("version='2.0'", "e", "!not-well-formed"),
        ("version='1.0' standalone='true'", "e", "!not-well-formed"),
        ("version='1.0' encoding='US-ASCII'", "e", ""),
        ("version='1.0' encoding='US-ASCII'", "é", "!encoding"),
        ("version='1.0' encoding='UTF-16'", "e", "!encoding"),
        ("version='1.0' encoding='ISO-8859-16'", "e", ""),
    ] {
        assert_eq!(findings(with(declared, text)), expected, "{declared}");
    }
    assert_eq!(
        findings(with("version='1.0'", "e").replacen(' ', "\r\n", 1)),
        ""
    );
    let wide = format!("\u{feff}{}", with("version='1.0' encoding='utf-8'", "e"));
    assert_eq!(
        findings(
            wide.encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect::<Vec<_>>()
        ),
        "!encoding"
    );
    assert!(
        "<x:a xmlns:x='urn:x:a' xmlns:p=''/>"
            .parse::<atomgen::atom::Element>()
            .is_err()
    );
}

#[test]
fn no_external_entity_is_read_and_internal_ones_are_bounded() {
    let with = |declarations: &str, text: &str| {
        findings(format!(
            "<!DOCTYPE feed [{declarations}]>{}",
            feed(&format!("<rights>{text}</rights>"), "")
        ))
    };
    assert_eq!(with("<!ENTITY c '©'>", "&c;"), "");
    assert_eq!(
        with("<!ENTITY x SYSTEM 'Cargo.toml'>", "&x;"),
        "!not-well-formed"
    );
    assert_eq!(
        with(
            &format!("<!ENTITY big '{}'>", "x".repeat(100_000)),
            &"&big;".repeat(1000)
        ),
        "!limit"
    );
    let laughs: String = (1..10)
        .map(|level| {
            format!(
                "<!ENTITY l{level} '{}'>",
                format!("&l{};", level - 1).repeat(10)
            )
        })
        .collect();
    assert!(with(&format!("<!ENTITY l0 'ha'>{laughs}"), "&l9;").starts_with('!'));
    assert_eq!(findings(feed(&"<x:a>".repeat(300), "")), "!limit");
}

#[test]
fn the_command_reports_in_all_three_formats() {
    let blog = Blog::empty();
    blog.put("bad.atom", feed("", "\n  <published>soon</published>"))
        .put("warned.atom", feed("<icon>i.png</icon>", ""));
    blog.run(1, &["validate", "bad.atom", "warned.atom"]).has(&[
        "error[bad-date]: bad.atom:3:3",
        "RFC 4287 section 3.3",
        "1 of 2 documents valid",
    ]);
    blog.run(1, &["validate", "bad.atom", "--format", "github"])
        .has(&[
            "::error file=bad.atom,line=3,col=3,title=bad-date::",
            "%0ARFC 4287 section 3.3",
        ]);
    let found = blog
        .run(1, &["validate", "bad.atom", "--format", "json"])
        .json();
    assert_eq!(
        (
            &found["diagnostics"][0]["column"],
            &found["files"][0]["valid"]
        ),
        (&3.into(), &false.into())
    );
    blog.run(1, &["validate", "--strict", "warned.atom"]);
    blog.run(2, &["validate", "absent.atom"]);
    let piped = blog
        .command(crate::harness::BINARY)
        .arg("validate")
        .stdin(std::fs::File::open(blog.root.join("warned.atom")).unwrap())
        .output()
        .unwrap();
    assert!(piped.status.success() && String::from_utf8_lossy(&piped.stderr).contains("<stdin>:1"));
}

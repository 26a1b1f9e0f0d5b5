//! Signing and encryption. `.ci/checks/test_xmlsec.py` holds them against xmlsec1.

use crate::harness::Blog;

#[cfg(not(feature = "crypto"))]
#[test]
fn a_lean_binary_refuses_and_says_how_to_get_the_feature() {
    for settings in ["[sign]\nkey = 'k.pem'", "[encrypt]\nrecipients = ['r.crt']"] {
        Blog::new(settings)
            .post("a", "", "")
            .refuse()
            .has(&["atomgen.toml:6", "--features crypto"]);
    }
}

#[test]
fn a_key_pasted_into_the_configuration_is_never_printed() {
    let pasted = format!(
        "[sign]\nkey = \"-----BEGIN {0} KEY-----\\nSECRET\\n-----END {0} KEY-----",
        "PRIVATE"
    );
    Blog::new(&pasted)
        .refuse()
        .has(&["holds a private key"])
        .lacks(&["SECRET"]);
    Blog::new(&format!("[sign]\nkey = '{}'", "SECRET".repeat(200)))
        .refuse()
        .lacks(&["SECRET"]);
    Blog::new("")
        .run(2, &["decrypt", "a.atom", "--key", &pasted])
        .lacks(&["SECRET"]);
}

#[cfg(feature = "crypto")]
mod with_keys {
    use std::sync::LazyLock;

    use rsa::pkcs8::{EncodePrivateKey, EncodePublicKey, LineEnding};

    use crate::harness::{Blog, has, lacks};

    /// Two pairs of a private and a public key.
    static KEYS: LazyLock<[(String, String); 2]> = LazyLock::new(|| {
        [(); 2].map(|()| {
            let key = rsa::RsaPrivateKey::new(&mut rsa::rand_core::OsRng, 2048).unwrap();
            (
                key.to_pkcs8_pem(LineEnding::LF).unwrap().to_string(),
                key.to_public_key()
                    .to_public_key_pem(LineEnding::CRLF)
                    .unwrap(),
            )
        })
    });

    fn with_keys(settings: &str) -> Blog {
        let blog = Blog::new(settings);
        for (name, (private, public)) in ["one", "two"].into_iter().zip(&*KEYS) {
            blog.put(&format!("../{name}.pem"), private)
                .put(&format!("{name}.pub"), public);
        }
        blog.post(
            "merger",
            "tags: [takeover]",
            "## Same\n\nConfidential \nwords",
        )
        .post("other", "", "## Same");
        blog
    }

    fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
        let rest = &text[text.find(start).unwrap()..];
        &rest[..rest.find(end).unwrap() + end.len()]
    }

    #[test]
    fn a_signed_feed_verifies_with_its_key_alone_and_is_reproducible() {
        let mut blog = with_keys("[feed]\ncontent = 'xhtml'\n[sign]\nkey = '../one.pem'");
        blog.build();
        blog.run(0, &["verify", "public/feed.atom", "--key", "one.pub"])
            .has(&["the whole feed urn:uuid:", "2 entries"]);
        blog.run(
            0,
            &[
                "verify",
                "public/entries/2024/other.atom",
                "--key",
                "one.pub",
            ],
        )
        .has(&["the whole entry tag:"]);
        blog.run(1, &["verify", "public/feed.atom", "--key", "two.pub"])
            .has(&["not signed with this key"]);
        blog.env.push(("ATOMGEN_SIGN_KEY", KEYS[0].0.clone()));
        blog.remove("../one.pem").build().has(&["0 files written"]);
    }

    #[test]
    fn no_change_and_no_wrapping_verifies() {
        let blog = with_keys("[sign]\nkey = '../one.pem'\nentries = true");
        blog.build();
        let feed = blog.read("public/feed.atom");
        let (signature, entry) = (
            between(&feed, "<ds:Signature", "</ds:Signature>"),
            between(&feed, "<entry", "</entry>"),
        );
        let own = between(entry, "<ds:Signature", "</ds:Signature>");
        for (forged, cause) in [
            (
                feed.replace("Confidential", "Confidentiel"),
                "changed after it was signed",
            ),
            (feed.replace(signature, ""), "not signed"),
            (feed.replace(signature, own), "covers some other element"),
            (
                feed.replacen(
                    "</ds:Signature>",
                    "<ds:Object><entry/></ds:Object></ds:Signature>",
                    1,
                ),
                "other markup",
            ),
            (
                format!(
                    "<feed xmlns='http://www.w3.org/2005/Atom'>{signature}<x xmlns='urn:x:y'>{}</x></feed>",
                    between(&feed, "<feed", "</feed>").replace(signature, "")
                ),
                "changed",
            ),
            (feed.replacen("<feed", "<!DOCTYPE feed><feed", 1), "DTD"),
        ] {
            blog.put("forged.atom", forged)
                .run(1, &["verify", "forged.atom", "--key", "one.pub"])
                .has(&[cause]);
        }
    }

    #[test]
    fn a_signed_entry_still_verifies_in_another_feed() {
        let blog = with_keys("[sign]\nkey = '../one.pem'\nentries = true");
        blog.build();
        let feed = blog.read("public/feed.atom");
        let entry = between(&feed, "<entry", "</entry>");
        has(entry, &["<source>"]);
        blog.put("planet.atom", format!("<feed xmlns='http://www.w3.org/2005/Atom' xmlns:p='urn:x:p' xml:lang='de'>{entry}<entry><id>urn:x:foreign</id></entry></feed>"));
        blog.run(1, &["verify", "planet.atom", "--key", "one.pub"])
            .has(&["--entries"]);
        blog.run(
            0,
            &["verify", "planet.atom", "--key", "one.pub", "--entries"],
        )
        .has(&[
            "signed by itself: the entry tag:",
            "NOT signed by this key: the entry urn:x:foreign",
        ]);
    }

    #[test]
    fn encryption_leaves_no_plain_text_and_each_recipient_can_read() {
        let feed = "[feed]\nby = ['tag']\npage = true\narchives = true\nlimit = 1\n";
        let blog = with_keys(feed);
        blog.build();
        blog.configure(&format!(
            "{feed}[sign]\nkey = '../one.pem'\n[encrypt]\nrecipients = ['one.pub', 'two.pub']"
        ))
        .build();
        let mut output = blog.output();
        lacks(
            &output.remove("atomgen.lock").unwrap(),
            &["Confidential", "takeover"],
        );
        lacks(
            &format!("{output:?}"),
            &["Confidential", "merger", "takeover", "Notes", "Site Author"],
        );
        for key in ["../one.pem", "../two.pem"] {
            blog.put(
                "plain.atom",
                &blog
                    .run(0, &["decrypt", "public/feed.atom", "--key", key])
                    .has(&["Confidential"])
                    .stdout,
            );
            blog.run(0, &["verify", "plain.atom", "--key", "one.pub"]);
        }
        blog.run(0, &["build", "--check"]);
        blog.configure("[encrypt]\nrecipients = ['one.pub']\ncipher = 'aes128-cbc'")
            .refuse()
            .has(&["plain-text-left"]);
        blog.remove("public/feed.html")
            .remove("public/feeds.opml")
            .build();
        blog.run(0, &["decrypt", "public/feed.atom", "--key", "../one.pem"]);
        blog.run(1, &["decrypt", "public/feed.atom", "--key", "../two.pem"]);
    }

    #[test]
    fn ciphertext_that_a_preview_left_is_replaced() {
        let blog = with_keys("[encrypt]\nrecipients = ['one.pub']");
        blog.post("secret", "draft: true", "").build();
        blog.run(0, &["build", "--drafts", "--output", "public"]);
        blog.run(1, &["build", "--check"]);
        blog.build();
        blog.run(0, &["decrypt", "public/feed.atom", "--key", "../one.pem"])
            .lacks(&["secret"]);
    }

    #[test]
    fn a_private_key_that_would_be_published_is_an_error() {
        for (generator, path, is_published) in [
            ("none", "public/k.pem", true),
            ("none", "k.pem", false),
            ("jekyll", "keys/k.pem", true),
            ("jekyll", "_keys/k.pem", false),
            ("hugo", "static/k.pem", true),
            ("hugo", "content/post/k.pem", true),
            ("hexo", "source/k.pem", true),
        ] {
            let blog = with_keys(&format!(
                "generator = '{generator}'\nposts = 'posts'\n[sign]\nkey = '{path}'"
            ));
            let said = blog
                .put(path, &KEYS[0].0)
                .run(i32::from(is_published), &["build"]);
            assert_eq!(said.text.contains("published-key"), is_published, "{path}");
        }
    }

    #[test]
    fn a_copy_of_the_key_in_the_output_or_a_key_in_a_theme_is_an_error() {
        with_keys("[sign]\nkey = '../one.pem'")
            .put("public/x/copy", &KEYS[0].0)
            .refuse()
            .has(&["published", "public/x/copy"]);
        with_keys("[sign]\nkey = 'themes/t/static/k'")
            .put("themes/t/static/k", &KEYS[0].0)
            .refuse()
            .has(&["published-key"]);
    }

    #[test]
    fn a_published_copy_of_the_key_in_the_variable_is_an_error_whatever_its_line_ends() {
        let mut blog = with_keys("[sign]\nentries = false");
        blog.env
            .push(("ATOMGEN_SIGN_KEY", KEYS[0].0.trim().to_owned()));
        blog.put("public/other", &KEYS[1].0).build();
        blog.put("public/copy", KEYS[0].0.replace('\n', "\r\n"))
            .refuse()
            .has(&["published-key", "public/copy"]);
    }

    #[test]
    fn a_published_copy_is_found_however_many_blanks_the_key_file_has() {
        let padded = KEYS[0].0.clone() + &"\n".repeat(500);
        let blog = with_keys("[sign]\nkey = '../padded.pem'");
        blog.put("../padded.pem", &padded)
            .put("public/copy", &padded)
            .refuse()
            .has(&["published-key", "public/copy"]);
    }

    #[test]
    fn encrypting_to_another_path_does_not_leave_the_plain_feed() {
        let blog = with_keys("");
        blog.build();
        blog.configure("[feed]\npath = 'p.atom'\n[encrypt]\nrecipients = ['both']")
            .put("both", KEYS[0].1.clone() + &KEYS[1].1);
        blog.refuse()
            .has(&["plain-text-left", "public/feed.atom", "several-keys"]);
    }
}
